/* WHERE and ON clauses. */
#ifndef SSPN_SQL_CONDITION_H
#define SSPN_SQL_CONDITION_H

#include "sql/scope.h"

/* Adds the clause's equalities and filters to the scope's query. A NULL clause adds nothing. */
bool condition_read(const Scope *scope, const Node *clause);

#endif
