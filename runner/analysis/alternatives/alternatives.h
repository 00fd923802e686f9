/* What each answer would be with another family that an input's data leave open. It costs no run of
 * the model. */
#ifndef RUNNER_ANALYSIS_ALTERNATIVES_ALTERNATIVES_H
#define RUNNER_ANALYSIS_ALTERNATIVES_ALTERNATIVES_H

#include "analysis/context.h"

/* For judged results. Fills results->alternatives, and warns where the choice of family matters. */
bool alternatives_assess(const analysis_context *analysis);

#endif
