/* Events and estimates in plain words, for warnings, the progress line and `tailrank status`. */
#ifndef RUNNER_ANALYSIS_RESULTS_ESTIMATE_TEXT_H
#define RUNNER_ANALYSIS_RESULTS_ESTIMATE_TEXT_H

#include "analysis/results/estimate.h"

/* The caller frees both. */

/* "u above 10", or a limit state's name. */
char *event_in_words(const study_spec *study, size_t event);
/* "pf 1.2e-04, beta 3.67"; NULL where there is no figure. */
char *estimate_in_brief(const tr_estimate *estimate);

/* The event, its figures with their interval, and its status. */
void estimate_append_line(GString *lines, const study_spec *study, size_t event,
                          const tr_estimate *estimate, estimate_status status);

#endif
