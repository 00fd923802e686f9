/* Transforms of the response: Snelson, Rasmussen and Ghahramani (2004), "Warped Gaussian
 * processes". One family, asinh((y - centre) / width), holds the logarithm, shifted logarithms that
 * bend either way, and a squeeze of both sides of a threshold, and each maps all reals to all. */
#ifndef TR_GP_WARP_H
#define TR_GP_WARP_H

#include <tailrank/adaptive.h>

/* An output's values, and the thresholds that are put on it: NaN where there are none. */
typedef struct {
    size_t count;
    const double *y;
    double lowest_threshold, highest_threshold;
} tr_responses;

double tr_warp_apply(const tr_gp_warp *warp, double y);
double tr_warp_invert(const tr_gp_warp *warp, double z);

/* False where the responses have both signs. */
bool tr_warp_logarithm(const tr_responses *responses, tr_gp_warp *warp);

/* Sets the offset and scale so that z (count) has mean 0 and variance 1. Returns the warp's part of
 * the negative log posterior: its Jacobian and its prior. */
double tr_warp_standardise(tr_gp_warp *warp, const tr_responses *responses, double *z);

/* Replaces `warp` if another is more likely under the covariance whose lower Cholesky factor, of
 * leading dimension `stride`, is given. work: count. Returns whether it did. */
bool tr_warp_improve(tr_gp_warp *warp, const tr_responses *responses, const double *factor,
                     size_t stride, double *work);

#endif
