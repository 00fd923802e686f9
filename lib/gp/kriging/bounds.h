/* Runs of which only bounds are known, by expectation propagation: Rasmussen and Williams (2006),
 * "Gaussian processes for machine learning", section 3.6. Each bound is replaced by a site: a value
 * with an error variance, chosen so that the posterior at that run has the moments that the bound
 * itself would give it. All the formulas for exact values then hold, with the sites' variances on
 * the diagonal, and so does the gradient of the likelihood. */
#ifndef TR_GP_KRIGING_BOUNDS_H
#define TR_GP_KRIGING_BOUNDS_H

#include <stddef.h>

/* A standard normal variable, given that it lies in an interval. */
typedef struct {
    double log_probability, mean, variance;
} tr_truncated_normal;

tr_truncated_normal tr_truncate_normal(double low, double high);

/* The share of a standard normal variable's variance that is left, on average, by an observation
 * that does not tell the values in an interval apart. */
double tr_hidden_variance(double low, double high);

/* The functions that agree with many bounds fill a set with hard edges, and its normal stand-in has
 * tails beyond them. These would keep a rare event in doubt all over the bulk of the distribution,
 * and draw every run there. Gives the factor that cuts them short, on the deviation of a point that
 * is predicted `depth` deviations inside the bounded side. */
double tr_tail_factor(double depth);

/* The last `count` of the runs. */
typedef struct {
    size_t count;
    double *low, *high; /* the caller fills them */
    double *variances;  /* of the sites */
    double *schur, *inverse, *prior_means, *coefficients, *column;
} tr_bounds;

/* The values that bounds take from `storage`. */
size_t tr_bounds_size(size_t count);
tr_bounds tr_bounds_place(size_t count, double *storage);

/* Gives the sites a rough start, for values that are of the order of 1. */
void tr_bounds_reset(tr_bounds *bounds);

/* Replaces the lower triangle of the runs' covariance `matrix` by the Cholesky factor of it plus
 * the sites' variances, and the last values of z (runs) by the sites'. It starts from the sites as
 * they stand. Returns what the bounds add to the negative log density of z, or infinity if the
 * matrix is singular. workspace: runs. */
double tr_bounds_factorise(tr_bounds *bounds, size_t runs, size_t stride, double *matrix, double *z,
                           double *workspace);

#endif
