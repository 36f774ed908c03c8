#include "query/scan.h"

VECTORISED static void narrow_to_range(const uint32_t *restrict codes, Span span, size_t count, uint8_t *restrict mask)
{
    uint32_t low = (uint32_t)span.low;
    uint32_t width = (uint32_t)span.high - low;
    for (size_t row = 0; row < count; row++)
        mask[row] &= codes[row] - low < width;
}

bool scan_narrow(Arena *scratch, const ColumnData *column, Spans spans, uint32_t row_count, uint8_t *mask)
{
    const uint32_t *codes = column->codes;
    if (spans.count <= 1) {
        narrow_to_range(codes, spans.count ? spans.items[0] : (Span){0, 0}, row_count, mask);
        return true;
    }
    uint8_t *passes = NEW(scratch, uint8_t, dictionary_slot_count(&column->dictionary));
    if (!passes)
        return false;
    for (uint32_t i = 0; i < spans.count; i++)
        memset(passes + (uint32_t)spans.items[i].low, 1, (size_t)(spans.items[i].high - spans.items[i].low));
    for (uint32_t row = 0; row < row_count; row++)
        mask[row] &= passes[codes[row]];
    return true;
}

VECTORISED static void unite(uint8_t *restrict into, const uint8_t *restrict mask, size_t count)
{
    for (size_t row = 0; row < count; row++)
        into[row] |= mask[row];
}

static bool narrow(const Formula *formula, const ColumnData *columns, uint32_t row_count, uint8_t *mask);

static bool narrow_to_any(Arena *scratch, const Formula *formula, const ColumnData *columns, uint32_t row_count,
                          uint8_t *mask)
{
    uint8_t *before = COPY(scratch, uint8_t, mask, row_count);
    uint8_t *branch = RESERVE(scratch, uint8_t, row_count);
    if (!before || !branch)
        return false;
    memset(mask, 0, row_count);
    for (const Formula *child = formula->children; child; child = child->next) {
        if (!narrow(child, columns, row_count, memcpy(branch, before, row_count)))
            return false;
        unite(mask, branch, row_count);
    }
    return true;
}

static bool narrow(const Formula *formula, const ColumnData *columns, uint32_t row_count, uint8_t *mask)
{
    Arena scratch = {0};
    bool ok = true;
    if (formula->column != NONE)
        ok = scan_narrow(&scratch, &columns[formula->column], formula->spans, row_count, mask);
    else if (formula->is_or)
        ok = narrow_to_any(&scratch, formula, columns, row_count, mask);
    else
        for (const Formula *child = formula->children; ok && child; child = child->next)
            ok = narrow(child, columns, row_count, mask);
    arena_free(&scratch);
    return ok;
}

uint8_t *scan_filter(Arena *arena, const Table *table, const ColumnData *columns, const Filter *filter)
{
    const Dictionary **dictionaries = NEW(arena, const Dictionary *, table->column_count);
    uint8_t *mask = RESERVE(arena, uint8_t, table->row_count);
    if (!dictionaries || !mask)
        return NULL;
    for (int column = 0; column < table->column_count; column++)
        dictionaries[column] = &columns[column].dictionary;
    SpanContext context = {.arena = arena};
    const Formula *formula = formula_compile(&context, filter, dictionaries);
    memset(mask, 1, table->row_count);
    return formula && narrow(formula, columns, table->row_count, mask) ? mask : NULL;
}

VECTORISED uint32_t scan_count(const uint8_t *mask, uint32_t row_count)
{
    uint32_t count = 0;
    for (size_t row = 0; row < row_count; row++)
        count += mask[row];
    return count;
}
