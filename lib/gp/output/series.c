#include "gp/output/series.h"

#include <cblas.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <string.h>

/* The extreme's deviation reaches the element that is the most extreme at this many of its own. */
static const double REACH = 2;
/* An element that varies by less than this share of its size is constant. */
static const double LEAST_VARIATION = 1e-14;

void tr_series_clear(tr_series_fit *series) {
    tr_kriging_clear(&series->regression);
    free(series->constants);
    *series = (tr_series_fit){0};
}

/* Every extreme is the largest of these values, or for a minimum its negative. */
static double oriented(tr_take take, double z) {
    return take == TR_TAKE_ABSMAX ? fabs(z) : take == TR_TAKE_MIN ? -z : z;
}

static double sign_of(tr_take take) {
    return take == TR_TAKE_MIN ? -1 : 1;
}

static size_t columns_of(const tr_series_fit *series) {
    return series->regression.observations.columns;
}

/* A column's z, times `factor`, plus `shift`, is on the series' scale. */
static void rescaling(const tr_series_fit *series, size_t column, double *shift, double *factor) {
    const tr_gp_warp *warp = &series->regression.columns[column].warp;
    *shift = warp->offset / series->warp.scale;
    *factor = warp->scale / series->warp.scale;
}

/* Marks the constants and gathers the other elements in y. Returns how many those are, or 0. */
static size_t gather_elements(const tr_responses *responses, double *constants, double *y) {
    const size_t count = responses->count;
    size_t columns = 0;
    for (size_t element = 0; element < responses->length; element++) {
        const double *values = responses->elements + element * count;
        double low = 0;
        double high = 0;
        gsl_stats_minmax(&low, &high, values, 1, count);
        if (!isfinite(high - low)) {
            return 0;
        }
        constants[element] = high - low > LEAST_VARIATION * fabs(high) ? (double)NAN : low;
        if (isnan(constants[element])) {
            memcpy(y + columns++ * count, values, count * sizeof *y);
        }
    }
    return columns;
}

static double left_out_extreme(const tr_series_fit *series, size_t run, double *observed) {
    const tr_kriging *r = &series->regression;
    double predicted = *observed = series->constant;
    for (size_t column = 0; column < columns_of(series); column++) {
        double shift = 0;
        double factor = 0;
        rescaling(series, column, &shift, &factor);
        predicted = fmax(predicted, oriented(series->take,
                                             shift + factor * tr_kriging_left_out(r, column, run)));
        *observed =
            fmax(*observed,
                 oriented(series->take, shift + factor * r->z[column * r->anchors.rows + run]));
    }
    *observed *= sign_of(series->take);
    return sign_of(series->take) * predicted;
}

/* workspace: count. */
static void find_scale_and_errors(tr_series_fit *series, const tr_responses *responses,
                                  double *workspace) {
    series->warp = series->regression.columns[0].warp;
    tr_warp_standardise(&series->warp, &(tr_observations){.count = responses->count}, responses->y,
                        workspace);
    series->warp.offset = 0;
    series->constant = -INFINITY;
    for (size_t element = 0; element < series->length; element++) {
        series->constant =
            fmax(series->constant,
                 oriented(series->take, tr_warp_apply(&series->warp, series->constants[element])));
    }
    const size_t count = series->regression.observations.count;
    double misfit = 0;
    double error = 0;
    for (size_t run = 0; run < count; run++) {
        double observed = 0;
        const double predicted = left_out_extreme(series, run, &observed);
        misfit = hypot(misfit, predicted - observed);
        error = hypot(error, tr_warp_invert(&series->warp, predicted) -
                                 tr_warp_invert(&series->warp, observed));
    }
    const double variance =
        gsl_stats_tss(responses->y, 1, responses->count) / (double)responses->count;
    series->misfit = misfit / sqrt((double)count);
    series->error = variance > 0 ? error * error / (double)count / variance : 0;
}

tr_status tr_series_update(tr_series_fit *series, const tr_atlas *atlas, const tr_gp_runs *runs) {
    const tr_responses *responses = &runs->responses;
    free(series->constants);
    series->constants = TR_NEW(double, responses->length);
    series->length = 0;
    series->take = responses->take;
    double *y = TR_NEW_BLOCK(responses->length, responses->count);
    tr_gp_warp *logarithms = TR_NEW(tr_gp_warp, responses->length);
    tr_status status =
        series->constants == NULL || y == NULL || logarithms == NULL ? TR_FAIL_MEMORY() : TR_OK;
    const size_t columns = status == TR_OK ? gather_elements(responses, series->constants, y) : 0;
    if (columns > 1) {
        logarithms[0] =
            tr_warp_logarithm(columns * responses->count, y, responses->lowest_threshold,
                              responses->highest_threshold);
        for (size_t column = 1; column < columns; column++) {
            logarithms[column] = logarithms[0];
        }
        const tr_observations observations = {.inputs = runs->inputs,
                                              .count = responses->count,
                                              .u = runs->u,
                                              .columns = columns,
                                              .y = y,
                                              .logarithms = logarithms,
                                              .same_warp = true};
        status = tr_kriging_update(&series->regression, atlas, &observations, true);
        if (status == TR_OK) {
            series->length = responses->length;
            find_scale_and_errors(series, responses, y);
        }
    }
    free(y);
    free(logarithms);
    return status;
}

size_t tr_series_forecast_size(const tr_series_fit *series, size_t count) {
    return (columns_of(series) + 2) * count +
           tr_kriging_prediction_size(&series->regression, count);
}

size_t tr_series_correlation_size(const tr_series_fit *series, size_t count) {
    return (count + 4) * count + tr_larger(tr_series_forecast_size(series, count),
                                           tr_kriging_correlation_size(&series->regression, count));
}

/* The elements on the series' scale, and their common deviations, both in `workspace`. */
static double *predict(const tr_series_fit *series, size_t count, const double *u,
                       double *workspace, double **deviations) {
    double *z = tr_carve(&workspace, columns_of(series) * count);
    *deviations = tr_carve(&workspace, count);
    tr_kriging_predict(&series->regression, (tr_prediction){0, columns_of(series), true}, count, u,
                       workspace, z, *deviations);
    for (size_t column = 0; column < columns_of(series); column++) {
        double shift = 0;
        double factor = 0;
        rescaling(series, column, &shift, &factor);
        for (size_t k = column * count; k < (column + 1) * count; k++) {
            z[k] = shift + factor * z[k];
        }
    }
    return z;
}

static double amplitude_of(const tr_series_fit *series, size_t column) {
    const tr_column *c = &series->regression.columns[column];
    return c->amplitude * c->warp.scale / series->warp.scale;
}

/* leaders: for each point, the column that its deviation comes from, plus 1, with the sign by which
 * that column enters; 0 where a constant leads. */
static void find_extremes(const tr_series_fit *series, size_t count, const double *u,
                          double widening, double *workspace, double *means, double *deviations,
                          double *leaders) {
    double *common = NULL;
    const double *z = predict(series, count, u, workspace, &common);
    for (size_t k = 0; k < count; k++) {
        means[k] = deviations[k] = series->constant;
        leaders[k] = 0;
    }
    for (size_t column = 0; column < columns_of(series); column++, z += count) {
        const double reach = REACH * widening * amplitude_of(series, column);
        const double number = (double)(column + 1);
        for (size_t k = 0; k < count; k++) {
            const double value = oriented(series->take, z[k]);
            const double farthest = value + reach * common[k];
            means[k] = value > means[k] ? value : means[k];
            if (farthest > deviations[k]) {
                deviations[k] = farthest;
                leaders[k] = series->take == TR_TAKE_ABSMAX && z[k] < 0 ? -number : number;
            }
        }
    }
    for (size_t k = 0; k < count; k++) {
        deviations[k] = (deviations[k] - means[k]) / REACH;
        means[k] *= sign_of(series->take);
    }
}

void tr_series_forecast(const tr_series_fit *series, size_t count, const double *u,
                        double *workspace, double *means, double *deviations) {
    find_extremes(series, count, u, tr_calibration_widening(&series->calibration),
                  workspace + count, means, deviations, workspace);
}

/* That of two columns' errors at one point, which is that of their whitened values. */
static double leader_correlation(const tr_kriging *r, double a, double b) {
    if (a == 0 || b == 0) {
        return 0;
    }
    const size_t first = (size_t)fabs(a) - 1;
    const size_t second = (size_t)fabs(b) - 1;
    const double product = cblas_ddot((int)r->anchors.count, r->z + first * r->anchors.rows, 1,
                                      r->coefficients + second * r->anchors.rows, 1);
    const double scale =
        (double)r->anchors.count * r->columns[first].amplitude * r->columns[second].amplitude;
    return copysign(1, a * b) * (first == second ? 1 : fmax(-1, fmin(1, product / scale)));
}

void tr_series_correlate(const tr_series_fit *series, size_t count, const double *u,
                         const double *loadings, double *workspace, double *correlations) {
    double *common =
        memset(tr_carve(&workspace, count * count), 0, count * count * sizeof *workspace);
    double *leaders = tr_carve(&workspace, count);
    double *means = tr_carve(&workspace, count);
    double *deviations = tr_carve(&workspace, count);
    find_extremes(series, count, u, tr_calibration_widening(&series->calibration), workspace, means,
                  deviations, leaders);
    tr_kriging_correlate(&series->regression, true, count, u, loadings, workspace, common);
    for (size_t column = 0; column < count; column++) {
        for (size_t row = column; row < count; row++) {
            correlations[column * count + row] +=
                common[column * count + row] *
                leader_correlation(&series->regression, leaders[column], leaders[row]);
        }
    }
}

void tr_series_elements(const tr_series_fit *series, size_t count, const double *u,
                        double *workspace, double *y) {
    double *deviations = NULL;
    const double *z = predict(series, count, u, workspace, &deviations);
    for (size_t element = 0; element < series->length; element++) {
        const double constant = series->constants[element];
        for (size_t k = 0; k < count; k++) {
            *y++ = isnan(constant) ? tr_warp_invert(&series->warp, *z++) : constant;
        }
    }
}

void tr_series_score(tr_series_fit *series, const double *u, double y, double weight,
                     double *workspace) {
    const double z = tr_warp_apply(&series->warp, y);
    tr_outcome outcome = {.spread = 1, .low = z, .high = z};
    double leader = 0;
    find_extremes(series, 1, u, 1, workspace, &outcome.mean, &outcome.deviation, &leader);
    if (outcome.deviation > 0) {
        tr_calibration_add(&series->calibration, &outcome, weight,
                           series->regression.anchors.count);
    }
}

tr_status tr_series_export(const tr_series_fit *series, tr_gp **gp) {
    const tr_kriging *r = &series->regression;
    const size_t features = TR_GP_DEGREE * r->observations.inputs;
    const size_t width = 1 + features + r->anchors.count;
    double *rows = TR_NEW_BLOCK(series->length, width);
    if (rows == NULL) {
        return TR_FAIL_MEMORY();
    }
    tr_gp_parts parts = {0};
    for (size_t element = 0, column = 0; element < series->length; element++) {
        double *row = rows + element * width;
        row[0] = tr_warp_apply(&series->warp, series->constants[element]);
        if (isnan(series->constants[element])) {
            double shift = 0;
            double factor = 0;
            rescaling(series, column, &shift, &factor);
            parts = tr_kriging_parts(r, column++, row + 1);
            row[0] = parts.constant;
            memcpy(row + 1 + features, parts.coefficients, parts.count * sizeof *row);
            cblas_dscal((int)width, factor, row, 1);
            parts.constant = row[0] += shift;
            parts.coefficients = row + 1 + features;
        }
    }
    parts.warp = series->warp;
    parts.error = series->error;
    tr_status status = tr_gp_create(&parts, r->hypothesis.coordinates->joint, gp);
    status = status == TR_OK ? tr_gp_set_series(*gp, series->take, series->length, rows) : status;
    free(rows);
    return status;
}
