/* The fixed design: its points, and the model's runs there. */
#ifndef RUNNER_ANALYSIS_DESIGN_H
#define RUNNER_ANALYSIS_DESIGN_H

#include "analysis/context.h"

/* The first `count` design points: inputs.model_dimension x count. The caller frees them. */
double *design_points(const study *plan, uint64_t seed, size_t count, GError **error);

/* Fills in the analysis's design, from the model or from design.file. */
bool design_run(analysis *work);

#endif
