#ifndef RUNNER_REPORT_TABLES_OPTIMUM_TABLE_H
#define RUNNER_REPORT_TABLES_OPTIMUM_TABLE_H

#include "report/tables/csv_tables.h"

/* NULL for a study that does not optimise. */
records *optimum_records(const study_results *results);

#endif
