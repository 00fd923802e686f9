#ifndef RUNNER_REPORT_PLOTS_SWEEP_PLOT_H
#define RUNNER_REPORT_PLOTS_SWEEP_PLOT_H

#include "analysis/results/results.h"

/* For each event, beta against a swept parameter; and where failure grows likely, a fragility
 * curve. */
void add_sweep_plots(const study_results *results, GPtrArray *plots);

#endif
