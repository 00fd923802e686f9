/* Results to tables, plots, saved surrogates, the page and the summary. */
#ifndef RUNNER_REPORT_REPORT_H
#define RUNNER_REPORT_REPORT_H

#include "analysis/results/results.h"

/* Checks what only the report reads, such as the published values, before any model run. */
bool report_check(const study_spec *study, GError **error);

/* Writes everything into the results folder, and removes what an earlier run of another shape
 * wrote there. Appends the summary for the terminal, which ends with the comparison with any
 * published values; *agrees is false if one of those is outside its tolerance. */
bool report_write(const study_results *results, const char *folder, GString *summary, bool *agrees,
                  GError **error);

#endif
