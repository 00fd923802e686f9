#include "adaptive/review.h"

#include "adaptive/limit_state.h"

#include <gsl/gsl_sort_double.h>
#include <math.h>
#include <string.h>

enum {
    FEWEST_BEYOND_JUMP = 2,
    COMPARED_AT_ONCE = 128,
    /* Of very many runs, only so many on each side of the threshold are checked, the latest. */
    MOST_CHECKED = 384
};

/* These are in reaches, the distance from the median to the threshold.
 * A run within this of the threshold has approached it. */
static const double NEAR = 0.15;
/* A gap this wide among the rare side's runs is a jump. A smooth process rings around one, and may
 * cross the threshold where the response does not. */
static const double JUMP = 4;
/* Unless the surrogate predicts this well: an input with a heavy tail leaves such gaps too. */
static const double SMALL_MISFIT = 0.02;
/* A far run is a surprise if it is this much worse than predicted, and worse than the median. */
static const double SURPRISE = 0.25;
static const double SURPRISE_DEVIATIONS = 2;
/* A surrogate with a smaller misfit is not so far out even on the safe side of the median. */
static const double EXACT_MISFIT = 0.005;
/* A run on the wrong side contradicts a forecast that is this far from the threshold, and also so
 * many deviations. */
static const double CLEAR = 0.02;
static const double SURE_DEVIATIONS = 5;

/* Points as blocks, in the case's space and in the learner's, with their outputs. */
typedef struct {
    double *u, *model_u, *y;
} run_blocks;

static tr_status reserve_blocks(tr_event_set *set, const tr_event_state *state, size_t count,
                                run_blocks *blocks) {
    const tr_runs *runs = &set->emulator->runs;
    const size_t dimension = state->quantity.domain.dimension;
    const tr_status status = tr_scratch_reserve(&set->scratch.mapped,
                                                (dimension + runs->inputs + runs->outputs) * count);
    if (status == TR_OK) {
        double *rest = set->scratch.mapped.values;
        blocks->u = tr_carve(&rest, dimension * count);
        blocks->model_u = tr_carve(&rest, runs->inputs * count);
        blocks->y = rest;
    }
    return status;
}

/* The case's variables that the runs do not have are taken from `fixed`, if that is not NULL. */
static void fill_variables(const tr_event_state *state, size_t count, const double *fixed,
                           const run_blocks *blocks) {
    const tr_case *domain = &state->quantity.domain;
    for (size_t i = 0; i < domain->dimension; i++) {
        const bool shared = domain->map == NULL && i < state->quantity.emulator->runs.inputs;
        for (size_t at = i * count; at < (i + 1) * count; at++) {
            blocks->u[at] = shared ? blocks->model_u[at] : fixed == NULL ? 0 : fixed[i];
        }
    }
}

/* A run's outputs, or their predictions. */
typedef double *(*run_values)(const tr_runs *runs, size_t run);

static tr_status gather(tr_event_set *set, const tr_event_state *state, size_t count,
                        const size_t *listed, const double *fixed, run_values values_of,
                        run_blocks *blocks) {
    const tr_runs *runs = &set->emulator->runs;
    const tr_status status = reserve_blocks(set, state, count, blocks);
    if (status != TR_OK) {
        return status;
    }
    for (size_t k = 0; k < count; k++) {
        tr_copy_point(runs->inputs, tr_runs_point(runs, listed[k]), 1, blocks->model_u + k, count);
        tr_copy_point(runs->outputs, values_of(runs, listed[k]), 1, blocks->y + k, count);
    }
    fill_variables(state, count, fixed, blocks);
    return TR_OK;
}

static double output_excess(const tr_event_state *state, double y) {
    const bool rare = (tr_event_margin(&state->event, y) <= 0) != state->survival;
    const double excess = state->sign * (tr_quantity_scale(&state->quantity, y) - state->threshold);
    const bool sides_only = state->traits.discrete || state->traits.by_level;
    if (sides_only || tr_event_state_is_rare(state, excess) != rare) {
        const double size = sides_only ? state->reach : 0;
        return rare ? nextafter(size, INFINITY) : nextafter(-size, -INFINITY);
    }
    return excess;
}

static tr_status find_excesses(tr_event_set *set, const tr_event_state *state, const double *fixed,
                               run_values values_of, double *excesses) {
    const tr_runs *runs = &set->emulator->runs;
    const bool is_output = tr_quantity_is_output(&state->quantity);
    tr_status status = TR_OK;
    for (size_t run = 0; run < runs->count && status == TR_OK;) {
        size_t listed[COMPARED_AT_ONCE] = {0};
        double values[COMPARED_AT_ONCE];
        size_t count = 0;
        for (; run < runs->count && count < COMPARED_AT_ONCE; run++) {
            excesses[run] = NAN;
            const double y = values_of(runs, run)[is_output ? state->event.output : 0];
            if (runs->each[run].outcome != TR_RUN_RESULT || isnan(y)) {
                continue;
            }
            if (is_output) {
                excesses[run] = output_excess(state, y);
            } else {
                listed[count++] = run;
            }
        }
        run_blocks blocks;
        if (count > 0) {
            status = gather(set, state, count, listed, fixed, values_of, &blocks);
        }
        if (count > 0 && status == TR_OK) {
            status = tr_limit_state_values(&state->quantity, count, blocks.u, blocks.y,
                                           &set->scratch, values);
        }
        for (size_t k = 0; k < count && status == TR_OK; k++) {
            excesses[listed[k]] = state->sign * (values[k] - state->threshold);
        }
    }
    return status;
}

tr_status tr_review_excesses(tr_event_set *set, const tr_event_state *state, double *excesses) {
    return find_excesses(set, state, NULL, tr_runs_outputs, excesses);
}

tr_status tr_review_predicted_excesses(tr_event_set *set, const tr_event_state *state,
                                       double *excesses) {
    return find_excesses(set, state, NULL, tr_runs_prediction, excesses);
}

static tr_status forecast_blocks(tr_event_set *set, const tr_event_state *state, size_t count,
                                 const run_blocks *blocks, tr_forecast *forecasts) {
    return tr_quantity_forecast(
        &state->quantity, &(tr_points){.count = count, .u = blocks->u, .model_u = blocks->model_u},
        &set->scratch, forecasts);
}

tr_status tr_review_forecast(tr_event_set *set, const tr_event_state *state, size_t count,
                             const double *model_u, tr_forecast *forecasts) {
    run_blocks blocks;
    const tr_status status = reserve_blocks(set, state, count, &blocks);
    if (status != TR_OK) {
        return status;
    }
    memcpy(blocks.model_u, model_u, set->emulator->runs.inputs * count * sizeof *model_u);
    fill_variables(state, count, NULL, &blocks);
    return forecast_blocks(set, state, count, &blocks, forecasts);
}

static tr_status forecast_runs(tr_event_set *set, const tr_event_state *state, size_t count,
                               const size_t *listed, tr_forecast *forecasts) {
    run_blocks blocks;
    const tr_status status =
        count > 0 ? gather(set, state, count, listed, NULL, tr_runs_outputs, &blocks) : TR_OK;
    if (count == 0 || status != TR_OK) {
        return status;
    }
    return forecast_blocks(set, state, count, &blocks, forecasts);
}

static bool is_aside(const tr_run *run) {
    return run->outcome == TR_RUN_RESULT && !run->fitted;
}

static tr_status admit_for_event(tr_event_set *set, const tr_event_state *state, tr_runs *runs,
                                 size_t end) {
    const tr_process_traits *traits = &state->traits;
    const bool takes_all = traits->constant || traits->bounded || traits->by_level;
    double *excesses = set->blocks.values;
    tr_status status = tr_review_excesses(set, state, excesses);
    for (size_t run = 0; run < end && status == TR_OK;) {
        size_t listed[COMPARED_AT_ONCE] = {0};
        tr_forecast forecasts[COMPARED_AT_ONCE];
        size_t count = 0;
        for (; run < end && count < COMPARED_AT_ONCE; run++) {
            listed[count] = run;
            count += is_aside(&runs->each[run]);
        }
        status = forecast_runs(set, state, count, listed, forecasts);
        for (size_t k = 0; k < count && status == TR_OK; k++) {
            double deviation = 0;
            const double predicted = tr_event_state_excess(state, &forecasts[k], &deviation);
            const double observed = excesses[listed[k]];
            tr_run *far = &runs->each[listed[k]];
            far->surprising = observed - predicted >
                                  fmax(SURPRISE * state->reach, SURPRISE_DEVIATIONS * deviation) &&
                              (observed > -state->reach || traits->misfit < EXACT_MISFIT);
            far->fitted =
                takes_all || far->surprising || fmax(observed, predicted) > -NEAR * state->reach;
        }
    }
    return status;
}

static size_t count_aside(const tr_runs *runs, size_t end) {
    size_t count = 0;
    for (size_t run = 0; run < end; run++) {
        count += is_aside(&runs->each[run]);
    }
    return count;
}

tr_status tr_review_admit(tr_event_set *set, tr_runs *runs, size_t end, double far_radius,
                          size_t *added) {
    const size_t aside = count_aside(runs, end);
    for (size_t run = 0; run < end; run++) {
        if (is_aside(&runs->each[run])) {
            runs->each[run].far = set->count > 0 && tr_runs_radius(runs, run) > far_radius;
            runs->each[run].fitted = !runs->each[run].far;
        }
    }
    tr_status status = tr_scratch_reserve(&set->blocks, runs->count);
    for (size_t e = 0; e < set->count && status == TR_OK && count_aside(runs, end) > 0; e++) {
        if (tr_event_set_is_farthest(set, &set->states[e])) {
            status = admit_for_event(set, &set->states[e], runs, end);
        }
    }
    *added = aside - count_aside(runs, end);
    return status;
}

/* The surrogates pass through most runs, but may take one for noise, or leave it out of many. */
static tr_status find_contradiction(tr_event_set *set, tr_event_state *state,
                                    const double *excesses) {
    size_t checked[2] = {0, 0};
    tr_status status = TR_OK;
    for (size_t run = set->emulator->runs.count; run > 0 && status == TR_OK;) {
        size_t listed[COMPARED_AT_ONCE] = {0};
        tr_forecast forecasts[COMPARED_AT_ONCE];
        size_t count = 0;
        while (run > 0 && count < COMPARED_AT_ONCE) {
            listed[count] = --run;
            count += set->emulator->runs.each[run].fitted && !isnan(excesses[run]) &&
                     tr_event_state_reaches(state, tr_runs_point(&set->emulator->runs, run)) &&
                     checked[tr_event_state_is_rare(state, excesses[run])]++ < MOST_CHECKED;
        }
        status = forecast_runs(set, state, count, listed, forecasts);
        for (size_t k = 0; k < count && status == TR_OK; k++) {
            double deviation = 0;
            const double predicted = tr_event_state_excess(state, &forecasts[k], &deviation);
            state->contradicted |=
                tr_event_state_is_rare(state, predicted) !=
                    tr_event_state_is_rare(state, excesses[listed[k]]) &&
                fabs(predicted) > fmax(CLEAR * state->reach,
                                       SURE_DEVIATIONS * hypot(deviation, state->traits.noise));
        }
    }
    return status;
}

/* Overwrites the excesses. A run that was made for another case may show that the surrogate knows
 * the threshold, but not that this case can fail or jump. */
static void place_runs(tr_event_state *state, const tr_runs *runs, double *excesses) {
    size_t count = 0;

    double highest = -INFINITY;
    size_t crossings = 0;
    bool collapsed = false;
    for (size_t run = 0; run < runs->count; run++) {
        const bool reached = tr_event_state_reaches(state, tr_runs_point(runs, run));
        highest = fmax(highest, excesses[run]);
        crossings += reached && tr_event_state_is_rare(state, excesses[run]);
        collapsed |= reached && runs->each[run].outcome == TR_RUN_COLLAPSED;
        excesses[count] = excesses[run];
        count += !reached || runs->each[run].far || isnan(excesses[run]) ? 0 : 1;
    }
    gsl_sort(excesses, 1, count);
    const tr_evidence *evidence = &state->evidence;
    const bool by_collapse = collapsed && !state->survival;
    state->approached = highest >= -NEAR * state->reach ||
                        (by_collapse && 2 * evidence->collapse >= evidence->middle);
    state->crossings = crossings + by_collapse;
    state->has_jump = false;
    const tr_process_traits *traits = &state->traits;
    const bool followed = traits->series || traits->bounded || traits->misfit < SMALL_MISFIT;
    for (size_t k = 1; k + FEWEST_BEYOND_JUMP <= count && !followed; k++) {
        state->has_jump |= excesses[k] > 0 &&
                           excesses[k] - excesses[k - 1] > JUMP * fmax(state->reach, state->spread);
    }
}

tr_status tr_review_event(tr_event_set *set, tr_event_state *state) {
    const tr_runs *runs = &set->emulator->runs;
    const bool has_values = tr_quantity_has_run_values(&state->quantity);
    tr_status status = tr_scratch_reserve(&set->blocks, runs->count);
    double *excesses = set->blocks.values;
    if (status == TR_OK) {
        status = find_excesses(set, state, state->candidates.likeliest, tr_runs_outputs, excesses);
    }
    state->contradicted = false;
    if (status == TR_OK && has_values) {
        status = find_contradiction(set, state, excesses);
    }
    if (status == TR_OK) {
        place_runs(state, runs, excesses);
    }
    return status;
}
