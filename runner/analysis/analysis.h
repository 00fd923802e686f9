/* A study and its model to results. */
#ifndef RUNNER_ANALYSIS_ANALYSIS_H
#define RUNNER_ANALYSIS_ANALYSIS_H

#include "analysis/results.h"

/* Does all that the study asks. The results borrow the study. */
study_results *analysis_run(const study_spec *study, simulator *model, uint64_t seed,
                            GError **error);

/* How many of the results' estimates stopped without an answer. */
size_t analysis_unconverged(const study_results *results);

#endif
