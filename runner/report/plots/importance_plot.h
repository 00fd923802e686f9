/* Which inputs drive each failure. */
#ifndef RUNNER_REPORT_PLOTS_IMPORTANCE_PLOT_H
#define RUNNER_REPORT_PLOTS_IMPORTANCE_PLOT_H

#include "analysis/results/results.h"

void add_importance_plots(const study_results *results, GPtrArray *plots);

#endif
