/* The state of the adaptive design's loop, for its own files. */
#ifndef RUNNER_ANALYSIS_ADAPTIVE_LOOP_H
#define RUNNER_ANALYSIS_ADAPTIVE_LOOP_H

#include "analysis/adaptive/budget.h"
#include "analysis/adaptive/kept_run.h"
#include "analysis/adaptive/learning.h"

/* Owns its point and its run. */
typedef struct {
    uint64_t position;
    double *u;
    kept_run *ended; /* NULL while it runs */
} pending_run;

typedef struct {
    analysis_context *analysis;
    const study_spec *study;
    const learning_task *task;
    learning_outcome *outcome;
    size_t dimension;
    budget_account account;

    GPtrArray *own;    /* kept_run: the study's own stored runs, by position */
    size_t own_used;   /* those of them that have been learnt */
    bool is_in_step;   /* so far, they are the points that the learner proposes */
    size_t free_runs;  /* that were learnt */
    size_t spent;      /* own runs that were learnt or have been started */
    uint64_t position; /* of the next point */
    bool is_unsettled; /* the task forbade the last stop, so close sampling for one would be wasted
                        */

    GArray *pending; /* pending_run, in an asynchronous design */
} learning_loop;

void loop_to_model(const learning_loop *loop, size_t count, const double *u, double *x);
/* One point. False if the learner's space has no such point. */
bool loop_to_standard(const learning_loop *loop, const double *x, double *u);

/* Tells the learner of a run. `proposed` is the point that it asked for, `stride` apart; or NULL.
 */
bool loop_learn(learning_loop *loop, const known_run *run, const double *proposed, size_t stride);

/* Learns the fixed design and the free runs, and lists the study's own. */
bool loop_gather_stored(learning_loop *loop);

/* How many new runs the budget still allows. */
size_t loop_allowance(const learning_loop *loop);
run_request loop_request(const learning_loop *loop);

/* Each brings the learner at least one run nearer to the end. */
bool loop_run_batch(learning_loop *loop);
/* With `starts_more` false, it only waits for what is pending. */
bool loop_run_asynchronously(learning_loop *loop, bool starts_more);

#endif
