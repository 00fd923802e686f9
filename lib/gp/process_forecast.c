/* What a process predicts: each function asks the form that is in use. */
#include "gp/process.h"

/* A boundary without noise seldom passes between two runs that are so near. */
static const double FLAG_TWIN_DISTANCE = 0.003;

/* Adds a surface, whose z times `unit` is on the scale of the forecasts. */
static void add_traits(const tr_surface *surface, double unit, tr_process_traits *traits) {
    traits->noise = fmax(traits->noise, unit * surface->noise.size);
    traits->outliers |= surface->noise.outliers;
    traits->bounded |= isfinite(surface->steps.lowest) || isfinite(surface->steps.highest);
    traits->drift = fmax(traits->drift, tr_calibration_drift(&surface->calibration));
    traits->cost += tr_kriging_cost(tr_surface_regression(surface), 1);
}

/* Each piece counts by its runs, so that a new one does not pass for a lack of smoothness. */
static double misfit_of(const tr_pieces *pieces) {
    double sum = 0;
    double runs = 0;
    for (size_t piece = 0; piece < tr_pieces_with_runs(pieces); piece++) {
        const tr_surface *surface = &pieces->surfaces[piece];
        sum += (double)surface->runs * tr_calibration_misfit(&surface->calibration);
        runs += (double)surface->runs;
    }
    return sum / runs;
}

/* A branch's unit of z on the scale of `warp`, at the middle of its runs. */
static double unit_of(const tr_surface *surface, const tr_gp_warp *warp) {
    return tr_warp_apply(warp, tr_surface_value(surface, 0.5)) -
           tr_warp_apply(warp, tr_surface_value(surface, -0.5));
}

tr_process_traits tr_process_describe(const tr_process *process) {
    const tr_ties *ties = &process->surface.ties;
    tr_process_traits traits = {.rounded = ties->coarse && !ties->two_valued};
    switch (process->form) {
    case TR_PROCESS_SURFACE:
        traits.constant = ties->constant;
        traits.discrete = ties->two_valued;
        traits.misfit = ties->two_valued ? 0 : tr_calibration_misfit(&process->surface.calibration);
        traits.wants_twin = process->surface.noise.wants_twin;
        add_traits(&process->surface, 1, &traits);
        break;
    case TR_PROCESS_PIECES:
        traits.bounded = true;
        traits.misfit = misfit_of(&process->pieces);
        traits.by_level = process->pieces.joining == TR_GP_BY_BOUNDARY;
        traits.branches = !traits.by_level;
        for (size_t piece = 0; piece < process->pieces.count; piece++) {
            const tr_surface *surface = &process->pieces.surfaces[piece];
            const bool is_new = surface->runs <= surface->inputs + 1;
            traits.new_greatest |= is_new && process->pieces.joining == TR_GP_GREATEST;
            traits.new_least |= is_new && process->pieces.joining == TR_GP_LEAST;
            traits.wants_twin |= surface->noise.wants_twin && !surface->ties.two_valued;
            add_traits(surface,
                       traits.by_level ? 1 / surface->spread
                                       : unit_of(surface, &process->pieces.warp),
                       &traits);
        }
        break;
    case TR_PROCESS_SERIES:
        traits.series = true;
        traits.misfit = tr_calibration_misfit(&process->series.calibration);
        traits.cost = tr_kriging_cost(&process->series.regression, process->series.length);
        break;
    }
    return traits;
}

double tr_process_twin(const tr_process *process, double *u) {
    const tr_observations *observations = &process->surface.own.observations;
    if (process->form != TR_PROCESS_SURFACE || !process->surface.ties.two_valued ||
        !process->surface.noise.wants_twin) {
        return 0;
    }
    const size_t run = tr_noise_doubtful_run(&process->surface.own);
    if (run == observations->count) {
        return 0;
    }
    tr_copy_point(observations->inputs, observations->u + run, observations->count, u, 1);
    return FLAG_TWIN_DISTANCE;
}

static const tr_gp_warp *warp_of(const tr_process *process) {
    return process->form == TR_PROCESS_SERIES ? &process->series.warp : &process->pieces.warp;
}

static bool has_branches(const tr_process *process) {
    return process->form == TR_PROCESS_PIECES && process->pieces.joining != TR_GP_BY_BOUNDARY;
}

double tr_process_scale(const tr_process *process, tr_gp_level level) {
    if (process->form == TR_PROCESS_SURFACE) {
        return tr_surface_scale(&process->surface, level);
    }
    return tr_warp_apply(warp_of(process), has_branches(process)
                                               ? tr_surface_edge(&process->surface, level)
                                               : level.y);
}

double tr_process_value(const tr_process *process, double z) {
    if (process->form == TR_PROCESS_SURFACE) {
        return tr_surface_value(&process->surface, z);
    }
    const double y = tr_warp_invert(warp_of(process), z);
    return has_branches(process) ? tr_steps_apply(&process->pieces.rounding, y) : y;
}

tr_status tr_process_forecast(const tr_process *process, const tr_query *query, tr_scratch *scratch,
                              double *means, double *deviations) {
    tr_status status = TR_OK;
    switch (process->form) {
    case TR_PROCESS_SURFACE:
        status =
            tr_scratch_reserve(scratch, tr_surface_forecast_size(&process->surface, query->count));
        if (status == TR_OK) {
            tr_surface_forecast(&process->surface, query, scratch->values, means, deviations);
        }
        break;
    case TR_PROCESS_PIECES:
        status =
            tr_scratch_reserve(scratch, tr_pieces_forecast_size(&process->pieces, query->count));
        if (status == TR_OK) {
            tr_pieces_forecast(&process->pieces, query, scratch->values, means, deviations);
        }
        break;
    case TR_PROCESS_SERIES:
        status =
            tr_scratch_reserve(scratch, tr_series_forecast_size(&process->series, query->count));
        if (status == TR_OK) {
            tr_series_forecast(&process->series, query->count, query->u, scratch->values, means,
                               deviations);
        }
        break;
    }
    return status;
}

tr_status tr_process_correlations(const tr_process *process, const tr_query *query,
                                  const double *loadings, tr_scratch *scratch,
                                  double *correlations) {
    tr_status status = TR_OK;
    switch (process->form) {
    case TR_PROCESS_SURFACE:
        status = tr_scratch_reserve(scratch,
                                    tr_surface_correlation_size(&process->surface, query->count));
        if (status == TR_OK) {
            tr_surface_correlate(&process->surface, query, loadings, scratch->values, correlations);
        }
        break;
    case TR_PROCESS_PIECES:
        status =
            tr_scratch_reserve(scratch, tr_pieces_correlation_size(&process->pieces, query->count));
        if (status == TR_OK) {
            tr_pieces_correlate(&process->pieces, query, loadings, scratch->values, correlations);
        }
        break;
    case TR_PROCESS_SERIES:
        status =
            tr_scratch_reserve(scratch, tr_series_correlation_size(&process->series, query->count));
        if (status == TR_OK) {
            tr_series_correlate(&process->series, query->count, query->u, loadings, scratch->values,
                                correlations);
        }
        break;
    }
    return status;
}

tr_status tr_process_elements(const tr_process *process, size_t count, const double *u,
                              tr_scratch *scratch, double *y) {
    if (process->form != TR_PROCESS_SERIES) {
        return TR_FAIL(TR_INVALID, "the output is not learned through its series");
    }
    const tr_status status =
        tr_scratch_reserve(scratch, tr_series_forecast_size(&process->series, count));
    if (status == TR_OK) {
        tr_series_elements(&process->series, count, u, scratch->values, y);
    }
    return status;
}

tr_status tr_process_information(const tr_process *process, const tr_query *query,
                                 tr_scratch *scratch, double *shares) {
    const size_t count = query->count;
    const tr_status status = tr_scratch_reserve(
        scratch, count + tr_larger(tr_surface_forecast_size(&process->surface, count),
                                   tr_pieces_forecast_size(&process->pieces, count)));
    if (status != TR_OK) {
        return status;
    }
    double *deviations = scratch->values;
    if (process->form == TR_PROCESS_PIECES) {
        tr_pieces_information(&process->pieces, query, scratch->values, shares);
        return TR_OK;
    }
    if (process->form == TR_PROCESS_SURFACE) {
        tr_surface_forecast(&process->surface, &(tr_query){.count = count, .u = query->u},
                            deviations + count, shares, deviations);
    }
    for (size_t k = 0; k < count; k++) {
        shares[k] = process->form == TR_PROCESS_SERIES
                        ? 1
                        : tr_surface_information_at(&process->surface, shares[k], deviations[k]);
    }
    return TR_OK;
}

tr_status tr_process_far_side(const tr_process *process, size_t count, const double *u,
                              tr_scratch *scratch, tr_far_side far_side) {
    const bool regimes = process->form == TR_PROCESS_PIECES;
    const tr_surface *surfaces = process->pieces.surfaces;
    const tr_surface *boundary = regimes ? &surfaces[TR_BOUNDARY] : &process->surface;
    const tr_status status =
        tr_scratch_reserve(scratch, tr_surface_forecast_size(boundary, count) +
                                        tr_pieces_forecast_size(&process->pieces, count));
    if (status != TR_OK) {
        return status;
    }
    const tr_query query = {.count = count, .u = u};
    const double cut = tr_surface_scale(boundary, (tr_gp_level){boundary->steps.highest, true});
    double *workspace = scratch->values;
    double *means = tr_carve(&workspace, 2 * count);
    for (size_t side = 0; regimes && side < 2; side++) {
        tr_surface_forecast(&surfaces[side], &query, workspace, means + side * count,
                            far_side.deviations);
    }
    tr_surface_forecast(boundary, &query, workspace, far_side.distances, far_side.deviations);
    for (size_t k = 0; k < count; k++) {
        const size_t other = far_side.distances[k] > cut ? 0 : 1;
        far_side.values[k] = regimes ? tr_surface_value(&surfaces[other], means[other * count + k])
                             : other == 0 ? boundary->steps.lowest
                                          : boundary->steps.highest;
        far_side.distances[k] = fabs(far_side.distances[k] - cut) / boundary->spread;
        far_side.deviations[k] /= boundary->spread;
    }
    return TR_OK;
}

/* Every form that is fitted is scored, so that it is calibrated should it come into use. */
tr_status tr_process_score(tr_process *process, const double *u, double y, double weight,
                           tr_scratch *scratch) {
    const tr_status status =
        tr_scratch_reserve(scratch, tr_surface_forecast_size(&process->surface, 1) +
                                        tr_pieces_forecast_size(&process->pieces, 1) +
                                        tr_series_forecast_size(&process->series, 1));
    if (status != TR_OK) {
        return status;
    }
    if (process->surface.runs > 0) {
        tr_surface_score(&process->surface, u, y, weight, scratch->values);
    }
    if (process->pieces.count > 0) {
        tr_pieces_score(&process->pieces, u, y, weight, scratch->values);
    }
    if (process->series.length > 0) {
        tr_series_score(&process->series, u, y, weight, scratch->values);
    }
    return TR_OK;
}
