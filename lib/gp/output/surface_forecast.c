/* What a surface predicts, and how far that can be trusted. */
#include "gp/output/surface.h"

#include <string.h>

/* For correlations at points whose noise is not drawn, it is taken as that which reaches the level,
 * up to so many deviations; without a level, as a draw that is typical at failure. */
static const double FARTHEST_DRAW = 4;
static const double TYPICAL_DRAW = 2;

static double amplitude_of(const tr_surface *surface) {
    return tr_surface_regression(surface)->columns[surface->column].amplitude;
}

double tr_surface_widening(const tr_surface *surface) {
    return amplitude_of(surface) * tr_calibration_widening(&surface->calibration);
}

size_t tr_surface_forecast_size(const tr_surface *surface, size_t count) {
    return tr_kriging_prediction_size(tr_surface_regression(surface), count);
}

size_t tr_surface_correlation_size(const tr_surface *surface, size_t count) {
    return 2 * count + tr_kriging_correlation_size(tr_surface_regression(surface), count);
}

static void predict(const tr_surface *surface, size_t count, const double *u, bool nugget,
                    double *workspace, double *means, double *deviations) {
    tr_kriging_predict(tr_surface_regression(surface), (tr_prediction){surface->column, 1, nugget},
                       count, u, workspace, means, deviations);
}

static bool is_noisy(const tr_surface *surface) {
    return surface->noise.size > 0;
}

void tr_surface_forecast(const tr_surface *surface, const tr_query *query, double *workspace,
                         double *means, double *deviations) {
    if (surface->ties.constant) {
        memset(means, 0, query->count * sizeof *means);
        memset(deviations, 0, query->count * sizeof *deviations);
        return;
    }
    predict(surface, query->count, query->u, !is_noisy(surface), workspace, means, deviations);
    const double widening = tr_surface_widening(surface);
    /* Below the one and above the other, runs give only bounds. For a flag the two are the same. */
    const tr_steps *steps = &surface->steps;
    const double lowest = tr_warp_apply(&surface->warp, steps->lowest + steps->step / 2);
    const double highest = tr_warp_apply(&surface->warp, steps->highest - steps->step / 2);
    for (size_t k = 0; k < query->count; k++) {
        const bool drawn = is_noisy(surface) && query->noise != NULL;
        means[k] += drawn ? tr_noise_quantile(&surface->noise, query->noise[k]) : 0;
        deviations[k] *=
            widening * tr_tail_factor(fmax(lowest - means[k], means[k] - highest) / deviations[k]);
        if (drawn) {
            deviations[k] = hypot(deviations[k], tr_noise_error(&surface->noise, query->noise[k]));
        }
    }
}

void tr_surface_correlate(const tr_surface *surface, const tr_query *query, const double *loadings,
                          double *workspace, double *correlations) {
    const size_t count = query->count;
    if (surface->ties.constant) {
        return;
    }
    if (is_noisy(surface)) {
        /* The error in the noise's size is shared by all the points. */
        double *by_noise = tr_carve(&workspace, count);
        double *by_mean = tr_carve(&workspace, count);
        tr_surface_forecast(surface, &(tr_query){.count = count, .u = query->u}, workspace,
                            by_noise, by_mean);
        const double cut = tr_surface_scale(surface, query->level);
        for (size_t k = 0; k < count; k++) {
            const double needed =
                isnan(cut) ? TYPICAL_DRAW
                           : fmax(-FARTHEST_DRAW,
                                  fmin(FARTHEST_DRAW, (cut - by_noise[k]) / surface->noise.size));
            const double draw = query->noise != NULL ? query->noise[k] : needed;
            const double error = tr_noise_error(&surface->noise, draw);
            const double share = error / hypot(error, by_mean[k]);
            by_noise[k] = loadings[k] * copysign(share, draw);
            by_mean[k] = loadings[k] * sqrt(fmax(0, 1 - share * share));
            for (size_t column = 0; column <= k; column++) {
                correlations[column * count + k] += by_noise[column] * by_noise[k];
            }
        }
        loadings = by_mean;
    }
    tr_kriging_correlate(tr_surface_regression(surface), !is_noisy(surface), count, query->u,
                         loadings, workspace, correlations);
}

void tr_surface_score(tr_surface *surface, const double *u, double y, double weight,
                      double *workspace) {
    if (surface->ties.constant) {
        return;
    }
    tr_outcome outcome = {.noise = surface->noise.size, .spread = surface->spread};
    predict(surface, 1, u, !is_noisy(surface), workspace, &outcome.mean, &outcome.deviation);
    outcome.deviation *= amplitude_of(surface);
    tr_ties_bound(&surface->ties, y, &outcome.low, &outcome.high);
    outcome.low = tr_warp_apply(&surface->warp, outcome.low);
    outcome.high = tr_warp_apply(&surface->warp, outcome.high);
    tr_calibration_add(&surface->calibration, &outcome, weight, surface->runs);
}

/* What a run leaves unknown lies in the step of the mean, in the two next to it, and at the clamps.
 * Where the deviation spans more steps than those, they hide next to nothing. */
double tr_surface_information_at(const tr_surface *surface, double mean, double deviation) {
    const tr_ties *ties = &surface->ties;
    const double total = hypot(deviation, surface->noise.size);
    const double value = tr_steps_apply(&ties->steps, tr_warp_invert(&surface->warp, mean));
    double values[] = {value, ties->steps.lowest, ties->steps.highest, NAN, NAN};
    if (ties->coarse) {
        values[3] =
            tr_steps_apply(&ties->steps, 2 * tr_steps_edge(&ties->steps, value, false) - value);
        values[4] =
            tr_steps_apply(&ties->steps, 2 * tr_steps_edge(&ties->steps, value, true) - value);
    }
    double hidden = 0;
    for (size_t v = 0; v < sizeof values / sizeof *values && total > 0; v++) {
        if (isfinite(values[v]) && (v == 0 || values[v] != value) &&
            (v < 3 || (values[v] != values[1] && values[v] != values[2]))) {
            double low = 0;
            double high = 0;
            tr_ties_bound(ties, values[v], &low, &high);
            hidden += tr_hidden_variance((tr_warp_apply(&surface->warp, low) - mean) / total,
                                         (tr_warp_apply(&surface->warp, high) - mean) / total);
        }
    }
    return total > 0 ? fmax(0, 1 - hidden) * (deviation / total) * (deviation / total) : 1;
}

/* The index of run k among the observations, or their count. */
static size_t find_run(const tr_observations *observations, const tr_gp_runs *runs, size_t k) {
    for (size_t j = 0; j < observations->count; j++) {
        size_t i = 0;
        while (i < runs->inputs && observations->u[i * observations->count + j] ==
                                       runs->u[i * runs->responses.count + k]) {
            i++;
        }
        if (i == runs->inputs) {
            return j;
        }
    }
    return observations->count;
}

void tr_surface_left_out(const tr_surface *surface, const tr_gp_runs *runs, double *workspace,
                         tr_left_out forecasts) {
    const tr_kriging *r = &surface->own;
    const size_t count = runs->responses.count;
    if (surface->ties.constant) {
        memset(forecasts.means, 0, count * sizeof *forecasts.means);
        return;
    }
    predict(surface, count, runs->u, true, workspace, forecasts.means, forecasts.deviations);
    for (size_t k = 0; k < count; k++) {
        const size_t j = find_run(&r->observations, runs, k);
        if (j < r->observations.count) {
            const double variance = 1 / r->precisions[j] - r->variances[j];
            forecasts.means[k] = tr_kriging_left_out(r, 0, j);
            forecasts.deviations[k] = fmax(forecasts.deviations[k], sqrt(fmax(0, variance)));
        }
    }
}
