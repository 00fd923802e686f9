/* Canonical low-rank approximations: Konakli and Sudret (2016), Algorithm 1. */
#ifndef TAILRANK_LRA_H
#define TAILRANK_LRA_H

#include <tailrank/random.h>
#include <tailrank/statistics.h>
#include <tailrank/surrogate.h>

/* The sum over l of weights[l] times the product over i of a polynomial in u_i. */
typedef struct {
    size_t dimension, rank, degree;
    tr_basis *bases;      /* dimension */
    double *weights;      /* rank */
    double *coefficients; /* rank x dimension x (degree + 1), the last index fastest */
    tr_transform transform;
} tr_lra;

typedef struct {
    size_t min_rank, max_rank;     /* equal to fix it */
    size_t min_degree, max_degree; /* equal to fix it */
    size_t max_iterations;         /* sweeps of a correction step */
    double tolerance;              /* on the fall in relative empirical error in a sweep */
    bool choose_transform;         /* by cross-validation; otherwise none */
    tr_stream stream;              /* draws the folds */
    tr_progress progress;
} tr_lra_options;

/* Errors are relative to the variance of the responses. */
typedef struct {
    double cv_error; /* 3-fold */
    double empirical_error;
    bool converged; /* every correction step met the tolerance within max_iterations */
} tr_lra_quality;

TR_API tr_lra_options tr_lra_defaults(void);
/* A constant response gives rank 1 and errors of zero. An LRA of a logarithm ends in a constant
 * term, so its rank is at least 2. So may that of a response which crosses zero. */
TR_API tr_status tr_lra_fit(const tr_training_set *data, const tr_lra_options *options,
                            tr_lra **lra, tr_lra_quality *quality);

/* With zeroed arrays, for the caller to fill. */
TR_API tr_status tr_lra_create(size_t dimension, size_t rank, size_t degree, tr_lra **lra);
TR_API void tr_lra_free(tr_lra *lra);

/* A concurrent model of one output, which borrows `lra`. */
TR_API tr_model tr_lra_model(const tr_lra *lra);
/* In closed form; TR_INVALID with a transform, where tr_sensitivity_sample serves. */
TR_API tr_status tr_lra_sensitivity(const tr_lra *lra, tr_sensitivity *sensitivity);

#endif
