/* Sparse polynomial chaos expansions by hybrid LAR: Blatman and Sudret (2011). */
#ifndef TAILRANK_PCE_H
#define TAILRANK_PCE_H

#include <stdint.h>
#include <tailrank/statistics.h>
#include <tailrank/surrogate.h>

/* The basis polynomial of a degree from 1 to TR_MAX_DEGREE in one input. */
typedef struct {
    uint32_t input, degree;
} tr_pce_factor;

/* Term t is coefficients[t] times factors[starts[t]] to factors[starts[t + 1] - 1], whose inputs
 * rise. The constant term has no factors, and no two terms have the same. */
typedef struct {
    size_t dimension, terms;
    tr_basis *bases;        /* dimension */
    double *coefficients;   /* terms */
    size_t *starts;         /* terms + 1 */
    tr_pce_factor *factors; /* starts[terms] */
    tr_transform transform;
} tr_pce;

/* The settings of a fit, and how well the last one did. The fit checks the settings. */
typedef struct tr_pce_fitter tr_pce_fitter;

TR_API tr_status tr_pce_fitter_create(tr_pce_fitter **fitter);
TR_API void tr_pce_fitter_free(tr_pce_fitter *fitter);

/* The range searched, 1 to 15 at first. Equal ends fix the degree. */
TR_API void tr_pce_fitter_set_degrees(tr_pce_fitter *fitter, size_t min_degree, size_t max_degree);
/* The most that the workspace of a basis, or its matrix of points and terms, may take. */
TR_API void tr_pce_fitter_set_memory(tr_pce_fitter *fitter, size_t max_bytes);
/* Whether the logarithm of the response is tried too. */
TR_API void tr_pce_fitter_set_transform(tr_pce_fitter *fitter, bool choose_transform);
TR_API void tr_pce_fitter_set_progress(tr_pce_fitter *fitter, tr_progress progress);
/* The hyperbolic norms tried, each in (0, 1]. They are copied. */
TR_API tr_status tr_pce_fitter_set_norms(tr_pce_fitter *fitter, size_t count, const double *q);

/* A constant response gives one term and errors of zero. TR_INVALID if every basis is too large. */
TR_API tr_status tr_pce_fitter_fit(tr_pce_fitter *fitter, const tr_training_set *data,
                                   tr_pce **pce);

/* Of the last fit. Errors are relative to the variance of the responses. */
TR_API double tr_pce_fitter_loo_error(const tr_pce_fitter *fitter);
TR_API double tr_pce_fitter_empirical_error(const tr_pce_fitter *fitter);
TR_API size_t tr_pce_fitter_degree(const tr_pce_fitter *fitter);
TR_API double tr_pce_fitter_norm(const tr_pce_fitter *fitter);
/* Fewer than all the points, where the chosen basis had no room for more. */
TR_API size_t tr_pce_fitter_points(const tr_pce_fitter *fitter);
/* How many bases were too large to try, and the degree and norm of the smallest of them. */
TR_API size_t tr_pce_fitter_skipped(const tr_pce_fitter *fitter, size_t *degree, double *q);

/* With zeroed arrays, for the caller to fill. */
TR_API tr_status tr_pce_create(size_t dimension, size_t terms, size_t factors, tr_pce **pce);
TR_API void tr_pce_free(tr_pce *pce);

/* A concurrent model of one output, which borrows `pce`. */
TR_API tr_model tr_pce_model(const tr_pce *pce);
/* In closed form; TR_INVALID with a transform, where tr_sensitivity_sample serves. */
TR_API tr_status tr_pce_sensitivity(const tr_pce *pce, tr_sensitivity *sensitivity);

/* The same fit, with the fixed settings of version 1.0. */

typedef struct {
    size_t min_degree, max_degree; /* equal to fix it */
    size_t q_count;
    const double *q;       /* q_count hyperbolic norms in (0, 1]; borrowed */
    size_t max_bytes;      /* a basis is skipped if its matrix or its workspace is larger */
    bool choose_transform; /* by the leave-one-out error; otherwise none */
    tr_progress progress;
} tr_pce_options;

/* Errors are relative to the variance of the responses. */
typedef struct {
    size_t degree;
    double q;
    double loo_error; /* corrected leave-one-out */
    double empirical_error;
    size_t skipped_bases;  /* how many were too large; the smallest of them has: */
    size_t skipped_degree; /* this degree */
    double skipped_q;      /* and this norm */
} tr_pce_quality;

TR_API tr_pce_options tr_pce_defaults(void);
TR_API tr_status tr_pce_fit(const tr_training_set *data, const tr_pce_options *options,
                            tr_pce **pce, tr_pce_quality *quality);

#endif
