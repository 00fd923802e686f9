/* The adaptive design over a shared space: one learner and one budget for many designs. */
#ifndef RUNNER_ANALYSIS_SIZING_SHARED_LEARNING_H
#define RUNNER_ANALYSIS_SIZING_SHARED_LEARNING_H

#include "analysis/adaptive/learning.h"
#include "analysis/sizing/coverage.h"
#include "analysis/sizing/sizing.h"

/* Makes the space that the results' designs span, and analysis->learner with some of them as
 * its cases. */
bool shared_learning_start(analysis_context *analysis, sizing_results *results, size_t case_count,
                           study_spec *const *cases);

/* How a sweep or an optimisation takes part in the loop. The last two are as in a learning_task. */
typedef struct {
    run_coverage *coverage;
    bool (*after_step)(void *context, bool *settled, GError **error);
    void *context;
} learning_guide;

/* Spends the budget on the first `case_count` cases. */
bool shared_learning_run(analysis_context *analysis, sizing_results *results, size_t case_count,
                         const learning_guide *guide, learning_outcome *outcome);

/* Records the first case as the study's own. Set the outcome's is_far_from_runs for it first. */
bool shared_learning_record(analysis_context *analysis, sizing_results *results,
                            const learning_outcome *outcome);

#endif
