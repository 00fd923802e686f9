/* The adaptive design's loop: it feeds a learner from the store, and spends the study's budget.
 *
 * The learner first gets the fixed design and every free stored run. The study's own runs follow
 * step by step, for as long as they are the points that the learner proposes, so an interruption
 * leaves no trace in the results. Where they are not, as on another processor or after an upgrade,
 * they are learnt as they are. */
#ifndef RUNNER_ANALYSIS_ADAPTIVE_LEARNING_H
#define RUNNER_ANALYSIS_ADAPTIVE_LEARNING_H

#include "analysis/context.h"

#include <tailrank/learner.h>

typedef struct {
    tr_learner *learner; /* with its events; the study's own come first */
    size_t event_count;  /* those whose precision counts; 0 for the study's own */

    /* The learner's standard space. With NULL functions it is that of the study's model. Blocks are
     * dimension x count and inputs.model_count x count. */
    size_t dimension;
    void (*to_model)(void *context, size_t count, const double *u, double *x);
    /* NaN leaves a stored run out. */
    void (*to_standard)(void *context, size_t count, const double *x, double *u);

    /* May be NULL. Called after each update of the learner, ready or not, and may replace its
     * events. Clearing *settled keeps the loop from stopping before the budget is spent. */
    bool (*after_step)(void *context, bool *settled, GError **error);
    void *context;
} learning_task;

typedef struct {
    size_t runs;                      /* that were learnt, but for the fixed design */
    size_t without_result, collapsed; /* among those */
    size_t all_runs;                  /* with the fixed design */
    gint64 started;                   /* by g_get_monotonic_time() */
    bool is_far_from_runs;            /* the caller's finding, for the rows made from this */
    /* adaptive_row: the estimates of the study's events after each step but the last. */
    GArray *history;
    GPtrArray *latest; /* kept_run: the latest runs; `position` is the learner's number for each */
    GPtrArray *along;  /* for each output, an array of doubles: the `along` of its last series */
} learning_outcome;

/* The learner has been updated when it returns. Clear the outcome, even after a fault. */
bool learning_run(analysis_context *analysis, const learning_task *task, learning_outcome *outcome);
void learning_outcome_clear(learning_outcome *outcome);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(learning_outcome, learning_outcome_clear)

#endif
