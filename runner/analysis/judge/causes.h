/* Why an estimate is not ok, and what to do about it. */
#ifndef RUNNER_ANALYSIS_JUDGE_CAUSES_H
#define RUNNER_ANALYSIS_JUDGE_CAUSES_H

#include "analysis/results/estimate.h"

/* From the row's verdict, and from the cause that its method gave in case it did not converge. */
estimate_cause cause_of_verdict(const reliability_row *row);

/* A clause that says what is wrong. */
const char *cause_explanation(estimate_cause cause);
/* A sentence that says what to do. */
const char *cause_next_step(estimate_cause cause);

#endif
