/* The hyperparameters of a covariance, as logarithms, and their hierarchical prior. With few runs
 * the prior does the work: it expects a mostly linear response, and nonlinear terms in the inputs
 * that matter. Its tails are heavy, so that more runs can overrule it. */
#ifndef TR_ADAPTIVE_PRIOR_H
#define TR_ADAPTIVE_PRIOR_H

#include "adaptive/covariance.h"

/* All of them 0 is the prior's mode. */
size_t tr_prior_size(size_t inputs);

/* Fills a covariance whose inputs and arrays are set. */
void tr_prior_unpack(const double *parameters, tr_covariance *covariance);

/* The negative log density, but for a constant. */
double tr_prior_cost(size_t inputs, const double *parameters);

/* The gradient of the prior's cost plus another, whose derivatives by the logarithm of each member
 * of the covariance are in `slopes`. */
void tr_prior_gradient(const double *parameters, const tr_covariance *slopes, double *gradient);

#endif
