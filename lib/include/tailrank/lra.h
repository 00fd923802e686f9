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

/* The settings of a fit, and how well the last one did. The fit checks the settings. */
typedef struct tr_lra_fitter tr_lra_fitter;

TR_API tr_status tr_lra_fitter_create(tr_lra_fitter **fitter);
TR_API void tr_lra_fitter_free(tr_lra_fitter *fitter);

/* The ranges searched, 1 to 10 at first. Equal ends fix the value. */
TR_API void tr_lra_fitter_set_ranks(tr_lra_fitter *fitter, size_t min_rank, size_t max_rank);
TR_API void tr_lra_fitter_set_degrees(tr_lra_fitter *fitter, size_t min_degree, size_t max_degree);
/* A correction step ends after so many sweeps, or once its relative error falls by less. */
TR_API void tr_lra_fitter_set_sweeps(tr_lra_fitter *fitter, size_t max_iterations,
                                     double tolerance);
/* Whether the logarithm of the response is tried too. */
TR_API void tr_lra_fitter_set_transform(tr_lra_fitter *fitter, bool choose_transform);
/* The stream draws the folds. */
TR_API void tr_lra_fitter_set_stream(tr_lra_fitter *fitter, tr_stream stream);
TR_API void tr_lra_fitter_set_progress(tr_lra_fitter *fitter, tr_progress progress);

/* A constant response gives rank 1 and errors of zero. An LRA of a logarithm ends in a constant
 * term, so its rank is at least 2. So may that of a response which crosses zero. */
TR_API tr_status tr_lra_fitter_fit(tr_lra_fitter *fitter, const tr_training_set *data,
                                   tr_lra **lra);

/* Of the last fit. Errors are relative to the variance of the responses. */
TR_API double tr_lra_fitter_cv_error(const tr_lra_fitter *fitter);
TR_API double tr_lra_fitter_empirical_error(const tr_lra_fitter *fitter);
/* Whether every correction step met its tolerance. */
TR_API bool tr_lra_fitter_converged(const tr_lra_fitter *fitter);

/* With zeroed arrays, for the caller to fill. */
TR_API tr_status tr_lra_create(size_t dimension, size_t rank, size_t degree, tr_lra **lra);
TR_API void tr_lra_free(tr_lra *lra);

/* A concurrent model of one output, which borrows `lra`. */
TR_API tr_model tr_lra_model(const tr_lra *lra);
/* In closed form; TR_INVALID with a transform, where tr_sensitivity_sample serves. */
TR_API tr_status tr_lra_sensitivity(const tr_lra *lra, tr_sensitivity *sensitivity);

/* The same fit, with the fixed settings of version 1.0. */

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
TR_API tr_status tr_lra_fit(const tr_training_set *data, const tr_lra_options *options,
                            tr_lra **lra, tr_lra_quality *quality);

#endif
