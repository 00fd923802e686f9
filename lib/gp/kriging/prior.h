/* The hyperparameters of a covariance, most as logarithms, and their hierarchical prior. With few
 * runs the prior does the work: it expects a mostly linear response, and nonlinear terms in the
 * inputs that matter. Its tails are heavy, so that more runs can overrule it. */
#ifndef TR_GP_KRIGING_PRIOR_H
#define TR_GP_KRIGING_PRIOR_H

#include "gp/kriging/covariance.h"

/* All of them 0 is the prior's mode. */
size_t tr_prior_size(size_t inputs, size_t ridges);

/* Writes the parameters of one more ridge, after those of the `ridges` that there are. */
void tr_prior_add_ridge(size_t inputs, size_t ridges, const double *direction, double *parameters);

/* Gives parameters that are all 0 a large nugget. */
void tr_prior_start_noisy(double *parameters);

/* Fills a covariance that has been placed. */
void tr_prior_unpack(const double *parameters, tr_covariance *covariance);

/* The negative log density, but for a constant. sides_only: see tr_observations_tell_sides. */
double tr_prior_cost(size_t inputs, size_t ridges, bool sides_only, const double *parameters);

/* The gradient of the prior's cost plus another, whose derivatives by the logarithm of each member
 * of the covariance, and by its directions themselves, are in `slopes`. Unless it is
 * free, the factor on the whole covariance stays at 1. */
void tr_prior_gradient(const double *parameters, const tr_covariance *slopes, bool free_amplitude,
                       bool sides_only, double *gradient);

#endif
