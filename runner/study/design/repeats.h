/* Runs of a file at one point. Cross-validation would predict each from its twin, and find no error
 * however poor the fit. */
#ifndef RUNNER_STUDY_DESIGN_REPEATS_H
#define RUNNER_STUDY_DESIGN_REPEATS_H

#include "study/design/points.h"

/* Puts the mean of each point's runs in one row, sets `dropped` for the others, and warns. Where
 * that hides much scatter, returns a sentence without its stop that says so, for the caller to
 * free; otherwise NULL. u: model_dimension x count. */
char *merge_repeated_runs(const study_spec *study, point_table *runs, const double *u,
                          bool *dropped);

#endif
