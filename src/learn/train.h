/* Trains a model from the tables and their keys alone, and writes it. */
#ifndef SSPN_LEARN_TRAIN_H
#define SSPN_LEARN_TRAIN_H

#include "base/progress.h"
#include "learn/settings.h"
#include "table/store.h"

typedef struct {
    double structure_seconds;
    double budget; /* in bytes; 0 if none applies */
    int attempts;  /* to fit into it */
    uint64_t sum_nodes, product_nodes, key_leaves, bins;
} TrainSummary;

bool train_model(const Store *store, const TrainSettings *settings, ContainerWriter *writer, TrainSummary *summary,
                 Progress *progress, Error *error);

#endif
