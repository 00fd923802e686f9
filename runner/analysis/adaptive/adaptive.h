/* The adaptive design's step of a study. */
#ifndef RUNNER_ANALYSIS_ADAPTIVE_ADAPTIVE_H
#define RUNNER_ANALYSIS_ADAPTIVE_ADAPTIVE_H

#include "analysis/context.h"

/* Spends the study's budget, if it has one, starting from any fixed design. */
bool adaptive_spend_budget(const analysis_context *analysis);

#endif
