/* The surrogates against further runs of the model. */
#ifndef RUNNER_ANALYSIS_SURROGATES_VALIDATION_H
#define RUNNER_ANALYSIS_SURROGATES_VALIDATION_H

#include "analysis/context.h"

/* One pass over the validation set, in blocks, gives the surrogates' errors, the model's own
 * distribution and failure counts, and the points of the tail plots. */
bool validation_run(const analysis_context *analysis);

#endif
