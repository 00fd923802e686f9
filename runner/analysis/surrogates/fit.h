/* The LRA and PCE surrogates of the fixed designs. */
#ifndef RUNNER_ANALYSIS_SURROGATES_FIT_H
#define RUNNER_ANALYSIS_SURROGATES_FIT_H

#include "analysis/context.h"

/* Adds a surrogate of each kind that the study asks for, for each size and output. */
bool fit_surrogates(const analysis_context *analysis);

#endif
