/* Results by signature, for one thread. They live in the memo's arena. A zeroed Memo is empty. */
#ifndef SSPN_ESTIMATE_MEMO_H
#define SSPN_ESTIMATE_MEMO_H

#include "base/arena.h"

typedef struct MemoSlot MemoSlot;

typedef struct {
    Arena arena;
    size_t count, capacity;
    MemoSlot *slots;
} Memo;

/* NULL if there is none. */
const void *memo_find(const Memo *memo, uint64_t signature);
/* Returns `result`, or NULL if that is NULL or there is no memory. */
const void *memo_keep(Memo *memo, uint64_t signature, const void *result);
/* Keeps the memory for the next results. */
void memo_clear(Memo *memo);

#endif
