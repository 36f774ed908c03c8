/* A synthetic stand-in for the six IMDb tables of JOB-light. At scale 1 it has their 62 million rows. */
#ifndef SSPN_GENERATE_IMDB_H
#define SSPN_GENERATE_IMDB_H

#include "base/progress.h"

/* Writes schema.sql and one CSV file per table, without headers. */
bool imdb_generate(const char *directory, double scale, uint64_t seed, Progress *progress, Error *error);

#endif
