/* A training set as both fits use it, and the rule by which they choose among models. */
#ifndef TR_SURROGATE_REGRESSION_H
#define TR_SURROGATE_REGRESSION_H

#include "surrogate/polynomials.h"

/* The transformed response is offset + scale z. */
typedef struct {
    const tr_training_set *data;
    const tr_fitting_kernels *kernels;
    size_t length; /* of a row */
    double *x;     /* dimension x length: the polynomials' arguments */
    double *z;     /* length */
    tr_transform transform;
    double offset, scale;
    double z_variance;
    bool one_sign;     /* every response is above zero, or every one below */
    double y_scale;    /* a power of two near the largest response */
    double y_mean;     /* of y / y_scale */
    double y_variance; /* likewise; zero for a constant response */
} tr_regression;

/* Checks the data, and starts with no transform and no offset. Clear it after a failure too. */
tr_status tr_regression_init(tr_regression *regression, const tr_training_set *data);
void tr_regression_clear(tr_regression *regression);

/* Gives z, which must vary, a mean of `level` and a variance of 1. */
void tr_regression_standardise(tr_regression *regression, double level);
/* Goes over to the logarithm of responses of one sign, and standardises it. */
void tr_regression_take_logarithm(tr_regression *regression, double level);

/* The mean squared error in y over the variance of y, from z minus its prediction at each point.
 * Infinite where that is not a number. */
double tr_regression_error(const tr_regression *regression, const double *residuals);

tr_status tr_degrees_check(size_t min_degree, size_t max_degree);

/* Whether a fit is exact but for rounding, so that no search need go on. */
bool tr_error_is_negligible(double error);
/* Whether a model's error is low enough for it to replace a simpler one. */
bool tr_error_is_better(double error, double simpler_error);

/* A search along rising ranks or degrees, which ends some steps after its best. */
typedef struct {
    size_t next, last; /* the steps still allowed */
    size_t best;
    double error; /* of the best */
} tr_degree_search;

tr_degree_search tr_degree_search_start(size_t first, size_t last);
/* How many more steps it takes if none is better. They may be tried in parallel. */
size_t tr_degree_search_ahead(const tr_degree_search *search);
/* Takes the next step, and returns whether that is the best so far. */
bool tr_degree_search_record(tr_degree_search *search, double error);

#endif
