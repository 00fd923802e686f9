/* Warnings that come from holding a study's results against each other. */
#ifndef RUNNER_ANALYSIS_CROSS_CHECK_H
#define RUNNER_ANALYSIS_CROSS_CHECK_H

#include "analysis/context.h"

void cross_check_results(const analysis_context *analysis);

#endif
