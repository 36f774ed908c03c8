/* The choices that go into training. */
#ifndef SSPN_LEARN_SETTINGS_H
#define SSPN_LEARN_SETTINGS_H

#include "spn/model.h"

typedef enum { CLUSTERING_EM, CLUSTERING_KMEANS } Clustering;
typedef enum { SELECTIVITY_COUNT_MIN, SELECTIVITY_EXACT, SELECTIVITY_HISTOGRAM } Selectivity;

typedef struct {
    Learner learner;
    Synopsis synopsis;
    Selectivity selectivity;
    SketchShape shape; /* its seed also seeds the learner */
    double budget;     /* in bytes; 0 for the default */
    /* For the RDC learner. */
    Clustering clustering;
    double cluster_threshold;      /* clusters up to this share of a table are not split */
    double independence_threshold; /* columns up to this RDC are independent; below 0, none are */
} TrainSettings;

/* Any other combination has a part whose size the budget does not govern; it then only sets the resolution. */
static inline bool settings_obey_budget(const TrainSettings *settings)
{
    return settings->learner == LEARNER_JOIN_AWARE && settings->synopsis == SYNOPSIS_BINNED &&
           settings->selectivity == SELECTIVITY_HISTOGRAM;
}

#endif
