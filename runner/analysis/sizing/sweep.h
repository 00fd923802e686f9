/* The events' probabilities at each point of a sweep. */
#ifndef RUNNER_ANALYSIS_SIZING_SWEEP_H
#define RUNNER_ANALYSIS_SIZING_SWEEP_H

#include "analysis/sizing/sizing.h"

/* By one adaptive design for all points, or in a study without one, by the methods on the model. */
bool sweep_run(analysis_context *analysis, sizing_results *results);

#endif
