/* Memory that is freed all at once. An object and everything it points to live in one arena, so a failure half-way
 * through building it needs no clean-up of its own. A zeroed Arena is empty and ready. Not thread-safe. */
#ifndef SSPN_BASE_ARENA_H
#define SSPN_BASE_ARENA_H

#include "base/common.h"
#include "base/error.h"

#define HUGE_PAGE_SIZE (2 * MEBIBYTE)

typedef struct ArenaBlock ArenaBlock;

typedef struct {
    ArenaBlock *blocks;
    size_t size; /* of all blocks */
} Arena;

/* Zeroed memory for `count` items, or NULL. Never NULL for a count of zero. Arrays are aligned for vector code. */
void *arena_allocate(Arena *arena, size_t count, size_t item_size);
/* The same without zeroing, for arrays that the caller fills. */
void *arena_reserve(Arena *arena, size_t count, size_t item_size);
void *arena_copy(Arena *arena, const void *items, size_t count, size_t item_size);

#define NEW(arena, type, count) ((type *)arena_allocate(arena, count, sizeof(type)))
#define RESERVE(arena, type, count) ((type *)arena_reserve(arena, count, sizeof(type)))
#define COPY(arena, type, items, count) ((type *)arena_copy(arena, items, count, sizeof(type)))

/* Returns `items` with room for one more, zeroed, at index `count`; NULL when out of memory.
 * The array must have been built by this function alone, starting from NULL. */
void *arena_extend(Arena *arena, void *items, size_t count, size_t item_size);

char *arena_text(Arena *arena, const char *text, size_t length);
char *arena_format(Arena *arena, const char *format, ...) PRINTF_LIKE(2);

/* Moves all of `source`'s memory into `arena`. Parallel tasks call it on one shared arena, so it is serialised. */
void arena_adopt(Arena *arena, Arena *source);

/* Gives an empty arena one block of about this size, if it can, which is faster than growing to it. */
void arena_expect(Arena *arena, size_t size);
/* Forgets the contents but keeps the capacity: repeated work of one size stops allocating. */
void arena_reset(Arena *arena);
void arena_free(Arena *arena);

#endif
