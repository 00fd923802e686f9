#include "adaptive/likelihood.h"

#include "adaptive/prior.h"
#include "adaptive/scratch.h"

#include <cblas.h>
#include <lapacke.h>
#include <math.h>
#include <string.h>

static size_t work_size(size_t inputs, size_t stride) {
    return stride * tr_larger((size_t)2 * TR_STRIP, TR_GP_DEGREE * inputs);
}

size_t tr_likelihood_size(size_t inputs, size_t count) {
    const size_t stride = tr_round_up(count, TR_STRIP);
    return stride * (2 * stride + inputs + 2) + work_size(inputs, stride) +
           tr_anchors_size(inputs, count) +
           inputs * (TR_GP_DEGREE * TR_STRIP + 2 * (TR_GP_DEGREE + 1));
}

tr_likelihood tr_likelihood_place(size_t inputs, size_t count, double *storage) {
    const size_t stride = tr_round_up(count, TR_STRIP);
    memset(storage, 0, tr_likelihood_size(inputs, count) * sizeof *storage);
    tr_likelihood l = {.count = count, .stride = stride};
    l.matrix = tr_carve(&storage, stride * stride);
    l.products = tr_carve(&storage, stride * stride);
    l.v = tr_carve(&storage, stride * inputs);
    l.z = tr_carve(&storage, stride);
    l.solution = tr_carve(&storage, stride);
    l.work = tr_carve(&storage, work_size(inputs, stride));
    l.anchor_storage = tr_carve(&storage, tr_anchors_size(inputs, count));
    l.strip.features = tr_carve(&storage, TR_GP_DEGREE * inputs * TR_STRIP);
    l.covariance.inputs = l.slopes.inputs = inputs;
    l.covariance.effects = tr_carve(&storage, TR_GP_DEGREE * inputs);
    l.covariance.weights = tr_carve(&storage, inputs);
    l.slopes.effects = tr_carve(&storage, TR_GP_DEGREE * inputs);
    l.slopes.weights = storage;
    return l;
}

static double value(void *context, const double *parameters) {
    tr_likelihood *l = context;
    const int count = (int)l->count;
    const int stride = (int)l->stride;
    tr_prior_unpack(parameters, &l->covariance);
    l->anchors = tr_anchors_place(&l->covariance, l->count, l->v, &l->strip, l->anchor_storage);
    tr_covariance_matrix(&l->covariance, &l->anchors, l->v, &l->strip, l->work, l->stride,
                         l->matrix);
    if (LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'L', count, l->matrix, stride) != 0) {
        return INFINITY;
    }
    memcpy(l->solution, l->z, l->count * sizeof *l->z);
    cblas_dtrsv(CblasColMajor, CblasLower, CblasNoTrans, CblasNonUnit, count, l->matrix, stride,
                l->solution, 1);
    double cost = tr_prior_cost(l->covariance.inputs, parameters);
    for (size_t k = 0; k < l->count; k++) {
        cost += l->solution[k] * l->solution[k] / 2 + log(l->matrix[k * (l->stride + 1)]);
    }
    return isfinite(cost) ? cost : (double)INFINITY;
}

/* Replaces the factor by the whole matrix (K^-1 - a a^T) / 2, with a = K^-1 z: the derivative of
 * the cost by each covariance. */
static void differentiate_by_covariances(tr_likelihood *l) {
    const int count = (int)l->count;
    const size_t stride = l->stride;
    double *a = l->solution;
    cblas_dtrsv(CblasColMajor, CblasLower, CblasTrans, CblasNonUnit, count, l->matrix, (int)stride,
                a, 1);
    LAPACKE_dpotri_work(LAPACK_COL_MAJOR, 'L', count, l->matrix, (int)stride);
    l->slopes.nugget = 0;
    for (size_t column = 0; column < l->count; column++) {
        for (size_t row = column; row < l->count; row++) {
            const double slope = (l->matrix[column * stride + row] - a[row] * a[column]) / 2;
            l->matrix[column * stride + row] = l->matrix[row * stride + column] = slope;
        }
        l->slopes.nugget += l->covariance.nugget * l->matrix[column * (stride + 1)];
        l->matrix[column * (stride + 1)] *= 1 + TR_JITTER;
    }
}

/* sums[f] = t^T matrix t / scales[f] for each column t of a table of count x width, row by row. */
static void quadratic_forms(const tr_likelihood *l, const double *matrix, size_t width,
                            const double *table, const double *scales, double *sums) {
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, (int)width, (int)l->count, (int)l->count,
                1, table, (int)width, matrix, (int)l->stride, 0, l->work, (int)width);
    memset(sums, 0, width * sizeof *sums);
    for (size_t k = 0; k < l->count; k++) {
        for (size_t f = 0; f < width; f++) {
            sums[f] += table[k * width + f] * l->work[k * width + f];
        }
    }
    for (size_t f = 0; f < width; f++) {
        sums[f] = scales[f] > 0 ? sums[f] / scales[f] : 0;
    }
}

static void gradient(void *context, const double *parameters, double *result) {
    tr_likelihood *l = context;
    const size_t inputs = l->covariance.inputs;
    const int count = (int)l->count;
    differentiate_by_covariances(l);
    quadratic_forms(l, l->matrix, TR_GP_DEGREE * inputs, l->anchors.features, l->covariance.effects,
                    l->slopes.effects);

    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, count, count, (int)inputs, 1, l->v,
                count, l->anchors.weighted, (int)inputs, 0, l->products, (int)l->stride);
    l->slopes.shape = (tr_gp_shape){0};
    for (size_t k = 0; k < l->count; k++) {
        double *column = l->products + k * l->stride;
        const double by_norm = tr_covariance_kernels_get()->differentiate(
            &l->covariance.shape, l->stride, l->anchors.norms[k], l->anchors.norms,
            l->matrix + k * l->stride, column, &l->slopes.shape);
        /* A norm is the point's product with itself, and enters both its row and its column. */
        column[k] += 2 * by_norm;
    }
    quadratic_forms(l, l->products, inputs, l->anchors.weighted, l->covariance.weights,
                    l->slopes.weights);
    tr_prior_gradient(parameters, &l->slopes, result);
}

tr_objective tr_likelihood_objective(tr_likelihood *likelihood) {
    return (tr_objective){tr_prior_size(likelihood->covariance.inputs), value, gradient,
                          likelihood};
}
