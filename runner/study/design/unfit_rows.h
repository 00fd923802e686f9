/* Rows of a file of runs that would mislead a fit. Each function sets `dropped` for those that it
 * finds, and warns of them. */
#ifndef RUNNER_STUDY_DESIGN_UNFIT_ROWS_H
#define RUNNER_STUDY_DESIGN_UNFIT_ROWS_H

#include "study/design/points.h"

/* Last rows that hold the sum, mean or extremes of those above, whatever their label. */
void find_summary_rows(const study_spec *study, const point_table *runs, bool *dropped);
/* Runs on a bound of an input that the polynomials see through the normal distribution, where the
 * bound is infinitely far away. Refuses a file with many. */
bool find_runs_on_bounds(const study_spec *study, const point_table *runs, bool *dropped,
                         GError **error);

#endif
