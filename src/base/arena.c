#include "base/arena.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum { VECTOR_ALIGNMENT = 64, SCALAR_ALIGNMENT = 16, HEADER_SIZE = 64, FIRST_BLOCK_SIZE = 4096 };

#define LARGEST_SHARED_BLOCK (4 * MEBIBYTE)

/* Under AddressSanitizer every allocation is its own block, so that overruns are seen. */
#if defined(__SANITIZE_ADDRESS__) || defined(FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION)
#define SHARE_BLOCKS false
#else
#define SHARE_BLOCKS true
#endif

struct ArenaBlock {
    ArenaBlock *next;
    size_t size, used; /* both include the header */
};

static size_t round_up(size_t size, size_t alignment)
{
    return (size + alignment - 1) & ~(alignment - 1);
}

static ArenaBlock *block_create(size_t size)
{
    /* Page faults cost more than most of the work done on a large array, and huge pages avoid them. */
    bool huge = SHARE_BLOCKS && size >= HUGE_PAGE_SIZE;
    size = huge ? round_up(size, HUGE_PAGE_SIZE) : size;
    void *memory = NULL;
    if (posix_memalign(&memory, huge ? HUGE_PAGE_SIZE : VECTOR_ALIGNMENT, size))
        return NULL;
#ifdef MADV_HUGEPAGE
    if (huge)
        madvise(memory, size, MADV_HUGEPAGE);
#endif
    ArenaBlock *block = memory;
    *block = (ArenaBlock){.size = size, .used = HEADER_SIZE};
    return block;
}

static void *reserve_in_new_block(Arena *arena, size_t size)
{
    size_t shared_size = SHARE_BLOCKS ? MIN(MAX(arena->size, FIRST_BLOCK_SIZE), LARGEST_SHARED_BLOCK) : 0;
    ArenaBlock *block = block_create(MAX(size + HEADER_SIZE, shared_size));
    if (!block)
        return NULL;
    block->used += size;
    arena->size += block->size;
    /* Allocation goes on in the first block, so that is the one with more room. */
    ArenaBlock **link = &arena->blocks;
    if (*link && (*link)->size - (*link)->used > block->size - block->used)
        link = &(*link)->next;
    block->next = *link;
    *link = block;
    return (char *)block + HEADER_SIZE;
}

void *arena_reserve(Arena *arena, size_t count, size_t item_size)
{
    size_t size;
    if (__builtin_mul_overflow(count, item_size, &size) || size > SIZE_MAX / 2)
        return NULL;
    ArenaBlock *block = arena->blocks;
    if (block && SHARE_BLOCKS) {
        size_t alignment = item_size == 1 && size < 256 ? 1 : size < 256 ? SCALAR_ALIGNMENT : VECTOR_ALIGNMENT;
        size_t start = round_up(block->used, alignment);
        if (start + size <= block->size) {
            block->used = start + size;
            return (char *)block + start;
        }
    }
    return reserve_in_new_block(arena, size);
}

void *arena_allocate(Arena *arena, size_t count, size_t item_size)
{
    void *memory = arena_reserve(arena, count, item_size);
    return memory ? memset(memory, 0, count * item_size) : NULL;
}

void *arena_copy(Arena *arena, const void *items, size_t count, size_t item_size)
{
    void *memory = arena_reserve(arena, count, item_size);
    return memory && count ? memcpy(memory, items, count * item_size) : memory;
}

void *arena_extend(Arena *arena, void *items, size_t count, size_t item_size)
{
    bool full = (count & (count - 1)) == 0; /* capacities are powers of two */
    if (!full)
        return items;
    void *larger = arena_allocate(arena, MAX(2 * count, 1), item_size);
    return larger && count ? memcpy(larger, items, count * item_size) : larger;
}

char *arena_text(Arena *arena, const char *text, size_t length)
{
    char *copy = RESERVE(arena, char, length + 1);
    if (!copy)
        return NULL;
    if (length)
        memcpy(copy, text, length);
    copy[length] = '\0';
    return copy;
}

char *arena_format(Arena *arena, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    size_t size = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
    va_end(arguments);
    char *text = size ? RESERVE(arena, char, size) : NULL;
    if (!text)
        return NULL;
    va_start(arguments, format);
    vsnprintf(text, size, format, arguments);
    va_end(arguments);
    return text;
}

void arena_adopt(Arena *arena, Arena *source)
{
    ArenaBlock *last = source->blocks;
    if (!last)
        return;
    while (last->next)
        last = last->next;
#pragma omp critical(arena_adopt)
    {
        last->next = arena->blocks;
        arena->blocks = source->blocks;
        arena->size += source->size;
    }
    *source = (Arena){0};
}

void arena_expect(Arena *arena, size_t size)
{
    arena->blocks = SHARE_BLOCKS ? block_create(size + HEADER_SIZE) : NULL;
    arena->size = arena->blocks ? arena->blocks->size : 0;
}

void arena_reset(Arena *arena)
{
    size_t size = arena->size;
    if (!SHARE_BLOCKS || (arena->blocks && arena->blocks->next)) {
        arena_free(arena);
        arena_expect(arena, size);
    } else if (arena->blocks) {
        arena->blocks->used = HEADER_SIZE;
    }
}

void arena_free(Arena *arena)
{
    ArenaBlock *block = arena->blocks;
    *arena = (Arena){0}; /* first, since the Arena may live in one of its own blocks */
    while (block) {
        ArenaBlock *next = block->next;
        free(block);
        block = next;
    }
}
