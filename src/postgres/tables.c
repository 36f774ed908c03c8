#include "postgres/tables.h"

#include <math.h>

#include "access/table.h"
#include "catalog/pg_type.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"

/* The planner's own idea of a table's size comes from a sample; a smaller difference is taken for noise. */
#define LEAST_GROWTH 0.05

bool tables_value_type(Oid type, SspnType *value_type)
{
    static const struct {
        Oid type;
        SspnType value_type;
    } TYPES[] = {
        {INT4OID, SSPN_INTEGER}, {INT8OID, SSPN_INTEGER},        {INT2OID, SSPN_INTEGER},
        {NUMERICOID, SSPN_REAL}, {FLOAT4OID, SSPN_REAL},         {FLOAT8OID, SSPN_REAL},
        {BOOLOID, SSPN_BOOLEAN}, {TEXTOID, SSPN_TEXT},           {VARCHAROID, SSPN_TEXT},
        {BPCHAROID, SSPN_TEXT},  {UUIDOID, SSPN_TEXT},           {DATEOID, SSPN_DATE},
        {TIMEOID, SSPN_TIME},    {TIMESTAMPOID, SSPN_TIMESTAMP}, {TIMESTAMPTZOID, SSPN_TIMESTAMP},
    };
    for (size_t i = 0; i < lengthof(TYPES); i++)
        if (TYPES[i].type == type) {
            *value_type = TYPES[i].value_type;
            return true;
        }
    return false;
}

static SspnType family_of(SspnType type)
{
    return type == SSPN_REAL ? SSPN_INTEGER : type == SSPN_DATE ? SSPN_TIMESTAMP : type;
}

/* The model holds other types as text, which is good for equality. */
static bool types_agree(Oid type, SspnType modelled)
{
    SspnType actual;
    if (!tables_value_type(type, &actual) && !tables_value_type(getBaseType(type), &actual))
        return true;
    return family_of(actual) == family_of(modelled);
}

static bool match_column(TupleDesc attributes, SspnColumn column, CoveredTable *covered)
{
    int found = 0;
    for (int number = 1; number <= attributes->natts; number++) {
        const FormData_pg_attribute *attribute = TupleDescAttr(attributes, number - 1);
        const char *name = NameStr(attribute->attname);
        if (!attribute->attisdropped && (found ? strcmp : pg_strcasecmp)(name, column.name) == 0)
            found = number;
    }
    covered->columns[found] = column;
    return found && types_agree(TupleDescAttr(attributes, found - 1)->atttypid, column.type);
}

static double growth_of(const RelOptInfo *rel, Relation relation, bool has_children, double trained_rows)
{
    /* Before the first ANALYZE the planner only guesses; and of a partitioned table it sums what survives pruning. */
    double counted = relation->rd_rel->reltuples;
    if (counted < 0 || (has_children && relation->rd_rel->relkind != RELKIND_PARTITIONED_TABLE))
        return 1;
    double growth = (has_children ? counted : rel->tuples) / trained_rows;
    return fabs(growth - 1) < LEAST_GROWTH ? 1 : growth;
}

static CoveredTable *match_relation(const LoadedModel *loaded, const RelOptInfo *rel, Relation relation,
                                    bool has_children)
{
    SspnTable table;
    SspnColumn column;
    int index = sspn_model_find_table(loaded->model, RelationGetRelationName(relation));
    if (!sspn_model_table(loaded->model, index, &table) || !table.rows)
        return NULL;
    TupleDesc attributes = RelationGetDescr(relation);
    CoveredTable *covered = palloc(sizeof *covered);
    *covered = (CoveredTable){.table = index,
                              .attribute_count = attributes->natts,
                              .columns = palloc0((attributes->natts + 1) * sizeof(SspnColumn)),
                              .growth = growth_of(rel, relation, has_children, (double)table.rows)};
    for (int i = 0; sspn_model_column(loaded->model, index, i, &column); i++)
        if (!match_column(attributes, column, covered)) {
            if (!loaded->warned[index])
                ereport(WARNING,
                        errmsg("sspn: the model's table \"%s\" is not this database's: column \"%s\" is missing or of "
                               "another type",
                               table.name, column.name),
                        errdetail("PostgreSQL's own estimates are used for it."));
            loaded->warned[index] = true;
            return NULL;
        }
    return covered;
}

CoveredTable *tables_match(const LoadedModel *loaded, const RelOptInfo *rel, const RangeTblEntry *entry)
{
    /* Under row-level security, an estimate would tell of rows that the user may not see. */
    if (rel->reloptkind != RELOPT_BASEREL || entry->rtekind != RTE_RELATION || entry->tablesample ||
        entry->securityQuals)
        return NULL;
    Relation relation = table_open(entry->relid, NoLock);
    CoveredTable *covered = match_relation(loaded, rel, relation, entry->inh);
    table_close(relation, NoLock);
    return covered;
}
