#ifndef RUNNER_REPORT_TABLES_SWEEP_TABLE_H
#define RUNNER_REPORT_TABLES_SWEEP_TABLE_H

#include "report/tables/csv_tables.h"

/* NULL for a study without a sweep. */
records *sweep_records(const study_results *results);

bool sweep_moves_threshold(const study_results *results, size_t event);
/* An event's label for all points of a sweep. The caller frees it. */
char *sweep_event_label(const study_results *results, size_t event);

#endif
