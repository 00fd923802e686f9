/* The gamma and beta distributions, on the scales that make their densities log-concave: t is
 * log(x) for a gamma variable of unit scale, and log(x / (1 - x)) for a beta variable in [0, 1].
 * GSL's inverses fail for extreme shapes and far tails, where these do not. */
#ifndef TR_PROBABILITY_INCOMPLETE_H
#define TR_PROBABILITY_INCOMPLETE_H

#include "probability/normal.h"

/* log(a^a exp(-a) / Gamma(a)), without the cancellation of its terms. */
double tr_gamma_log_peak(double a);

tr_log_tails tr_gamma_tails(double shape, double t);
tr_log_tails tr_beta_tails(double alpha, double beta, double t);

/* The t with the probability of the standard normal value u. */
double tr_gamma_inverse(double shape, double u);
double tr_beta_inverse(double alpha, double beta, double u);

#endif
