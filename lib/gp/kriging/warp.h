/* Transforms of the response: Snelson, Rasmussen and Ghahramani (2004), "Warped Gaussian
 * processes". One family, asinh((y - centre) / width), holds the logarithm, shifted logarithms that
 * bend either way, and a squeeze of both sides of a threshold, and each maps all reals to all. */
#ifndef TR_GP_KRIGING_WARP_H
#define TR_GP_KRIGING_WARP_H

#include "gp/kriging/bounds.h"
#include "gp/kriging/observations.h"

double tr_warp_apply(const tr_gp_warp *warp, double y);
double tr_warp_invert(const tr_gp_warp *warp, double z);

/* The logarithm of values and thresholds, which may be NaN; or a width of 0 unless they all have
 * one sign. */
tr_gp_warp tr_warp_logarithm(size_t count, const double *y, double lowest_threshold,
                             double highest_threshold);

/* Sets the offset and scale so that z has mean 0 and variance 1, for y, a column of the
 * observations. Returns tr_warp_cost. */
double tr_warp_standardise(tr_gp_warp *warp, const tr_observations *observations, const double *y,
                           double *z);

/* Fills the bounds, and resets their sites. */
void tr_warp_bounds(const tr_gp_warp *warp, const tr_observations *observations, tr_bounds *bounds);

/* False if a run or a threshold has come to lie beyond the warp's pole. */
bool tr_warp_suits(const tr_gp_warp *warp, const tr_observations *observations);

/* The warp's part of the negative log posterior, with y a column: its Jacobian and its prior. */
double tr_warp_cost(const tr_gp_warp *warp, const tr_observations *observations, const double *y);

bool tr_warp_can_improve(const tr_observations *observations);
/* Replaces `warp` if another is more likely under the covariance whose lower Cholesky factor, of
 * leading dimension `stride`, is given. workspace: count. Returns whether it did. */
bool tr_warp_improve(tr_gp_warp *warp, const tr_observations *observations, const double *factor,
                     size_t stride, double *workspace);

#endif
