/* A column's values placed by their mass (importance_masses): as coordinates, and as those a histogram keeps. */
#ifndef SSPN_LEARN_RANKS_H
#define SSPN_LEARN_RANKS_H

#include "table/column.h"

/* Per code, the middle of its mass; NULL is lowest. NULL when out of memory. */
uint16_t *ranks_coordinates(Arena *arena, const float *masses, uint32_t value_count);

/* Per code, whether an abridged dictionary keeps it: both ends, and enough others that no gap has more than a
 * `resolution`th of the mass, or holds a value that is far more common than its neighbours. */
bool *ranks_choose_values(Arena *arena, const float *masses, uint32_t value_count, uint32_t resolution);

#endif
