/* One SQL statement and where it stands, so that errors can name line and column. */
#ifndef SSPN_SQL_STATEMENT_H
#define SSPN_SQL_STATEMENT_H

#include "base/error.h"

typedef struct {
    const char *text;
    const char *source; /* a file's name */
    int line, column;   /* of the text's first character, from 1 */
} Statement;

/* Puts "source:line:column" in front of the error, for a byte offset into the text. Returns false. */
bool statement_blame(const Statement *statement, int offset, Error *error);
/* Moves the statement's start forward to `text`, which lies within it. */
void statement_advance(Statement *statement, const char *text);

#endif
