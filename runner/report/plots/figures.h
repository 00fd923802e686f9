/* The plots of a study. Each function adds those for which there are results. */
#ifndef RUNNER_REPORT_PLOTS_FIGURES_H
#define RUNNER_REPORT_PLOTS_FIGURES_H

#include "analysis/judge/ranking.h"
#include "report/plots/plot.h"

/* Probabilities and ratios of reliability indices, by threshold and by design size. */
void add_probability_plots(const ranking *ranks, GPtrArray *plots);
void add_adaptive_plot(const ranking *ranks, GPtrArray *plots);
/* The model's runs against the thresholds, and against their predictions. */
void add_run_plots(const study_results *results, GPtrArray *plots);
/* The probability at each element of a series, and up to it. */
void add_series_plots(const study_results *results, GPtrArray *plots);
/* Densities, the tails, and which inputs matter. */
void add_response_plots(const study_results *results, GPtrArray *plots);
/* The study's `figures`. One whose script or data cannot be had is left out, with a warning. */
void add_own_figures(const study_spec *study, GPtrArray *plots);

#endif
