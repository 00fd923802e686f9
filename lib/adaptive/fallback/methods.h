/* The two ways of sampling the model. */
#ifndef TR_ADAPTIVE_FALLBACK_METHODS_H
#define TR_ADAPTIVE_FALLBACK_METHODS_H

#include "adaptive/fallback/model_sampling.h"

/* The event's margins (count) at the points from `first` on, which have runs: 0 or less fails, and
 * NaN is a run without a result. u: the same points in the case's space. */
tr_status tr_sampled_margins(const tr_model_sampling *sampling, tr_event_set *set,
                             const tr_event_state *state, size_t first, size_t count,
                             const double *u, double *margins);

/* What the surrogate expects: the probability, and one point's variance over its square. */
tr_status tr_importance_foresee(const tr_model_sampling *sampling, tr_event_set *set, double *pf,
                                double *variance);
tr_status tr_importance_ask(tr_model_sampling *sampling, tr_event_set *set, size_t count);
tr_status tr_importance_estimate(tr_model_sampling *sampling, tr_event_set *set);

/* The largest level with which the runs reach the probability. */
size_t tr_subsets_level_size(double pf, size_t runs);
/* Once all its points have runs: asks for the next ones, or finishes. */
tr_status tr_subsets_advance(tr_model_sampling *sampling, tr_event_set *set);

#endif
