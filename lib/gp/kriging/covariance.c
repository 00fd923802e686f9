#include "gp/kriging/covariance.h"

#include "core/scratch.h"

#include <string.h>

size_t tr_covariance_size(size_t inputs) {
    return (TR_GP_DEGREE + 1 + TR_GP_MAX_RIDGES) * inputs;
}

tr_covariance tr_covariance_place(size_t inputs, size_t ridges, double *storage) {
    tr_covariance covariance = {.inputs = inputs, .ridges = ridges};
    covariance.effects = tr_carve(&storage, TR_GP_DEGREE * inputs);
    covariance.weights = tr_carve(&storage, inputs);
    covariance.directions = storage;
    return covariance;
}

double tr_metric_apply(tr_gp_metric metric, size_t inputs, const double *v, size_t stride,
                       double *weighted) {
    double norm = 0;
    for (size_t i = 0; i < inputs; i++) {
        weighted[i] = metric.weights[i] * v[i * stride];
        norm += weighted[i] * v[i * stride];
    }
    for (size_t ridge = 0; ridge < metric.ridges; ridge++) {
        const double *direction = metric.directions + ridge * inputs;
        double along = 0;
        for (size_t i = 0; i < inputs; i++) {
            along += direction[i] * v[i * stride];
        }
        for (size_t i = 0; i < inputs; i++) {
            weighted[i] += along * direction[i];
        }
        norm += along * along;
    }
    return norm;
}

size_t tr_strip_load(tr_strip *strip, size_t inputs, tr_gp_metric metric, size_t count,
                     const double *v, size_t first) {
    const size_t taken = tr_smaller(TR_STRIP, count - first);
    for (size_t i = 0; i < inputs; i++) {
        double *row = strip->features + i * TR_STRIP;
        memcpy(row, v + i * count + first, taken * sizeof *row);
        memset(row + taken, 0, (TR_STRIP - taken) * sizeof *row);
    }
    const tr_covariance_kernels *kernels = tr_covariance_kernels_get();
    kernels->expand(inputs, strip->features);
    kernels->sum_rows(inputs, metric.weights, true, strip->features, strip->norms);
    for (size_t ridge = 0; ridge < metric.ridges; ridge++) {
        double along[TR_STRIP];
        kernels->sum_rows(inputs, metric.directions + ridge * inputs, false, strip->features,
                          along);
        for (size_t k = 0; k < TR_STRIP; k++) {
            strip->norms[k] += along[k] * along[k];
        }
    }
    return taken;
}

void tr_strip_variances(const tr_strip *strip, const tr_covariance *covariance, double *variances) {
    const tr_gp_shape *shape = &covariance->shape;
    tr_covariance_kernels_get()->sum_rows(TR_GP_DEGREE * covariance->inputs, covariance->effects,
                                          true, strip->features, variances);
    for (size_t k = 0; k < TR_STRIP; k++) {
        const double s = strip->norms[k];
        const double variance = variances[k] + covariance->constant + shape->smooth + shape->rough +
                                s * s * (shape->quadratic + s * shape->cubic);
        variances[k] = variance * (1 + TR_JITTER) + covariance->nugget;
    }
}

size_t tr_anchors_size(size_t inputs, size_t count) {
    return tr_round_up(count, TR_STRIP) * ((TR_GP_DEGREE + 1) * inputs + 1);
}

tr_anchors tr_anchors_place(const tr_covariance *covariance, size_t count, const double *v,
                            tr_strip *strip, double *storage) {
    const size_t inputs = covariance->inputs;
    const size_t features = TR_GP_DEGREE * inputs;
    memset(storage, 0, tr_anchors_size(inputs, count) * sizeof *storage);
    tr_anchors anchors = {.count = count, .rows = tr_round_up(count, TR_ROW_GROUP)};
    anchors.features = tr_carve(&storage, anchors.rows * features);
    anchors.weighted = tr_carve(&storage, anchors.rows * inputs);
    anchors.norms = storage;
    for (size_t first = 0; first < count; first += TR_STRIP) {
        const size_t taken =
            tr_strip_load(strip, inputs, tr_covariance_metric(covariance), count, v, first);
        for (size_t k = 0; k < taken; k++) {
            for (size_t f = 0; f < features; f++) {
                anchors.features[(first + k) * features + f] =
                    covariance->effects[f] * strip->features[f * TR_STRIP + k];
            }
            anchors.norms[first + k] =
                tr_metric_apply(tr_covariance_metric(covariance), inputs, strip->features + k,
                                TR_STRIP, anchors.weighted + (first + k) * inputs);
        }
    }
    return anchors;
}

void tr_covariance_cross(const tr_covariance *covariance, const tr_anchors *anchors, size_t rows,
                         const tr_strip *strip, double *covariances, double *products) {
    const tr_covariance_kernels *kernels = tr_covariance_kernels_get();
    const size_t inputs = covariance->inputs;
    kernels->multiply(rows, TR_GP_DEGREE * inputs, false, anchors->features, strip->features,
                      covariances);
    kernels->multiply(rows, inputs, false, anchors->weighted, strip->features, products);
    kernels->add_shape(&covariance->shape, rows, anchors->norms, strip->norms, products,
                       covariances);
    const double constant = covariance->constant;
    for (size_t k = 0; k < rows * TR_STRIP; k++) {
        covariances[k] += constant;
    }
}

void tr_covariance_matrix(const tr_covariance *covariance, const tr_anchors *anchors,
                          const double *v, tr_strip *strip, double *workspace, size_t stride,
                          double *matrix) {
    for (size_t first = 0; first < anchors->count; first += TR_STRIP) {
        const size_t taken = tr_strip_load(
            strip, covariance->inputs, tr_covariance_metric(covariance), anchors->count, v, first);
        tr_covariance_cross(covariance, anchors, tr_round_up(first + taken, TR_ROW_GROUP), strip,
                            workspace, workspace + anchors->rows * TR_STRIP);
        for (size_t column = 0; column < first + taken; column++) {
            memcpy(matrix + column * stride + first, workspace + column * TR_STRIP,
                   taken * sizeof *matrix);
        }
        double variances[TR_STRIP];
        tr_strip_variances(strip, covariance, variances);
        for (size_t k = 0; k < taken; k++) {
            matrix[(first + k) * (stride + 1)] = variances[k];
        }
    }
}
