/* Gram-Schmidt, repeated where it cancels: Daniel, Gragg, Kaufman and Stewart (1976). */
#include "surrogate/growing_qr.h"

#include "core/error.h"
#include "core/memory.h"

#include <cblas.h>
#include <math.h>
#include <string.h>

/* Shares of a term's sum of squares that is left beside the other terms. */
static const double REPEAT_BELOW = 1e-2;
static const double DEPENDENT_BELOW = 1e-14;
/* A point with a leverage this close to one cannot be left out. */
static const double LEAST_FREEDOM = 1e-10;

tr_status tr_growing_qr_init(tr_growing_qr *qr, const tr_regression *regression, size_t capacity) {
    const size_t length = regression->length;
    *qr = (tr_growing_qr){.regression = regression,
                          .q = TR_NEW_BLOCK(capacity, length),
                          .r = TR_NEW_BLOCK(capacity / 2 + 1, capacity),
                          .projections = TR_NEW(double, capacity),
                          .residuals = TR_NEW(double, length),
                          .leverages = TR_NEW(double, length),
                          .scratch = TR_NEW(double, length)};
    if (qr->q == NULL || qr->r == NULL || qr->projections == NULL || qr->residuals == NULL ||
        qr->leverages == NULL || qr->scratch == NULL) {
        return TR_FAIL_MEMORY();
    }
    memcpy(qr->residuals, regression->z, length * sizeof(double));
    return TR_OK;
}

void tr_growing_qr_clear(tr_growing_qr *qr) {
    free(qr->q);
    free(qr->r);
    free(qr->projections);
    free(qr->residuals);
    free(qr->leverages);
    free(qr->scratch);
}

static void back_substitute(const tr_growing_qr *qr, size_t size, double *right) {
    cblas_dtpsv(CblasColMajor, CblasUpper, CblasNoTrans, CblasNonUnit, (blasint)size, qr->r, right,
                1);
}

/* The trace is the sum of squares of R's inverse, which gains one column. */
static void update_inverse_trace(tr_growing_qr *qr) {
    double *column = qr->scratch;
    memset(column, 0, qr->size * sizeof(double));
    column[qr->size - 1] = 1;
    back_substitute(qr, qr->size, column);
    for (size_t j = 0; j < qr->size; j++) {
        qr->inverse_trace += column[j] * column[j];
    }
}

bool tr_growing_qr_add(tr_growing_qr *qr) {
    const tr_fitting_kernels *kernels = qr->regression->kernels;
    const size_t length = qr->regression->length;
    double *q = tr_growing_qr_q(qr, qr->size);
    double *r = tr_growing_qr_r(qr, qr->size);
    memset(r, 0, qr->size * sizeof(double));
    const double whole = kernels->dot(length, q, q);
    kernels->project_out(length, qr->size, qr->q, r, q);
    if (kernels->dot(length, q, q) < REPEAT_BELOW * whole) {
        kernels->project_out(length, qr->size, qr->q, r, q);
    }
    const double left = kernels->dot(length, q, q);
    if (!(left > DEPENDENT_BELOW * whole)) {
        return false;
    }
    r[qr->size] = sqrt(left);
    const double rescale = 1 / r[qr->size];
    for (size_t k = 0; k < length; k++) {
        q[k] *= rescale;
        qr->leverages[k] += q[k] * q[k];
    }
    const double projection = kernels->dot(length, q, qr->residuals);
    kernels->add_scaled(length, -projection, q, qr->residuals);
    qr->projections[qr->size++] = projection;
    update_inverse_trace(qr);
    return true;
}

/* Blatman and Sudret (2011), with the correction of Chapelle, Vapnik and Bengio (2002). */
double tr_growing_qr_error(const tr_growing_qr *qr) {
    const size_t count = qr->regression->data->count;
    for (size_t k = 0; k < count; k++) {
        const double freedom = 1 - qr->leverages[k];
        if (freedom < LEAST_FREEDOM) {
            return HUGE_VAL;
        }
        qr->scratch[k] = qr->residuals[k] / freedom;
    }
    const double correction = (double)count / (double)(count - qr->size) * (1 + qr->inverse_trace);
    return correction * tr_regression_error(qr->regression, qr->scratch);
}

void tr_growing_qr_solve(const tr_growing_qr *qr, size_t size, double *coefficients) {
    memcpy(coefficients, qr->projections, size * sizeof(double));
    back_substitute(qr, size, coefficients);
}
