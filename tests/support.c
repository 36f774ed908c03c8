#include "support.h"

#include <stdlib.h>
#include <unistd.h>

#include "learn/train.h"
#include "sql/ddl.h"
#include "sql/select.h"

static const char *const NAMES[COLUMNS] = {"a", "b", "x", "y"};
static const char *const COMPARISONS[] = {"=", "<>", "<", ">=", "IS NULL --"};

void support_fail(const char *message)
{
    fail_msg("%s", message);
    abort();
}

static void fill_table(Random *random, Database *database, int index)
{
    Table *table = &database->store.catalog.tables[index];
    assert_succeeds(database->store.columns[index] = NEW(&database->store.arena, ColumnData, COLUMNS));
    for (int column = 0; column < COLUMNS; column++) {
        int64_t numbers[MOST_ROWS];
        bool is_null[MOST_ROWS];
        int *values = database->values[index][column];
        for (uint32_t row = 0; row < table->row_count; row++) {
            double skewed = random_uniform(random) * random_uniform(random);
            bool copies = column && random_below(random, 3) == 0;
            values[row] = copies ? database->values[index][0][row] : (int)(skewed * (database->range + 2)) - 2;
            values[row] = random_below(random, 8) ? values[row] : ABSENT;
            numbers[row] = values[row];
            is_null[row] = values[row] == ABSENT;
            table->columns[column].null_count += is_null[row];
        }
        ColumnData *data = &database->store.columns[index][column];
        assert_succeeds(column_build(&database->store.arena, VALUE_INTEGER,
                                     &(ColumnChunk){table->row_count, numbers, NULL, is_null}, 1, data));
        table->columns[column].distinct_count = data->dictionary.count;
    }
}

Database *database_create(Random *random, uint32_t most_rows, int range)
{
    Database *database = calloc(1, sizeof *database);
    assert_succeeds(database);
    Store *store = &database->store;
    Schema schema = {0};
    database->range = range;
    assert_succeeds(ddl_read_text(&schema,
                                  "CREATE TABLE t0 (a int REFERENCES k, b int REFERENCES k, x int, y int);"
                                  "CREATE TABLE t1 (a int REFERENCES k, b int REFERENCES k, x int, y int);"
                                  "CREATE TABLE t2 (a int REFERENCES k, b int REFERENCES k, x int, y int);",
                                  "schema", &error));
    store->catalog = (Catalog){.table_count = TABLES, .tables = NEW(&store->arena, Table, TABLES)};
    store->columns = NEW(&store->arena, ColumnData *, TABLES);
    assert_succeeds(store->catalog.tables && store->columns);
    for (int table = 0; table < TABLES; table++) {
        store->catalog.tables[table] = schema.tables[table].table;
        store->catalog.tables[table].row_count =
            random_below(random, 30) ? most_rows - random_below(random, most_rows / 2) : 0;
        fill_table(random, database, table);
    }
    assert_succeeds(schema_derive_keys(&schema, &store->arena, &store->catalog, NULL, &error));
    arena_adopt(&store->arena, &schema.arena);
    return database;
}

void database_free(Database *database)
{
    store_free(&database->store);
    free(database);
}

void database_train(const Database *database, const TrainSettings *settings, Model *model)
{
    char path[] = "/tmp/sspn-test-XXXXXX";
    close(mkstemp(path));
    Output output;
    ContainerWriter writer;
    TrainSummary summary;
    assert_succeeds(output_open(&output, path, &error) && container_begin(&writer, &output, CONTAINER_MODEL, &error) &&
                    train_model(&database->store, settings, &writer, &summary, NULL, &error) &&
                    container_finish(&writer, &error) && output_publish(&output, &error) &&
                    model_load(model, path, &error));
    container_writer_free(&writer);
    output_close(&output);
    unlink(path);
}

static int draw(Random *random, int limit)
{
    return (int)random_below(random, (uint32_t)limit);
}

static Equality draw_equality(Random *random, int left, int right, int columns)
{
    Equality equality = {{left, draw(random, columns)}, {right, 0}};
    equality.right.column = draw(random, columns);
    return equality;
}

Sample sample_draw(Random *random, const Database *database, SampleShape shape)
{
    Sample sample = {.relation_count = 1 + draw(random, MOST_RELATIONS)};
    for (int relation = 0; relation < sample.relation_count; relation++) {
        sample.tables[relation] = draw(random, TABLES);
        sample.test_counts[relation] = draw(random, 4);
        sample.negated[relation] = draw(random, 4) == 0;
        for (Test *test = sample.tests[relation]; test < sample.tests[relation] + 3; test++) {
            test->column = draw(random, COLUMNS);
            test->comparison = draw(random, LENGTH(COMPARISONS));
            test->constant = draw(random, database->range / 2 + 3) - 3;
        }
        if (relation && (shape == SHAPE_TREE || draw(random, 8)))
            sample.equalities[sample.equality_count++] =
                draw_equality(random, draw(random, relation), relation, KEY_COLUMNS);
        if (shape == SHAPE_ANY && draw(random, 3) == 0) {
            int other = draw(random, relation + 1);
            sample.equalities[sample.equality_count++] =
                draw_equality(random, other, relation, draw(random, 2) ? KEY_COLUMNS : COLUMNS);
        }
    }
    return sample;
}

/* SQL's truth values as 0, 1 (unknown) and 2, so that AND is the minimum and OR the maximum. */
static int truth(const Test *test, int value)
{
    const bool results[] = {value == test->constant, value != test->constant, value < test->constant,
                            value >= test->constant};
    if (test->comparison == LENGTH(results))
        return 2 * (value == ABSENT);
    return value == ABSENT ? 1 : 2 * results[test->comparison];
}

static bool passes(const Sample *sample, const Database *database, int relation, int row)
{
    int truths[3] = {2, 0, 2};
    for (int i = 0; i < sample->test_counts[relation]; i++) {
        const Test *test = &sample->tests[relation][i];
        truths[i] = truth(test, database->values[sample->tables[relation]][test->column][row]);
    }
    int either = MAX(truths[0], truths[1]);
    return MIN(sample->negated[relation] && sample->test_counts[relation] ? 2 - either : either, truths[2]) == 2;
}

static uint64_t count_from(const Sample *sample, const Database *database, int relation, int *rows)
{
    if (relation >= MIN(sample->relation_count, MOST_RELATIONS))
        return 1;
    uint64_t count = 0;
    for (int row = 0; row < (int)database->store.catalog.tables[sample->tables[relation]].row_count; row++) {
        bool matches = passes(sample, database, relation, row);
        rows[relation] = row;
        for (const Equality *equality = sample->equalities; equality < sample->equalities + sample->equality_count;
             equality++) {
            ColumnReference left = equality->left;
            int value = database->values[sample->tables[relation]][equality->right.column][row];
            if (equality->right.relation == relation)
                matches &= value != ABSENT &&
                           value == database->values[sample->tables[left.relation]][left.column][rows[left.relation]];
        }
        count += matches ? count_from(sample, database, relation + 1, rows) : 0;
    }
    return count;
}

uint64_t sample_count(const Sample *sample, const Database *database)
{
    int rows[MOST_RELATIONS] = {0};
    return count_from(sample, database, 0, rows);
}

Query parse_query(Arena *arena, const char *sql, const Catalog *catalog)
{
    Query query = {.arena = arena, .catalog = catalog};
    assert_succeeds(select_parse(&(Statement){sql, "test", 1, 1}, &query, &error));
    return query;
}

Query sample_query(Arena *arena, const Sample *sample, const Catalog *catalog)
{
    Bytes sql = {0};
    for (int relation = 0; relation < sample->relation_count; relation++)
        bytes_format(&sql, "%s t%d r%d", relation ? "," : "SELECT * FROM", sample->tables[relation], relation);
    bytes_append_text(&sql, " WHERE true");
    for (const Equality *equality = sample->equalities; equality < sample->equalities + sample->equality_count;
         equality++)
        bytes_format(&sql, " AND r%d.%s = r%d.%s", equality->left.relation, NAMES[equality->left.column],
                     equality->right.relation, NAMES[equality->right.column]);
    for (int relation = 0; relation < sample->relation_count; relation++)
        for (int i = 0; i < sample->test_counts[relation]; i++) {
            const Test *test = &sample->tests[relation][i];
            const char *lead = i == 1 ? " OR " : i == 2 ? " AND " : sample->negated[relation] ? " AND NOT (" : " AND (";
            bytes_format(&sql, "%sr%d.%s %s %d\n%s", lead, relation, NAMES[test->column], COMPARISONS[test->comparison],
                         test->constant, i == MIN(sample->test_counts[relation] - 1, 1) ? ")" : "");
        }
    Query query = parse_query(arena, sql.data, catalog);
    bytes_free(&sql);
    return query;
}
