/* Finds the type of a column that was read as text. */
#ifndef SSPN_TABLE_INFER_H
#define SSPN_TABLE_INFER_H

#include "table/column.h"

/* Converts the column to the narrowest type that all its values have; it stays text if there is none. Fails if the
 * values are numbers or dates whose spelling is ambiguous. */
bool infer_column_type(Arena *arena, ColumnData *column, uint32_t row_count, Spelling spelling, Error *error);

#endif
