/* The results laid out for reading, as in Konakli and Sudret (2016), section 4 and appendix. Each
 * function adds the sheets of one table. */
#ifndef RUNNER_REPORT_PAGE_LAYOUTS_H
#define RUNNER_REPORT_PAGE_LAYOUTS_H

#include "report/tables/comparison.h"

/* The results, and what the report makes of them. */
typedef struct {
    const study_spec *study;
    const study_results *results;
    const ranking *ranks;
    const GArray *comparison; /* compared_value */
} report_data;

typedef void layout(const report_data *found, GPtrArray *sheets);

layout problem_sheets, run_sheets, record_sheets;
layout input_sheets, surrogate_sheets, conditional_sheets;
/* estimate_sheets is the last of reliability_sheets. */
layout answer_layout, reliability_sheets, estimate_sheets, design_point_sheets, adaptive_sheets;
layout moment_sheets, quantile_sheets, sensitivity_sheets;

/* Puts a figure, marked if runs without a result touch it, and says what the mark means. */
void put_with_failures(sheet *table, const char *group, const char *head, const char *figure,
                       uint64_t failed_runs);
/* Selects the row of an event in a sheet of its output's thresholds, or of the limit states. */
void select_event_row(sheet *table, const study_spec *study, size_t event);

#endif
