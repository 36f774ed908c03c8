/* The two things that a condition can compare: a column, or a constant. */
#ifndef SSPN_SQL_OPERAND_H
#define SSPN_SQL_OPERAND_H

#include "sql/scope.h"

typedef struct {
    bool is_column;
    ColumnReference column;
    Literal literal;
    int offset;
} Operand;

/* Refuses any other expression by name. */
bool operand_read(const Scope *scope, const Node *node, Operand *operand);

#endif
