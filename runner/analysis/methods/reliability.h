/* The failure probabilities of one source. */
#ifndef RUNNER_ANALYSIS_METHODS_RELIABILITY_H
#define RUNNER_ANALYSIS_METHODS_RELIABILITY_H

#include "analysis/context.h"

/* Applies the study's methods to the original model, or to one set of surrogates. */
bool reliability_estimate(const analysis_context *analysis, result_source source);

#endif
