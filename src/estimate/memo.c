#include "estimate/memo.h"

enum { FIRST_CAPACITY = 64 };

struct MemoSlot {
    uint64_t signature;
    const void *result;
};

static MemoSlot *find_slot(const Memo *memo, uint64_t signature)
{
    size_t at = signature & (memo->capacity - 1);
    while (memo->slots[at].result && memo->slots[at].signature != signature)
        at = (at + 1) & (memo->capacity - 1);
    return &memo->slots[at];
}

const void *memo_find(const Memo *memo, uint64_t signature)
{
    return memo->count ? find_slot(memo, signature)->result : NULL;
}

static bool grow(Memo *memo)
{
    const MemoSlot *old = memo->slots;
    size_t old_capacity = memo->capacity;
    size_t capacity = MAX(4 * old_capacity, FIRST_CAPACITY);
    MemoSlot *slots = NEW(&memo->arena, MemoSlot, capacity);
    if (!slots)
        return false;
    memo->slots = slots;
    memo->capacity = capacity;
    for (size_t i = 0; i < old_capacity; i++)
        if (old[i].result)
            *find_slot(memo, old[i].signature) = old[i];
    return true;
}

const void *memo_keep(Memo *memo, uint64_t signature, const void *result)
{
    if (!result || (2 * memo->count >= memo->capacity && !grow(memo)))
        return NULL;
    memo->count++;
    *find_slot(memo, signature) = (MemoSlot){signature, result};
    return result;
}

void memo_clear(Memo *memo)
{
    arena_reset(&memo->arena);
    *memo = (Memo){.arena = memo->arena};
}
