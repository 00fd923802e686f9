#include "surrogate/regression.h"

#include "core/error.h"
#include "core/memory.h"

#include <float.h>
#include <math.h>

/* Responses that differ by no more than this, relative to their size, differ by rounding. */
static const double CONSTANT_RANGE = 8 * DBL_EPSILON;
static const double NEGLIGIBLE_ERROR = 1e-22;
/* An error estimated from the design is far less precise than this. */
static const double LEAST_GAIN = 0.01;
/* A model with a larger error explains little, so the search has found nothing to stop at. */
static const double POOR_ERROR = 0.5;
/* Steps past the best one: an odd or even response gains only at every second degree. */
static const size_t PATIENCE = 2;

static tr_status check_data(const tr_training_set *data) {
    if (data->dimension == 0 || data->dimension > UINT32_MAX) {
        return TR_FAIL(TR_INVALID, "a surrogate cannot have %zu inputs", data->dimension);
    }
    if (data->count < TR_MIN_TRAINING_POINTS) {
        return TR_FAIL(TR_INVALID, "a surrogate needs at least %d finished runs, and has %zu",
                       TR_MIN_TRAINING_POINTS, data->count);
    }
    for (size_t k = 0; k < data->count; k++) {
        if (!isfinite(data->y[k])) {
            return TR_FAIL(TR_INVALID, "the response at point %zu is %g", k + 1, data->y[k]);
        }
    }
    for (size_t i = 0; i < data->dimension; i++) {
        if (data->bases[i] != TR_HERMITE && data->bases[i] != TR_LEGENDRE) {
            return TR_FAIL(TR_INVALID, "input %zu has the unknown basis %d", i + 1,
                           (int)data->bases[i]);
        }
        const double *u = data->u + i * data->count;
        for (size_t k = 0; k < data->count; k++) {
            if (!isfinite(u[k])) {
                return TR_FAIL(TR_INVALID, "input %zu of point %zu is %g in standard space", i + 1,
                               k + 1, u[k]);
            }
        }
    }
    return TR_OK;
}

/* The sample variance: Welford (1962). */
static double variance_of(size_t count, const double *values, double *mean) {
    double spread = 0;
    *mean = 0;
    for (size_t k = 0; k < count; k++) {
        const double deviation = values[k] - *mean;
        *mean += deviation / (double)(k + 1);
        spread += deviation * (values[k] - *mean);
    }
    return spread / (double)(count - 1);
}

static void scale_responses(tr_regression *regression) {
    const tr_training_set *data = regression->data;
    double lowest = data->y[0];
    double highest = data->y[0];
    for (size_t k = 1; k < data->count; k++) {
        lowest = fmin(lowest, data->y[k]);
        highest = fmax(highest, data->y[k]);
    }
    const double largest = fmax(-lowest, highest);
    regression->y_scale = regression->scale = largest > 0 ? ldexp(1, ilogb(largest)) : 1;
    for (size_t k = 0; k < data->count; k++) {
        regression->z[k] = data->y[k] / regression->y_scale;
    }
    const double variance = variance_of(data->count, regression->z, &regression->y_mean);
    regression->y_variance = highest - lowest > CONSTANT_RANGE * largest ? variance : 0;
    regression->z_variance = regression->y_variance;
    regression->one_sign = lowest > 0 || highest < 0;
}

tr_status tr_regression_init(tr_regression *regression, const tr_training_set *data) {
    *regression = (tr_regression){.data = data,
                                  .kernels = TR_KERNEL_SELECT(tr_fitting),
                                  .length = tr_row_length(data->count)};
    const tr_status status = check_data(data);
    if (status != TR_OK) {
        return status;
    }
    regression->x = TR_NEW_BLOCK(data->dimension, regression->length);
    regression->z = TR_NEW(double, regression->length);
    if (regression->x == NULL || regression->z == NULL) {
        return TR_FAIL_MEMORY();
    }
    const tr_evaluation_kernels *kernels = TR_KERNEL_SELECT(tr_evaluation);
    for (size_t i = 0; i < data->dimension; i++) {
        kernels->arguments(data->bases[i], data->count, data->u + i * data->count,
                           regression->x + i * regression->length);
    }
    scale_responses(regression);
    return TR_OK;
}

void tr_regression_clear(tr_regression *regression) {
    free(regression->x);
    free(regression->z);
}

void tr_regression_standardise(tr_regression *regression, double level) {
    const size_t count = regression->data->count;
    double mean = 0;
    const double deviation = sqrt(variance_of(count, regression->z, &mean));
    for (size_t k = 0; k < count; k++) {
        regression->z[k] = (regression->z[k] - mean) / deviation + level;
    }
    regression->offset += regression->scale * (mean - level * deviation);
    regression->scale *= deviation;
    regression->z_variance = 1;
}

void tr_regression_take_logarithm(tr_regression *regression, double level) {
    const tr_training_set *data = regression->data;
    /* Ratios keep the digits in which the responses differ, unless they are out of range. */
    regression->offset = log(regression->y_scale);
    for (size_t k = 0; k < data->count; k++) {
        const double ratio = fabs(data->y[k]) / regression->y_scale;
        regression->z[k] =
            isnormal(ratio) ? log(ratio) : log(fabs(data->y[k])) - regression->offset;
    }
    regression->scale = 1;
    regression->transform = data->y[0] > 0 ? TR_TRANSFORM_LOG : TR_TRANSFORM_NEGATIVE_LOG;
    tr_regression_standardise(regression, level);
}

double tr_regression_error(const tr_regression *regression, const double *residuals) {
    const tr_training_set *data = regression->data;
    double sum = 0;
    for (size_t k = 0; k < data->count; k++) {
        const double miss =
            regression->transform == TR_TRANSFORM_NONE
                ? residuals[k] * (regression->scale / regression->y_scale)
                : data->y[k] / regression->y_scale * expm1(-regression->scale * residuals[k]);
        sum += miss * miss;
    }
    return isnan(sum) ? HUGE_VAL : sum / (double)data->count / regression->y_variance;
}

tr_status tr_degrees_check(size_t min_degree, size_t max_degree) {
    if (min_degree < 1 || min_degree > max_degree || max_degree > TR_MAX_DEGREE) {
        return TR_FAIL(TR_INVALID, "the degrees %zu to %zu are not a range within 1 to %d",
                       min_degree, max_degree, TR_MAX_DEGREE);
    }
    return TR_OK;
}

bool tr_error_is_negligible(double error) {
    return error < NEGLIGIBLE_ERROR;
}

bool tr_error_is_better(double error, double simpler_error) {
    return error < (1 - LEAST_GAIN) * simpler_error && !tr_error_is_negligible(simpler_error);
}

tr_degree_search tr_degree_search_start(size_t first, size_t last) {
    return (tr_degree_search){.next = first, .last = last, .best = first, .error = HUGE_VAL};
}

size_t tr_degree_search_ahead(const tr_degree_search *search) {
    const bool poor = isfinite(search->error) && search->error > POOR_ERROR;
    const size_t reach = search->best + (poor ? 2 : 1) * PATIENCE;
    const size_t last = reach < search->last ? reach : search->last;
    return search->next > last || tr_error_is_negligible(search->error) ? 0
                                                                        : last - search->next + 1;
}

bool tr_degree_search_record(tr_degree_search *search, double error) {
    const bool better = tr_error_is_better(error, search->error);
    if (better) {
        search->best = search->next;
        search->error = error;
    }
    search->next++;
    return better;
}
