/* Hybrid LAR on one candidate basis: Blatman and Sudret (2011). */
#ifndef TR_SURROGATE_LAR_H
#define TR_SURROGATE_LAR_H

#include "surrogate/candidates.h"
#include "surrogate/regression.h"

typedef struct {
    tr_pce *pce; /* the caller's to free */
    double loo_error, empirical_error;
    double score;  /* by which models are compared: loo_error, raised where it may be luck */
    size_t points; /* to which it was fitted */
} tr_lar_result;

/* An upper bound on what tr_lar_fit allocates. */
double tr_lar_bytes(size_t points, const tr_candidates *candidates);
/* The model of least score along the path, from counted candidates. */
tr_status tr_lar_fit(const tr_regression *regression, tr_candidates candidates,
                     tr_progress progress, tr_lar_result *result);
/* The same from a random choice of `points` of the design. If their responses are all equal, there
 * is no model and the score is infinite. */
tr_status tr_lar_fit_part(const tr_regression *regression, size_t points, tr_candidates candidates,
                          tr_progress progress, tr_lar_result *result);

#endif
