/* A least-squares fit of z to which terms are added one at a time. */
#ifndef TR_SURROGATE_GROWING_QR_H
#define TR_SURROGATE_GROWING_QR_H

#include "surrogate/regression.h"

/* The terms, as the columns of a matrix A, are Q R. */
typedef struct {
    const tr_regression *regression;
    size_t size;
    double *q;            /* capacity x length: a row for each column of Q */
    double *r;            /* the upper triangle, packed column by column */
    double *projections;  /* capacity: Q^T z */
    double *residuals;    /* length */
    double *leverages;    /* length: the diagonal of Q Q^T */
    double *scratch;      /* length */
    double inverse_trace; /* of A^T A */
} tr_growing_qr;

/* `capacity` is below the number of points. Clear it after a failure too. */
tr_status tr_growing_qr_init(tr_growing_qr *qr, const tr_regression *regression, size_t capacity);
void tr_growing_qr_clear(tr_growing_qr *qr);

static inline double *tr_growing_qr_q(const tr_growing_qr *qr, size_t column) {
    return qr->q + column * qr->regression->length;
}

static inline double *tr_growing_qr_r(const tr_growing_qr *qr, size_t column) {
    return qr->r + column * (column + 1) / 2;
}

/* Adds the term that the caller has written to column `size` of Q. Returns false, and adds
 * nothing, if it depends on the terms that are there. */
bool tr_growing_qr_add(tr_growing_qr *qr);

/* The corrected leave-one-out error. */
double tr_growing_qr_error(const tr_growing_qr *qr);
/* The coefficients of the fit with the first `size` terms alone. */
void tr_growing_qr_solve(const tr_growing_qr *qr, size_t size, double *coefficients);

#endif
