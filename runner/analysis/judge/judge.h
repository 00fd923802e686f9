/* The one place that says how far each estimate can be trusted, and which is the answer. The
 * summary, the tables and the page only print what it decides. */
#ifndef RUNNER_ANALYSIS_JUDGE_JUDGE_H
#define RUNNER_ANALYSIS_JUDGE_JUDGE_H

#include "analysis/context.h"

/* From all the results and the runs seen: each estimate's status, cause and evidence, the ranking,
 * the answers with their verdicts, and the warnings. */
void judge_results(const analysis_context *analysis);

/* The status and cause that follow from the row's own method, for an estimate outside the results.
 */
void judge_own_status(reliability_row *row);

/* An event's target against an estimate whose interval includes its whole error. */
target_verdict judge_target(const study_event *event, const tr_estimate *estimate);

/* What decides the exit status. */
typedef struct {
    size_t unconverged;  /* estimates that stopped without an answer */
    size_t contradicted; /* answers that the model's runs speak against */
    size_t missed;       /* targets */
} study_outcome;

study_outcome judge_outcome(const study_results *results);

#endif
