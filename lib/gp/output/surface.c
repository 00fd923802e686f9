/* Fitting a surface, and what follows from the fit alone. */
#include "gp/output/surface.h"

#include "gp/surrogate/gp.h"

#include <gsl/gsl_statistics_double.h>

/* Where a threshold is put on the scale of z if a clamp keeps the output on one side of it. */
static const double OUT_OF_REACH = 1e3;
static const double SAME_STEP = 1e-9;
/* A run is beyond a clamp, and not just in the last step, if it is predicted so many steps out. */
static const double STEPS_BEYOND = 2;

void tr_surface_clear(tr_surface *surface) {
    tr_kriging_clear(&surface->own);
    *surface = (tr_surface){0};
}

static tr_status measure_spread(tr_surface *surface, const tr_atlas *atlas) {
    double *workspace = TR_NEW(double, tr_kriging_prediction_size(&surface->own, TR_ATLAS_PILOT));
    if (workspace == NULL) {
        return TR_FAIL_MEMORY();
    }
    double means[TR_ATLAS_PILOT];
    double deviations[TR_ATLAS_PILOT];
    tr_kriging_predict(&surface->own, (tr_prediction){0, 1, true}, TR_ATLAS_PILOT, atlas->pilot,
                       workspace, means, deviations);
    const double middle = surface->ties.steps.lowest + surface->ties.steps.step / 2;
    const double boundary = tr_warp_apply(&surface->own.hypothesis.warp, middle);
    surface->calibration.rare_side = gsl_stats_mean(means, 1, TR_ATLAS_PILOT) < boundary ? 1 : -1;
    surface->spread = hypot(gsl_stats_sd(means, 1, TR_ATLAS_PILOT),
                            gsl_stats_median(deviations, 1, TR_ATLAS_PILOT));
    free(workspace);
    return TR_OK;
}

/* Rounded values are tied at the ends of their range without any clamp. */
static void confirm_clamps(tr_surface *surface) {
    const tr_kriging *r = &surface->own;
    const tr_steps *found = &surface->ties.steps;
    surface->steps = *found;
    if (!tr_steps_are_rounded(found) || surface->ties.two_valued) {
        return;
    }
    surface->steps.lowest = -INFINITY;
    surface->steps.highest = INFINITY;
    for (size_t k = r->observations.exact; k < r->observations.count; k++) {
        const double y = r->observations.y[k];
        const double smooth =
            tr_warp_invert(&surface->warp, r->z[k] - r->variances[k] * r->coefficients[k]);
        const double step = tr_steps_edge(found, y, true) - tr_steps_edge(found, y, false);
        if (y == found->lowest && smooth < y - STEPS_BEYOND * step) {
            surface->steps.lowest = y;
        } else if (y == found->highest && smooth > y + STEPS_BEYOND * step) {
            surface->steps.highest = y;
        }
    }
}

/* bounds: 2 x count. */
static tr_status fit(tr_surface *surface, const tr_atlas *atlas, const tr_gp_runs *runs,
                     tr_surface_options options, double *bounds) {
    const tr_responses *responses = &runs->responses;
    const size_t count = responses->count;
    for (size_t k = 0; k < count; k++) {
        tr_ties_bound(&surface->ties, responses->y[k], bounds + k, bounds + count + k);
        if (options.branch != NULL && options.branch->labels[k] != options.branch->label) {
            bounds[options.branch->from_above ? k : count + k] =
                options.branch->from_above ? -(double)INFINITY : (double)INFINITY;
            surface->runs--;
        }
    }
    const bool two_valued = surface->ties.two_valued;
    const tr_gp_warp *fixed = count <= runs->inputs + 1 && !two_valued ? options.fallback : NULL;
    const tr_gp_warp logarithm =
        two_valued || fixed != NULL
            ? (tr_gp_warp){0}
            : tr_warp_logarithm(count, responses->y, responses->lowest_threshold,
                                responses->highest_threshold);
    const tr_observations observations = {.inputs = runs->inputs,
                                          .count = count,
                                          .u = runs->u,
                                          .columns = 1,
                                          .y = responses->y,
                                          .logarithms = &logarithm,
                                          .lowest_threshold = responses->lowest_threshold,
                                          .highest_threshold = responses->highest_threshold,
                                          .low = bounds,
                                          .high = bounds + count,
                                          .two_valued = two_valued,
                                          .branch = options.branch != NULL,
                                          .fixed = fixed};
    if (!tr_warp_suits(&surface->own.hypothesis.warp, &observations)) {
        tr_kriging_retrain(&surface->own, true);
    }
    tr_status status = tr_kriging_update(&surface->own, atlas, &observations, options.train);
    const double misfit = tr_calibration_misfit(&surface->calibration);
    /* Twins that are far apart are news that only fresh starts can make sense of. */
    if (status == TR_OK && options.train && surface->noise.size == 0 &&
        tr_noise_measure(&surface->own, surface->spread, misfit).unlike_twins >
            surface->noise.unlike_twins) {
        surface->own.trained_count = surface->own.reviewed_count = 0;
        status = tr_kriging_update(&surface->own, atlas, &observations, true);
    }
    status = status == TR_OK ? measure_spread(surface, atlas) : status;
    if (status == TR_OK) {
        surface->warp = surface->own.hypothesis.warp;
        surface->noise = tr_noise_measure(&surface->own, surface->spread, misfit);
        confirm_clamps(surface);
    }
    return status;
}

tr_status tr_surface_update(tr_surface *surface, const tr_atlas *atlas, const tr_gp_runs *runs,
                            tr_surface_options options) {
    const tr_responses *responses = &runs->responses;
    double *bounds = TR_NEW_BLOCK(2, responses->count);
    if (bounds == NULL) {
        return TR_FAIL_MEMORY();
    }
    tr_ties ties =
        options.branch == NULL ? tr_ties_find(responses, bounds) : (tr_ties){.steps = TR_NO_STEPS};
    if (atlas->all_discrete && !ties.two_valued) {
        ties = (tr_ties){.steps = TR_NO_STEPS, .constant = ties.constant};
    }
    ties.constant &= responses->count > 1 || options.fallback == NULL;
    if (ties.constant || ties.two_valued != surface->ties.two_valued) {
        tr_surface_clear(surface);
    }
    surface->shared = NULL;
    surface->column = 0;
    surface->inputs = runs->inputs;
    surface->runs = responses->count;
    surface->ties = ties;
    surface->calibration.flag = ties.two_valued;
    tr_status status = TR_OK;
    if (ties.constant) {
        surface->steps = TR_NO_STEPS;
        surface->warp = (tr_gp_warp){.offset = responses->y[0], .scale = 1};
        surface->spread = 1;
    } else {
        status = fit(surface, atlas, runs, options, bounds);
    }
    free(bounds);
    return status;
}

void tr_surface_share(tr_surface *surface, const tr_kriging *regression, size_t column) {
    *surface = (tr_surface){.shared = regression,
                            .column = column,
                            .inputs = regression->observations.inputs,
                            .runs = regression->observations.count,
                            .ties = {.steps = TR_NO_STEPS},
                            .steps = TR_NO_STEPS,
                            .warp = regression->columns[column].warp,
                            .spread = 1};
}

/* The printed value nearest to y. A run's own is preferred, since its last bit decides whether it
 * is beyond a threshold of the same digits. */
static double printed_near(const tr_surface *surface, double y) {
    const tr_observations *observations = &surface->own.observations;
    const double value = tr_steps_round(&surface->steps, y);
    const double step = tr_steps_edge(&surface->steps, value, true) - value;
    for (size_t k = 0; k < observations->count; k++) {
        if (fabs(observations->y[k] - value) <= SAME_STEP * step) {
            return observations->y[k];
        }
    }
    return value;
}

double tr_surface_edge(const tr_surface *surface, tr_gp_level level) {
    if (!tr_steps_are_rounded(&surface->steps)) {
        return level.y;
    }
    const double value = printed_near(surface, level.y);
    const bool upper = level.above ? value < level.y : value <= level.y;
    return tr_steps_edge(&surface->steps, value, upper);
}

double tr_surface_scale(const tr_surface *surface, tr_gp_level level) {
    const tr_steps *steps = &surface->steps;
    if (level.above ? level.y <= steps->lowest : level.y < steps->lowest) {
        return tr_warp_apply(&surface->warp, steps->lowest) - OUT_OF_REACH * surface->spread;
    }
    if (level.above ? level.y > steps->highest : level.y >= steps->highest) {
        return tr_warp_apply(&surface->warp, steps->highest) + OUT_OF_REACH * surface->spread;
    }
    return tr_warp_apply(&surface->warp, tr_surface_edge(surface, level));
}

double tr_surface_value(const tr_surface *surface, double z) {
    return tr_steps_apply(&surface->steps, tr_warp_invert(&surface->warp, z));
}

double tr_surface_error(const tr_surface *surface, const tr_gp_warp *warp) {
    const tr_kriging *r = tr_surface_regression(surface);
    const size_t count = r->observations.count;
    double error = 0;
    const size_t own = tr_observations_own(&r->observations);
    for (size_t k = 0; k < own; k++) {
        const double predicted =
            tr_surface_value(surface, tr_kriging_left_out(r, surface->column, k));
        error = hypot(error, tr_warp_apply(warp, r->observations.y[surface->column * count + k]) -
                                 tr_warp_apply(warp, predicted));
    }
    return own > 0 ? error / sqrt((double)own) : 0;
}

double tr_surface_cost(const tr_surface *surface, const tr_steps *steps, double resolution) {
    const tr_kriging *r = &surface->own;
    if (surface->ties.constant) {
        return 0;
    }
    double cost = r->cost;
    for (size_t k = 0; k < r->observations.exact; k++) {
        const double y = r->observations.y[k];
        const double step = tr_steps_edge(steps, y, true) - tr_steps_edge(steps, y, false);
        cost += log(sqrt(2 * M_PI) / fmax(step, resolution));
    }
    return cost * (double)surface->runs / (double)tr_observations_own(&r->observations);
}

/* The leave-one-out error of the output itself, over its variance. */
static double relative_error(const tr_surface *surface) {
    const tr_observations *o = &tr_surface_regression(surface)->observations;
    const double *y = o->y + surface->column * o->count;
    const double deviation =
        gsl_stats_sd_with_fixed_mean(y, 1, o->count, gsl_stats_mean(y, 1, o->count));
    return deviation > 0 ? pow(tr_surface_error(surface, &(tr_gp_warp){.scale = deviation}), 2) : 0;
}

tr_status tr_surface_export(const tr_surface *surface, tr_gp **gp) {
    const size_t inputs = surface->inputs;
    double *effects = TR_NEW_BLOCK(TR_GP_DEGREE + 1, inputs);
    if (effects == NULL) {
        return TR_FAIL_MEMORY();
    }
    tr_status status = TR_OK;
    if (surface->ties.constant) {
        double *ones = effects + TR_GP_DEGREE * inputs;
        for (size_t i = 0; i < inputs; i++) {
            ones[i] = 1;
        }
        const double *zeros = effects;
        status = tr_gp_create(&(tr_gp_parts){.inputs = inputs,
                                             .centres = zeros,
                                             .scales = ones,
                                             .knees = zeros,
                                             .warp = surface->warp,
                                             .effects = zeros,
                                             .metric = {.weights = zeros}},
                              NULL, gp);
    } else {
        const tr_kriging *r = tr_surface_regression(surface);
        tr_gp_parts parts = tr_kriging_parts(r, surface->column, effects);
        parts.error = relative_error(surface);
        status = tr_gp_create(&parts, r->hypothesis.coordinates->joint, gp);
    }
    if (status == TR_OK) {
        (*gp)->steps = surface->steps;
    }
    free(effects);
    return status;
}
