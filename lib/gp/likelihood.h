/* The negative log posterior of the hyperparameters, and its gradient: Rasmussen and Williams
 * (2006), "Gaussian processes for machine learning", section 5.4.1. */
#ifndef TR_GP_LIKELIHOOD_H
#define TR_GP_LIKELIHOOD_H

#include "gp/covariance.h"
#include "gp/minimise.h"

typedef struct {
    size_t count, stride; /* stride: the leading dimension of the matrices */
    double *v;            /* inputs x count: the caller fills it */
    double *z;            /* count: the caller fills it */
    /* After a value is taken, the lower Cholesky factor of the covariance matrix. */
    double *matrix;

    tr_covariance covariance, slopes;
    tr_anchors anchors;
    tr_strip strip;
    double *anchor_storage, *solution, *products, *work;
} tr_likelihood;

/* The values that a likelihood takes from `storage`. */
size_t tr_likelihood_size(size_t inputs, size_t count);
tr_likelihood tr_likelihood_place(size_t inputs, size_t ridges, size_t count, double *storage);

/* A function of the parameters of prior.h, which borrows the likelihood. */
tr_objective tr_likelihood_objective(tr_likelihood *likelihood);

/* After a gradient is taken, of at least 4 points for each input: the direction (inputs) along
 * which a further ridge would gain the most, with a length to start from. */
void tr_likelihood_find_ridge(tr_likelihood *likelihood, double *direction);

#endif
