/* The fixed design: its points, and the model's runs there. */
#ifndef RUNNER_ANALYSIS_RUNS_DESIGN_H
#define RUNNER_ANALYSIS_RUNS_DESIGN_H

#include "analysis/context.h"

/* The first `count` design points: inputs.model_dimension x count. The caller frees them. */
double *design_points(const study_spec *study, uint64_t seed, size_t count, GError **error);

/* The first point that lies too far out for polynomials: its index, or `count` if there is none.
 * u: inputs.model_dimension x count. */
size_t design_find_far_point(const input_space *inputs, size_t count, const double *u,
                             const study_input **culprit);

/* Fills in the analysis's design, from the model or from design.file. */
bool design_run(analysis_context *analysis);
/* Run k of the design, in the caller's arrays for one point. */
known_run design_get_run(const analysis_context *analysis, size_t k, double *u, double *x,
                         double *y);

#endif
