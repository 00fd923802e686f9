#include "adaptive/fallback/methods.h"
#include "adaptive/limit_state.h"

#include <math.h>
#include <string.h>

enum {
    /* With fewer runs, or smaller levels, an estimate is little more than a magnitude. */
    FEWEST_IMPORTANCE_RUNS = 300,
    SMALLEST_LEVEL = 200,
    /* A round of importance sampling adds a third to the runs. */
    ROUND_DIVISOR = 3,
    MOST_RUNS = 1000000
};

/* Subset simulation's variance times its runs, over the square of the probability, is about this at
 * the usual probabilities. Importance sampling must promise less. */
static const double SUBSET_VARIANCE = 250;
/* A surrogate whose mean finds less of the probability has only doubt to offer, and its promise
 * comes from overstating the probability. */
static const double LEAST_PREDICTED = 0.02;

void tr_model_sampling_clear(tr_model_sampling *sampling) {
    free(sampling->points);
    free(sampling->runs);
    free(sampling->case_points);
    free(sampling->ratios);
    free(sampling->estimates);
    *sampling = (tr_model_sampling){0};
}

static tr_status allocate(tr_model_sampling *s, const tr_event_set *set) {
    s->points = TR_NEW_BLOCK(s->room, set->emulator->runs.inputs);
    s->runs = TR_NEW(size_t, s->room);
    s->case_points = TR_NEW_BLOCK(s->room, set->states[s->event].quantity.domain.dimension);
    s->ratios = TR_NEW(double, s->room);
    s->estimates = TR_NEW(tr_estimate, set->count);
    if (s->points == NULL || s->runs == NULL || s->case_points == NULL || s->ratios == NULL ||
        s->estimates == NULL) {
        tr_model_sampling_clear(s);
        return TR_FAIL_MEMORY();
    }
    return TR_OK;
}

tr_status tr_model_sampling_plan(tr_model_sampling *sampling, tr_event_set *set, size_t event,
                                 size_t runs_left, tr_stream stream) {
    if (runs_left < FEWEST_IMPORTANCE_RUNS) {
        return TR_OK;
    }
    *sampling = (tr_model_sampling){
        .event = event, .stream = stream, .room = tr_smaller(runs_left, MOST_RUNS)};
    double pf = 0;
    double variance = 0;
    const tr_status status = tr_importance_foresee(sampling, set, &pf, &variance);
    sampling->level_size = tr_subsets_level_size(pf, sampling->room);
    /* Subsets need a response that leads towards failure, which pass or fail does not. */
    const bool nests =
        sampling->level_size >= SMALLEST_LEVEL && !set->states[event].traits.discrete;
    const tr_evidence *evidence = &set->states[event].evidence;
    const bool guides = variance < SUBSET_VARIANCE &&
                        (!nests || evidence->predicted > LEAST_PREDICTED * evidence->middle);
    if (status == TR_OK && (guides || nests)) {
        sampling->method = guides ? TR_BY_IMPORTANCE : TR_BY_SUBSETS;
    }
    return status;
}

tr_status tr_model_sampling_start(tr_model_sampling *sampling, tr_event_set *set) {
    tr_status status = allocate(sampling, set);
    status = status == TR_OK ? tr_model_sampling_advance(sampling, set) : status;
    return status == TR_OK ? tr_model_sampling_renew(sampling, set) : status;
}

/* Among the runs from `first` on. */
static void match_runs(tr_model_sampling *s, const tr_runs *runs, size_t first) {
    for (size_t at = s->answered; at < s->asked; at++) {
        const double *point = s->points + at * runs->inputs;
        for (size_t run = first; run < runs->count && s->runs[at] == 0; run++) {
            s->runs[at] =
                tr_is_same_point(runs->inputs, point, 1, tr_runs_point(runs, run)) ? run + 1 : 0;
        }
    }
    s->matched = runs->count;
    while (s->answered < s->asked && s->runs[s->answered] > 0) {
        s->answered++;
    }
}

tr_status tr_model_sampling_advance(tr_model_sampling *sampling, tr_event_set *set) {
    const tr_runs *runs = &set->emulator->runs;
    match_runs(sampling, runs, sampling->matched);
    if (sampling->method == TR_BY_IMPORTANCE) {
        return tr_importance_estimate(sampling, set);
    }
    tr_status status = TR_OK;
    while (status == TR_OK && sampling->method == TR_BY_SUBSETS && !sampling->finished &&
           !tr_model_sampling_is_waiting(sampling)) {
        status = tr_subsets_advance(sampling, set);
        match_runs(sampling, runs, 0);
    }
    return status;
}

tr_status tr_model_sampling_renew(tr_model_sampling *sampling, tr_event_set *set) {
    const tr_runs *runs = &set->emulator->runs;
    if (sampling->method != TR_BY_IMPORTANCE || sampling->finished ||
        tr_model_sampling_is_waiting(sampling)) {
        return TR_OK;
    }
    const tr_status status = tr_importance_ask(
        sampling, set, tr_smaller(runs->count / ROUND_DIVISOR, sampling->room - sampling->asked));
    match_runs(sampling, runs, 0);
    return status;
}

void tr_model_sampling_reclaim(tr_model_sampling *sampling) {
    if (!tr_model_sampling_is_waiting(sampling) || sampling->proposed < sampling->asked) {
        return;
    }
    sampling->finished = sampling->reclaimed == sampling->asked;
    sampling->reclaimed = sampling->asked;
    sampling->proposed = sampling->answered;
    sampling->asked = sampling->finished ? sampling->answered : sampling->asked;
}

/* A point that comes twice is run once, and counts twice. */
bool tr_model_sampling_propose(tr_model_sampling *sampling, tr_batch *batch) {
    const size_t inputs = batch->runs->inputs;
    while (sampling->proposed < sampling->asked) {
        memcpy(tr_batch_next(batch), sampling->points + sampling->proposed++ * inputs,
               inputs * sizeof(double));
        if (tr_batch_offer(batch)) {
            return true;
        }
    }
    return false;
}

tr_status tr_sampled_margins(const tr_model_sampling *sampling, tr_event_set *set,
                             const tr_event_state *state, size_t first, size_t count,
                             const double *u, double *margins) {
    const tr_runs *runs = &set->emulator->runs;
    const size_t *numbers = sampling->runs + first;
    tr_status status = tr_scratch_reserve(&set->scratch.outputs, runs->outputs * count);
    if (status != TR_OK) {
        return status;
    }
    double *y = set->scratch.outputs.values;
    for (size_t k = 0; k < count; k++) {
        tr_copy_point(runs->outputs, tr_runs_outputs(runs, numbers[k] - 1), 1, y + k, count);
    }
    if (tr_quantity_is_output(&state->quantity)) {
        memcpy(margins, y + state->event.output * count, count * sizeof *margins);
    } else {
        status = tr_limit_state_values(&state->quantity, count, u, y, &set->scratch, margins);
    }
    for (size_t k = 0; k < count && status == TR_OK; k++) {
        const tr_run_outcome outcome = runs->each[numbers[k] - 1].outcome;
        margins[k] = outcome == TR_RUN_RESULT      ? tr_event_margin(&state->event, margins[k])
                     : outcome == TR_RUN_COLLAPSED ? -1
                                                   : (double)NAN;
    }
    return status;
}
