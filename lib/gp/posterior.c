/* What a process predicts, and how far that can be trusted. */
#include "gp/process.h"

#include <cblas.h>
#include <math.h>
#include <string.h>

/* Before any prediction has been checked, deviations are doubted by this factor. */
static const double FIRST_WIDENING = 2;
/* In deviations: one discovery, such as a kink, must not widen everything for ever. */
static const double LARGEST_SURPRISE = 8;
/* Surprises fade over this many runs, or this fraction of all the runs. */
static const double SHORTEST_MEMORY = 10;
static const double MEMORY_FRACTION = 0.2;

static double widening_of(const tr_process *process) {
    const double mean_square =
        (FIRST_WIDENING * FIRST_WIDENING + process->surprise_sum) / (1 + process->surprise_weight);
    return sqrt(fmax(1, mean_square));
}

tr_status tr_process_score(tr_process *process, const double *u, double y, double weight,
                           tr_scratch *scratch) {
    double mean = 0;
    double deviation = 0;
    const tr_status status = tr_process_predict(process, 1, u, scratch, &mean, &deviation);
    if (status != TR_OK || process->constant) {
        return status;
    }
    const double error = fabs(tr_warp_apply(&process->hypothesis.warp, y) - mean);
    const double surprise = fmin(LARGEST_SURPRISE, widening_of(process) * error / deviation);
    const double memory = fmax(SHORTEST_MEMORY, MEMORY_FRACTION * (double)process->anchors.count);
    const double kept = 1 - weight / memory;
    process->surprise_sum = kept * process->surprise_sum + weight * surprise * surprise;
    process->surprise_weight = kept * process->surprise_weight + weight;
    return TR_OK;
}

/* covariances, whitened: rows x TR_STRIP. */
static void whiten(const tr_process *p, const tr_strip *strip, double *covariances,
                   double *whitened) {
    const size_t rows = p->anchors.rows;
    tr_covariance_cross(&p->covariance, &p->anchors, rows, strip, covariances, whitened);
    tr_covariance_kernels_get()->multiply(rows, rows, true, p->whitener, covariances, whitened);
}

/* What rounding may not take from a prior variance. */
static double least_variance(const tr_process *p, double prior) {
    return p->covariance.nugget + TR_JITTER * prior;
}

tr_status tr_process_predict(const tr_process *process, size_t count, const double *u,
                             tr_scratch *scratch, double *means, double *deviations) {
    const size_t inputs = process->covariance.inputs;
    const size_t rows = process->anchors.rows;
    const tr_status status =
        tr_scratch_reserve(scratch, tr_strip_size(inputs) + 2 * rows * TR_STRIP + inputs * count);
    if (status != TR_OK) {
        return status;
    }
    const tr_covariance_kernels *kernels = tr_covariance_kernels_get();
    const double widening = process->constant ? 0 : widening_of(process);
    double *v = scratch->values;
    tr_strip strip = {.features = tr_carve(&v, tr_strip_size(inputs))};
    double *covariances = tr_carve(&v, rows * TR_STRIP);
    double *whitened = tr_carve(&v, rows * TR_STRIP);
    tr_coordinates_map(process->hypothesis.coordinates, count, u, v);
    for (size_t first = 0; first < count; first += TR_STRIP) {
        double sums[TR_STRIP];
        double priors[TR_STRIP];
        const size_t taken = tr_strip_load(
            &strip, inputs, tr_covariance_metric(&process->covariance), count, v, first);
        whiten(process, &strip, covariances, whitened);
        kernels->sum_rows(rows, process->coefficients, false, covariances, sums);
        memcpy(means + first, sums, taken * sizeof *means);
        kernels->sum_rows(rows, NULL, true, whitened, sums);
        tr_strip_variances(&strip, &process->covariance, priors);
        for (size_t k = 0; k < taken; k++) {
            deviations[first + k] =
                widening * sqrt(fmax(priors[k] - sums[k], least_variance(process, priors[k])));
        }
    }
    return TR_OK;
}

tr_status tr_process_correlate(const tr_process *process, size_t count, const double *u,
                               const double *loadings, tr_scratch *scratch, double *correlations) {
    const size_t inputs = process->covariance.inputs;
    const size_t rows = process->anchors.rows;
    const size_t padded = tr_round_up(count, TR_STRIP);
    const size_t work_size = 2 * tr_larger(rows, padded) * TR_STRIP;
    const tr_status status = tr_scratch_reserve(scratch, tr_strip_size(inputs) + work_size +
                                                             tr_anchors_size(inputs, count) +
                                                             padded * (inputs + rows + padded + 1));
    if (status != TR_OK) {
        return status;
    }
    double *rest = scratch->values;
    tr_strip strip = {.features = tr_carve(&rest, tr_strip_size(inputs))};
    double *work = tr_carve(&rest, work_size);
    double *v = tr_carve(&rest, padded * inputs);
    double *whitened = tr_carve(&rest, padded * rows);
    double *matrix = tr_carve(&rest, padded * padded);
    double *factors = tr_carve(&rest, padded);

    tr_coordinates_map(process->hypothesis.coordinates, count, u, v);
    const tr_anchors points = tr_anchors_place(&process->covariance, count, v, &strip, rest);
    tr_covariance_matrix(&process->covariance, &points, v, &strip, work, count, matrix);
    for (size_t k = 0; k < count; k++) {
        factors[k] = least_variance(process, matrix[k * (count + 1)]);
    }
    for (size_t first = 0; first < count; first += TR_STRIP) {
        tr_strip_load(&strip, inputs, tr_covariance_metric(&process->covariance), count, v, first);
        whiten(process, &strip, work, whitened + first * rows);
        /* Stores the strip point by point, as BLAS wants it. */
        memcpy(work, whitened + first * rows, rows * TR_STRIP * sizeof *work);
        for (size_t k = 0; k < TR_STRIP; k++) {
            tr_copy_point(rows, work + k, TR_STRIP, whitened + (first + k) * rows, 1);
        }
    }
    cblas_dsyrk(CblasColMajor, CblasLower, CblasTrans, (int)count, (int)rows, -1, whitened,
                (int)rows, 1, matrix, (int)count);
    for (size_t k = 0; k < count; k++) {
        matrix[k * (count + 1)] = fmax(matrix[k * (count + 1)], factors[k]);
        factors[k] = loadings[k] / sqrt(matrix[k * (count + 1)]);
    }
    for (size_t column = 0; column < count; column++) {
        for (size_t row = column; row < count; row++) {
            correlations[column * count + row] +=
                factors[row] * factors[column] * matrix[column * count + row];
        }
    }
    return TR_OK;
}

tr_process_traits tr_process_describe(const tr_process *process) {
    const double rows = (double)process->anchors.rows;
    const double inputs = (double)process->covariance.inputs;
    return (tr_process_traits){.constant = process->constant,
                               .cost = rows * (rows / 2 + (TR_GP_DEGREE + 1) * inputs + 60)};
}

double tr_process_scale(const tr_process *process, tr_gp_level level) {
    return tr_warp_apply(&process->hypothesis.warp, level.y);
}

double tr_process_value(const tr_process *process, double z) {
    return tr_warp_invert(&process->hypothesis.warp, z);
}

tr_status tr_process_forecast(const tr_process *process, const tr_query *query, tr_scratch *scratch,
                              double *means, double *deviations) {
    return tr_process_predict(process, query->count, query->u, scratch, means, deviations);
}

tr_status tr_process_correlations(const tr_process *process, const tr_query *query,
                                  const double *loadings, tr_scratch *scratch,
                                  double *correlations) {
    return tr_process_correlate(process, query->count, query->u, loadings, scratch, correlations);
}

tr_status tr_process_elements(const tr_process *process, size_t count, const double *u,
                              tr_scratch *scratch, double *y) {
    (void)process, (void)count, (void)u, (void)scratch;
    y[0] = NAN;
    return TR_FAIL(TR_INVALID, "the output is not learned as a series");
}
