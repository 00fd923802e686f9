#include "gp/kriging/likelihood.h"

#include "core/scratch.h"
#include "gp/kriging/prior.h"

#include <cblas.h>
#include <lapacke.h>
#include <math.h>
#include <string.h>

static size_t workspace_size(size_t inputs, size_t stride) {
    return stride * tr_larger((size_t)2 * TR_STRIP, TR_GP_DEGREE * inputs);
}

size_t tr_likelihood_size(const tr_observations *observations) {
    const size_t inputs = observations->inputs;
    const size_t stride = tr_round_up(observations->count, TR_STRIP);
    return stride * (2 * stride + inputs + 2 * observations->columns) +
           workspace_size(inputs, stride) + tr_anchors_size(inputs, stride) +
           tr_strip_size(inputs) + 2 * tr_covariance_size(inputs) +
           tr_bounds_size(tr_observations_bounded(observations));
}

tr_likelihood tr_likelihood_place(const tr_observations *observations, size_t ridges,
                                  double *storage) {
    const size_t inputs = observations->inputs;
    const size_t count = observations->count;
    const size_t bounded = tr_observations_bounded(observations);
    const size_t stride = tr_round_up(count, TR_STRIP);
    memset(storage, 0, tr_likelihood_size(observations) * sizeof *storage);
    tr_likelihood l = {.count = count,
                       .stride = stride,
                       .columns = observations->columns,
                       .sides_only = tr_observations_tell_sides(observations),
                       .free_amplitude =
                           bounded > 0 && !observations->two_valued && !observations->branch};
    l.matrix = tr_carve(&storage, stride * stride);
    l.products = tr_carve(&storage, stride * stride);
    l.v = tr_carve(&storage, stride * inputs);
    l.z = tr_carve(&storage, l.columns * stride);
    l.solution = tr_carve(&storage, l.columns * stride);
    l.workspace = tr_carve(&storage, workspace_size(inputs, stride));
    l.anchor_storage = tr_carve(&storage, tr_anchors_size(inputs, count));
    l.strip.features = tr_carve(&storage, tr_strip_size(inputs));
    l.covariance =
        tr_covariance_place(inputs, ridges, tr_carve(&storage, tr_covariance_size(inputs)));
    l.bounds = tr_bounds_place(bounded, tr_carve(&storage, tr_bounds_size(bounded)));
    l.slopes = tr_covariance_place(inputs, ridges, storage);
    return l;
}

/* Applies the inverse of the factor, or of its transpose, to each column of the solution. */
static void solve(tr_likelihood *l, enum CBLAS_TRANSPOSE transpose) {
    const int count = (int)l->count;
    const int stride = (int)l->stride;
    if (l->columns == 1) {
        cblas_dtrsv(CblasColMajor, CblasLower, transpose, CblasNonUnit, count, l->matrix, stride,
                    l->solution, 1);
    } else {
        cblas_dtrsm(CblasColMajor, CblasLeft, CblasLower, transpose, CblasNonUnit, count,
                    (int)l->columns, 1, l->matrix, stride, l->solution, stride);
    }
}

/* The part of the cost that the whitened values make. Several columns are scaled so that the sum of
 * their outer products takes the place of a single one's in the gradient. */
static double misfit_cost(tr_likelihood *l) {
    const int count = (int)l->count;
    if (l->columns == 1) {
        return cblas_ddot(count, l->solution, 1, l->solution, 1) / 2;
    }
    double cost = 0;
    for (size_t column = 0; column < l->columns; column++) {
        double *whitened = l->solution + column * l->stride;
        const double variance = cblas_ddot(count, whitened, 1, whitened, 1) / count;
        cblas_dscal(count, 1 / sqrt(variance * (double)l->columns), whitened, 1);
        cost += count * (1 + log(variance)) / 2;
    }
    return cost / (double)l->columns;
}

static double value(void *context, const double *parameters) {
    tr_likelihood *l = context;
    tr_prior_unpack(parameters, &l->covariance);
    l->anchors = tr_anchors_place(&l->covariance, l->count, l->v, &l->strip, l->anchor_storage);
    tr_covariance_matrix(&l->covariance, &l->anchors, l->v, &l->strip, l->workspace, l->stride,
                         l->matrix);
    double cost =
        tr_bounds_factorise(&l->bounds, l->count, l->stride, l->matrix, l->z, l->solution);
    if (!isfinite(cost)) {
        return INFINITY;
    }
    memcpy(l->solution, l->z, l->columns * l->stride * sizeof *l->z);
    solve(l, CblasNoTrans);
    cost += misfit_cost(l) +
            tr_prior_cost(l->covariance.inputs, l->covariance.ridges, l->sides_only, parameters);
    for (size_t k = 0; k < l->count; k++) {
        cost += log(l->matrix[k * (l->stride + 1)]);
    }
    return isfinite(cost) ? cost : (double)INFINITY;
}

/* Replaces the factor by the whole matrix (K^-1 - a a^T) / 2, with a = K^-1 z: the derivative of
 * the cost by each covariance. */
static void differentiate_by_covariances(tr_likelihood *l) {
    const int count = (int)l->count;
    const size_t stride = l->stride;
    solve(l, CblasTrans);
    LAPACKE_dpotri_work(LAPACK_COL_MAJOR, 'L', count, l->matrix, (int)stride);
    cblas_dsyrk(CblasColMajor, CblasLower, CblasNoTrans, count, (int)l->columns, -0.5, l->solution,
                (int)stride, 0.5, l->matrix, (int)stride);
    l->slopes.nugget = l->slopes.constant = 0;
    for (size_t column = 0; column < l->count; column++) {
        double sum = l->matrix[column * (stride + 1)];
        for (size_t row = column + 1; row < l->count; row++) {
            l->matrix[row * stride + column] = l->matrix[column * stride + row];
            sum += 2 * l->matrix[column * stride + row];
        }
        l->slopes.constant += l->covariance.constant * sum;
        l->slopes.nugget += l->covariance.nugget * l->matrix[column * (stride + 1)];
        l->matrix[column * (stride + 1)] *= 1 + TR_JITTER;
    }
}

/* The anchors hold each feature f times its variance e, and the slope is e f^T matrix f. */
static void differentiate_by_effects(tr_likelihood *l) {
    const size_t width = TR_GP_DEGREE * l->covariance.inputs;
    const double *table = l->anchors.features;
    double *slopes = l->slopes.effects;
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, (int)width, (int)l->count, (int)l->count,
                1, table, (int)width, l->matrix, (int)l->stride, 0, l->workspace, (int)width);
    memset(slopes, 0, width * sizeof *slopes);
    for (size_t k = 0; k < l->count; k++) {
        for (size_t f = 0; f < width; f++) {
            slopes[f] += table[k * width + f] * l->workspace[k * width + f];
        }
    }
    for (size_t f = 0; f < width; f++) {
        slopes[f] = l->covariance.effects[f] > 0 ? slopes[f] / l->covariance.effects[f] : 0;
    }
}

/* With P the derivatives by the inner products, that by the metric's matrix is v^T P v. Leaves
 * P v in `workspace`. */
static void differentiate_by_metric(tr_likelihood *l) {
    const size_t inputs = l->covariance.inputs;
    const int count = (int)l->count;
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, count, (int)inputs, count, 1,
                l->products, (int)l->stride, l->v, count, 0, l->workspace, count);
    for (size_t i = 0; i < inputs; i++) {
        l->slopes.weights[i] =
            l->covariance.weights[i] *
            cblas_ddot(count, l->v + i * l->count, 1, l->workspace + i * l->count, 1);
    }
    for (size_t ridge = 0; ridge < l->covariance.ridges; ridge++) {
        cblas_dgemv(CblasColMajor, CblasNoTrans, count, (int)inputs, 1, l->v, count,
                    l->covariance.directions + ridge * inputs, 1, 0, l->solution, 1);
        cblas_dgemv(CblasColMajor, CblasTrans, count, (int)inputs, 2, l->workspace, count,
                    l->solution, 1, 0, l->slopes.directions + ridge * inputs, 1);
    }
}

static void gradient(void *context, const double *parameters, double *result) {
    tr_likelihood *l = context;
    const size_t inputs = l->covariance.inputs;
    const int count = (int)l->count;
    differentiate_by_covariances(l);
    differentiate_by_effects(l);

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
    differentiate_by_metric(l);
    tr_prior_gradient(parameters, &l->slopes, l->free_amplitude, l->sides_only, result);
}

tr_objective tr_likelihood_objective(tr_likelihood *likelihood) {
    return (tr_objective){
        tr_prior_size(likelihood->covariance.inputs, likelihood->covariance.ridges), value,
        gradient, likelihood};
}

void tr_likelihood_find_ridge(tr_likelihood *likelihood, double *direction) {
    tr_likelihood *l = likelihood;
    const int inputs = (int)l->covariance.inputs;
    const int count = (int)l->count;
    cblas_dgemm(CblasColMajor, CblasTrans, CblasNoTrans, inputs, inputs, count, 1, l->v, count,
                l->workspace, count, 0, l->products, inputs);
    /* The first eigenvector is that of the lowest eigenvalue. If it fails, any direction will do.
     */
    LAPACKE_dsyev_work(LAPACK_COL_MAJOR, 'V', 'L', inputs, l->products, inputs, direction,
                       l->workspace, count);
    const double length = sqrt(cblas_dasum(inputs, l->covariance.weights, 1) / sqrt(inputs));
    for (int i = 0; i < inputs; i++) {
        direction[i] = length * l->products[i];
    }
}
