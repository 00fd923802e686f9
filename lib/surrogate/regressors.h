/* The matrix of the candidate terms at the design points, which is never stored. Its products come
 * from a table of the polynomials in one input, which fits in the cache where the matrix would not.
 */
#ifndef TR_SURROGATE_REGRESSORS_H
#define TR_SURROGATE_REGRESSORS_H

#include "surrogate/candidates.h"
#include "surrogate/regression.h"

typedef struct {
    const tr_regression *regression;
    tr_candidates candidates;
    double *table;   /* degree x dimension x length, from degree 1 */
    double *ones;    /* length: the constant term */
    double *spreads; /* terms: the norm of each about its mean; zero where it does not vary */
    double *stems;   /* TR_PRODUCT_ROWS short rows */
    const double **factors; /* degree x dimension: rows of the table */
    double *products;       /* TR_PRODUCT_ROWS x degree x dimension */
} tr_regressors;

/* From counted candidates. Clear it after a failure too. */
tr_status tr_regressors_init(tr_regressors *regressors, const tr_regression *regression,
                             tr_candidates candidates);
void tr_regressors_clear(tr_regressors *regressors);

/* One term at the points. */
void tr_regressors_row(const tr_regressors *regressors, size_t term, double *row);
/* The dot product of each term with a row. */
void tr_regressors_correlate(const tr_regressors *regressors, const double *row, double *out);

#endif
