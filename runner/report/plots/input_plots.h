/* Pictures of a study's inputs. */
#ifndef RUNNER_REPORT_PLOTS_INPUT_PLOTS_H
#define RUNNER_REPORT_PLOTS_INPUT_PLOTS_H

#include "report/plots/plot.h"
#include "study/study.h"

/* Densities, a probability plot for each fit, and a few realisations of each field. */
void add_input_plots(const study_spec *study, GPtrArray *plots);

#endif
