/* Tables may join on two keys at once. Where two or more tables could, the pair becomes a key with its own domain. */
#ifndef SSPN_LEARN_PAIR_KEYS_H
#define SSPN_LEARN_PAIR_KEYS_H

#include "table/catalog.h"

/* Pair keys come after a table's declared ones, and their domains after the declared domains. */
bool pair_keys_add(Arena *arena, Catalog *catalog);

#endif
