/* Evaluates filters exactly, on columns of codes. A mask has one byte per row, 1 if the row passes. */
#ifndef SSPN_QUERY_SCAN_H
#define SSPN_QUERY_SCAN_H

#include "query/formula.h"
#include "table/column.h"

/* Clears the mask of the rows whose code is outside `spans`, which cover whole slots. */
bool scan_narrow(Arena *scratch, const ColumnData *column, Spans spans, uint32_t row_count, uint8_t *mask);
/* The mask of a relation's filter over all the table's rows, or NULL when out of memory. */
uint8_t *scan_filter(Arena *arena, const Table *table, const ColumnData *columns, const Filter *filter);
uint32_t scan_count(const uint8_t *mask, uint32_t row_count);

#endif
