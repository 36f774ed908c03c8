/* Summaries of estimates against true counts, as JSON and as a table. */
#ifndef SSPN_STAGES_ACCURACY_H
#define SSPN_STAGES_ACCURACY_H

#include "base/json.h"

/* Summarises one file written by sspn-estimate. NULL on failure. */
json_t *accuracy_summarise(const json_t *estimates_file, Error *error);
/* Appends Markdown tables for a list of summaries. */
void accuracy_write_tables(Bytes *out, const json_t *summaries);

#endif
