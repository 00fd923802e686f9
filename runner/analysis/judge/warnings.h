/* The warnings that follow from the judged results. */
#ifndef RUNNER_ANALYSIS_JUDGE_WARNINGS_H
#define RUNNER_ANALYSIS_JUDGE_WARNINGS_H

#include "analysis/context.h"

void warnings_give(const analysis_context *analysis);

#endif
