/* Apart from the rest of the interface, so that a PostgreSQL backend can link that without libpg_query, whose symbols
 * collide with the server's. */
#include "api/handles.h"
#include "sql/select.h"

SspnQuery *sspn_query_parse(const SspnModel *model, const char *sql, SspnError *error)
{
    SspnQuery *query = sspn_query_create(model, error);
    if (query && select_parse(&(Statement){sql, "SQL", 1, 1}, &query->query, error))
        return query;
    sspn_query_free(query);
    return NULL;
}
