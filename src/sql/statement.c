#include "sql/statement.h"

#include <string.h>

void statement_advance(Statement *statement, const char *text)
{
    for (const char *at = statement->text; at < text; at++)
        if (*at == '\n' || (*at == '\r' && at[1] != '\n')) {
            statement->line++;
            statement->column = 1;
        } else {
            statement->column += (*at & 0xc0) != 0x80;
        }
    statement->text = text;
}

bool statement_blame(const Statement *statement, int offset, Error *error)
{
    Statement place = *statement;
    statement_advance(&place, place.text + strnlen(place.text, offset > 0 ? (size_t)offset : 0));
    return error_prefix(error, "%s:%d:%d", place.source, place.line, place.column);
}
