/* The estimate that stands for each event: the first of its ranking, unless a count of failures in
 * the validation set or the design says more. */
#ifndef RUNNER_ANALYSIS_JUDGE_ANSWERS_H
#define RUNNER_ANALYSIS_JUDGE_ANSWERS_H

#include "analysis/results/results.h"

void answers_choose(study_results *results);

#endif
