/* The results laid out for reading, as in Konakli and Sudret (2016), section 4 and appendix. Each
 * function adds the sheets of one table. */
#ifndef RUNNER_REPORT_LAYOUTS_H
#define RUNNER_REPORT_LAYOUTS_H

#include "report/comparison.h"

/* The results, and what the report makes of them. */
typedef struct {
    const study *plan;
    const study_results *results;
    const ranking *ranks;
    const GArray *comparison; /* compared_value */
} findings;

typedef void layout(const findings *found, GPtrArray *sheets);

layout input_sheets, surrogate_sheets, conditional_sheets;
layout reliability_sheets, design_point_sheets, adaptive_sheets;
layout moment_sheets, quantile_sheets, sensitivity_sheets;

/* Puts a figure, marked if failed runs touch it, and says what the mark means. */
void put_with_failures(sheet *table, const char *group, const char *head, const char *figure,
                       uint64_t failed_runs);
/* Selects the row of an event in a sheet of its output's thresholds, or of the limit states. */
void select_event_row(sheet *table, const study *plan, size_t event);

#endif
