/* The adaptive design over a shared space: one learner and one budget for many designs. */
#ifndef RUNNER_ANALYSIS_SIZING_SHARED_LEARNING_H
#define RUNNER_ANALYSIS_SIZING_SHARED_LEARNING_H

#include "analysis/adaptive/learning.h"
#include "analysis/sizing/sizing.h"

/* Makes the space that the results' designs span, and analysis->learner with some of them as
 * its cases. */
bool shared_learning_start(analysis_context *analysis, sizing_results *results, size_t case_count,
                           study_spec *const *cases);

/* Spends the budget on the first `case_count` cases. `after_step`, which may be NULL, and `context`
 * are as in a learning_task. */
bool shared_learning_run(analysis_context *analysis, sizing_results *results, size_t case_count,
                         bool (*after_step)(void *context, bool *settled, GError **error),
                         void *context, learning_outcome *outcome);

/* Records the first case as the study's own. */
bool shared_learning_record(analysis_context *analysis, sizing_results *results,
                            const learning_outcome *outcome);

#endif
