#include <stdlib.h>

#include "api/handles.h"

_Static_assert((int)SSPN_TIMESTAMP == VALUE_TIMESTAMP && (int)SSPN_TEXT == VALUE_TEXT, "the types are in step");

const char *sspn_version(void)
{
    return SSPN_VERSION;
}

SspnModel *sspn_model_load(const char *path, SspnError *error)
{
    SspnModel *model = calloc(1, sizeof *model);
    if ((model || error_memory(error)) && model_load(&model->model, path, error))
        return model;
    sspn_model_free(model);
    return NULL;
}

void sspn_model_free(SspnModel *model)
{
    if (model)
        model_free(&model->model);
    free(model);
}

bool sspn_model_table(const SspnModel *model, int table, SspnTable *description)
{
    if (table < 0 || table >= model->model.catalog.table_count)
        return false;
    const Table *found = &model->model.catalog.tables[table];
    *description = (SspnTable){found->name, found->row_count, found->column_count};
    return true;
}

bool sspn_model_column(const SspnModel *model, int table, int column, SspnColumn *description)
{
    SspnTable owner;
    if (!sspn_model_table(model, table, &owner) || column < 0 || column >= owner.column_count)
        return false;
    const Column *found = &model->model.catalog.tables[table].columns[column];
    *description = (SspnColumn){found->name, (SspnType)found->type, found->distinct_count == owner.rows};
    return true;
}

int sspn_model_find_table(const SspnModel *model, const char *name)
{
    return catalog_find_table(&model->model.catalog, name);
}
