/* The surrogates against further runs of the model. */
#ifndef RUNNER_ANALYSIS_SURROGATES_VALIDATION_H
#define RUNNER_ANALYSIS_SURROGATES_VALIDATION_H

#include "analysis/context.h"

/* One pass over the validation set, in blocks, gives the surrogates' errors, the model's own
 * distribution and failure counts, and the points of the tail plots. */
bool validation_run(const analysis_context *analysis);

/* A key for a point of the model (its x, `stride` apart), so that the adaptive surrogate is not
 * validated on runs that it has learnt. Only chance gives two points the same key. */
void *validation_mark(const study_spec *study, const double *x, size_t stride);

#endif
