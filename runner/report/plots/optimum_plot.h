#ifndef RUNNER_REPORT_PLOTS_OPTIMUM_PLOT_H
#define RUNNER_REPORT_PLOTS_OPTIMUM_PLOT_H

#include "analysis/results/results.h"

/* How the optimum settled as the runs were made. */
void add_optimum_plot(const study_results *results, GPtrArray *plots);

#endif
