/* A study and its model to results. */
#ifndef RUNNER_ANALYSIS_ANALYSIS_H
#define RUNNER_ANALYSIS_ANALYSIS_H

#include "analysis/results/results.h"

/* Does all that the study asks. The results borrow the study and the model. `folder` is the results
 * folder, which is only read. */
study_results *analysis_run(const study_spec *study, simulator *model, uint64_t seed,
                            const char *folder, GError **error);

#endif
