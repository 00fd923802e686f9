/* What a regression predicts, and with what error. */
#include "gp/kriging/kriging.h"

#include <cblas.h>
#include <math.h>
#include <string.h>

/* The work of a covariance's roots and exponentials, in multiplications. */
static const double SHAPE_COST = 60;

/* covariances, whitened: rows x TR_STRIP. scaled: TR_STRIP, one more row of the whitened. */
static void whiten(const tr_kriging *r, const tr_strip *strip, double *covariances,
                   double *whitened, double *scaled) {
    const size_t rows = r->anchors.rows;
    tr_covariance_cross(&r->covariance, &r->anchors, rows, strip, covariances, whitened);
    tr_covariance_kernels_get()->multiply(rows, rows, true, r->whitener, covariances, whitened);
    memset(scaled, 0, TR_STRIP * sizeof *scaled);
    if (r->scaling != NULL) {
        tr_covariance_kernels_get()->sum_rows(rows, r->scaling, false, covariances, scaled);
    }
}

/* Both variances include the nugget. Rounding may not take the jitter's share of the prior one. */
static double error_variance(const tr_kriging *r, bool nugget, double prior, double posterior) {
    const double smooth = fmax(posterior - r->covariance.nugget, TR_JITTER * prior);
    return smooth + (nugget ? r->covariance.nugget : 0);
}

double tr_kriging_cost(const tr_kriging *regression, size_t columns) {
    const double rows = (double)regression->anchors.rows;
    const size_t features = (TR_GP_DEGREE + 1) * regression->covariance.inputs;
    return rows * (rows / 2 + (double)(features + columns) + SHAPE_COST);
}

size_t tr_kriging_prediction_size(const tr_kriging *regression, size_t count) {
    const size_t inputs = regression->covariance.inputs;
    return tr_strip_size(inputs) + 2 * regression->anchors.rows * TR_STRIP + inputs * count;
}

/* Writes the first `taken` points of a strip into each row of `means`, `stride` apart. */
static void find_means(const tr_kriging *r, tr_prediction prediction, const double *covariances,
                       size_t taken, size_t stride, double *means) {
    const tr_covariance_kernels *kernels = tr_covariance_kernels_get();
    const size_t rows = r->anchors.rows;
    double sums[TR_ROW_GROUP * TR_STRIP];
    for (size_t done = 0; done < prediction.count;) {
        const double *coefficients = r->coefficients + (prediction.first + done) * rows;
        const size_t group = prediction.count - done >= TR_ROW_GROUP ? TR_ROW_GROUP : 1;
        if (group == 1) {
            kernels->sum_rows(rows, coefficients, false, covariances, sums);
        } else {
            kernels->multiply(group, rows, false, coefficients, covariances, sums);
        }
        for (size_t row = 0; row < group; row++, done++) {
            memcpy(means + done * stride, sums + row * TR_STRIP, taken * sizeof *means);
        }
    }
}

void tr_kriging_predict(const tr_kriging *regression, tr_prediction prediction, size_t count,
                        const double *u, double *workspace, double *means, double *deviations) {
    const tr_covariance *covariance = &regression->covariance;
    const size_t rows = regression->anchors.rows;
    tr_strip strip = {.features = tr_carve(&workspace, tr_strip_size(covariance->inputs))};
    double *covariances = tr_carve(&workspace, rows * TR_STRIP);
    double *whitened = tr_carve(&workspace, rows * TR_STRIP);
    double *v = workspace;
    tr_coordinates_map(regression->hypothesis.coordinates, count, u, v);
    for (size_t first = 0; first < count; first += TR_STRIP) {
        double explained[TR_STRIP];
        double scaled[TR_STRIP];
        double priors[TR_STRIP];
        const size_t taken = tr_strip_load(&strip, covariance->inputs,
                                           tr_covariance_metric(covariance), count, v, first);
        whiten(regression, &strip, covariances, whitened, scaled);
        find_means(regression, prediction, covariances, taken, count, means + first);
        tr_covariance_kernels_get()->sum_rows(rows, NULL, true, whitened, explained);
        tr_strip_variances(&strip, covariance, priors);
        for (size_t k = 0; k < taken; k++) {
            deviations[first + k] =
                sqrt(error_variance(regression, prediction.nugget, priors[k],
                                    priors[k] - explained[k] - scaled[k] * scaled[k]));
        }
    }
}

static size_t cross_size(const tr_kriging *r, size_t padded) {
    return 2 * tr_larger(r->anchors.rows, padded) * TR_STRIP;
}

size_t tr_kriging_correlation_size(const tr_kriging *regression, size_t count) {
    const size_t inputs = regression->covariance.inputs;
    const size_t padded = tr_round_up(count, TR_STRIP);
    return tr_strip_size(inputs) + cross_size(regression, padded) + tr_anchors_size(inputs, count) +
           padded * (inputs + regression->anchors.rows + padded + 2);
}

void tr_kriging_correlate(const tr_kriging *regression, bool nugget, size_t count, const double *u,
                          const double *loadings, double *workspace, double *correlations) {
    const tr_covariance *covariance = &regression->covariance;
    const size_t inputs = covariance->inputs;
    const size_t rows = regression->anchors.rows;
    const size_t padded = tr_round_up(count, TR_STRIP);
    tr_strip strip = {.features = tr_carve(&workspace, tr_strip_size(inputs))};
    double *cross = tr_carve(&workspace, cross_size(regression, padded));
    double *v = tr_carve(&workspace, padded * inputs);
    double *whitened = tr_carve(&workspace, padded * rows);
    double *matrix = tr_carve(&workspace, padded * padded);
    double *scaled = tr_carve(&workspace, padded);
    double *factors = tr_carve(&workspace, padded);

    tr_coordinates_map(regression->hypothesis.coordinates, count, u, v);
    const tr_anchors points = tr_anchors_place(covariance, count, v, &strip, workspace);
    tr_covariance_matrix(covariance, &points, v, &strip, cross, count, matrix);
    cblas_dcopy((int)count, matrix, (int)count + 1, factors, 1);
    for (size_t first = 0; first < count; first += TR_STRIP) {
        tr_strip_load(&strip, inputs, tr_covariance_metric(covariance), count, v, first);
        whiten(regression, &strip, cross, whitened + first * rows, scaled + first);
        /* Stores the strip point by point, as BLAS wants it. */
        memcpy(cross, whitened + first * rows, rows * TR_STRIP * sizeof *cross);
        for (size_t k = 0; k < TR_STRIP; k++) {
            tr_copy_point(rows, cross + k, TR_STRIP, whitened + (first + k) * rows, 1);
        }
    }
    cblas_dsyrk(CblasColMajor, CblasLower, CblasTrans, (int)count, (int)rows, -1, whitened,
                (int)rows, 1, matrix, (int)count);
    cblas_dsyr(CblasColMajor, CblasLower, (int)count, -1, scaled, 1, matrix, (int)count);
    for (size_t k = 0; k < count; k++) {
        double *variance = matrix + k * (count + 1);
        *variance = error_variance(regression, nugget, factors[k], *variance);
        factors[k] = loadings[k] / sqrt(*variance);
    }
    for (size_t column = 0; column < count; column++) {
        for (size_t row = column; row < count; row++) {
            correlations[column * count + row] +=
                factors[row] * factors[column] * matrix[column * count + row];
        }
    }
}
