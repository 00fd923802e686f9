/* The negative log posterior of the hyperparameters, and its gradient: Rasmussen and Williams
 * (2006), "Gaussian processes for machine learning", section 5.4.1. Several columns count as
 * the mean of their costs, each at its best amplitude, since they are far from independent. */
#ifndef TR_GP_KRIGING_LIKELIHOOD_H
#define TR_GP_KRIGING_LIKELIHOOD_H

#include "gp/kriging/bounds.h"
#include "gp/kriging/covariance.h"
#include "gp/kriging/minimise.h"
#include "gp/kriging/observations.h"

typedef struct {
    size_t count, stride; /* stride: the leading dimension of the matrices */
    double *v;            /* inputs x count: the caller fills it */
    size_t columns;
    double *z; /* columns x stride: the caller fills it, and the bounds */
    tr_bounds bounds;
    /* Where many runs are tied at a clamp, their spread says little about that of the process. */
    bool free_amplitude;
    bool sides_only;
    /* After a value is taken, the lower Cholesky factor of the covariance matrix. */
    double *matrix;

    tr_covariance covariance, slopes;
    tr_anchors anchors;
    tr_strip strip;
    double *anchor_storage, *solution, *products, *workspace;
} tr_likelihood;

/* The values that a likelihood takes from `storage`. */
size_t tr_likelihood_size(const tr_observations *observations);
tr_likelihood tr_likelihood_place(const tr_observations *observations, size_t ridges,
                                  double *storage);

/* A function of the parameters of prior.h, which borrows the likelihood. */
tr_objective tr_likelihood_objective(tr_likelihood *likelihood);

/* After a gradient is taken, of at least 4 points for each input: the direction (inputs) along
 * which a further ridge would gain the most, with a length to start from. */
void tr_likelihood_find_ridge(tr_likelihood *likelihood, double *direction);

#endif
