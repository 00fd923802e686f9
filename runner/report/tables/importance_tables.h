/* What drives each failure, as CSV tables. */
#ifndef RUNNER_REPORT_TABLES_IMPORTANCE_TABLES_H
#define RUNNER_REPORT_TABLES_IMPORTANCE_TABLES_H

#include "report/tables/csv_tables.h"

/* Each event's most probable region. */
records *importance_records(const study_results *results);
/* Every region of the events that have several. */
records *region_records(const study_results *results);
records *mode_records(const study_results *results);

#endif
