/* The best design that meets every target.
 *
 * After each batch of runs the optimum is sought on the surrogate, and the learner is given the
 * events of that design, so the next runs go where they decide it. It also gets those of the best
 * design that the surrogate's error leaves possible, or a region that only looks unsafe would never
 * be tried. At the end the design is moved until each whole interval of beta meets its target. */
#ifndef RUNNER_ANALYSIS_SIZING_OPTIMIZE_H
#define RUNNER_ANALYSIS_SIZING_OPTIMIZE_H

#include "analysis/sizing/sizing.h"

bool optimize_run(analysis_context *analysis, sizing_results *results);

#endif
