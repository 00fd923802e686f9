/* The results as the interface's CSV tables. Row k of a table is entry k of its array. */
#ifndef RUNNER_REPORT_TABLES_CSV_TABLES_H
#define RUNNER_REPORT_TABLES_CSV_TABLES_H

#include "analysis/results/results.h"
#include "report/tables/records.h"

/* The columns event and threshold. */
void add_event_cells(records *table, const study_results *results, size_t event);
void add_direction_cell(records *table, const study_results *results, size_t event);
/* The columns model and n. */
void add_source_cells(records *table, result_source source);

records *answer_records(const study_results *results);
records *reliability_records(const study_results *results);
records *surrogate_records(const study_results *results);
records *conditional_records(const study_results *results);
records *design_point_records(const study_results *results);
records *moment_records(const study_results *results);
records *sensitivity_records(const study_results *results);
records *quantile_records(const study_results *results);
records *series_records(const study_results *results);
records *adaptive_records(const study_results *results);
records *timing_records(const study_results *results);

#endif
