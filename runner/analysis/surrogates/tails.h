/* A bounded choice of validation points, to plot the surrogates against the model in the tails. */
#ifndef RUNNER_ANALYSIS_SURROGATES_TAILS_H
#define RUNNER_ANALYSIS_SURROGATES_TAILS_H

#include "analysis/context.h"

typedef struct tail_points tail_points;

tail_points *tail_points_new(const study_spec *study);
void tail_points_free(tail_points *tails);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(tail_points, tail_points_free)

/* Keeps the first points beyond each threshold, so that the rare ones are seen too. An output
 * without thresholds keeps its first points. */
void tail_points_offer(tail_points *tails, size_t count, const double *u, const double *y);

/* Adds each surrogate's curve: at the kept points or, where there are none, at its design. */
tr_status tail_points_record(const tail_points *tails, const analysis_context *analysis);

#endif
