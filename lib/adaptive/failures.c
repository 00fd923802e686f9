/* Samples of the points at which an event fails, and what they say of a series. */
#include "adaptive/learner.h"

#include <cblas.h>
#include <math.h>
#include <string.h>

enum {
    ROUNDS = 8, /* of TR_SAMPLES each */
    SERIES_POINTS = 16384,
    SERIES_VALUES = 1 << 22, /* points times variables, which bounds the memory */
    POINTS_AT_ONCE = 64
};

typedef struct {
    const tr_event_state *state;
    size_t dimension, count;
    double *points; /* point by point */
    double *weights;
} failure_list;

/* Each part takes the failures that are its own, as in the estimate. */
static double failing_weight(const tr_event_state *state, size_t part,
                             const tr_weighted_sample *sample, size_t k) {
    const tr_forecast *f = &sample->forecasts[k];
    double deviation = 0;
    const double excess = tr_event_state_excess(state, f, &deviation);
    const bool by_response =
        !isnan(excess) && tr_event_state_is_rare(state, excess) != state->survival;
    const bool by_collapse = !by_response && f->regions[TR_REGION_COLLAPSE].excess >= 0;
    const bool fails =
        part == TR_RESPONSE ? by_response : part == TR_REGION_COLLAPSE && by_collapse;
    return fails ? sample->weights[k] : 0;
}

/* Thins the failures of the set's samples to at most `room`, by systematic sampling. */
static void take_failures(const tr_event_set *set, size_t room, failure_list *list) {
    const size_t end = list->count + room;
    double total = 0;
    double due = 0.5;
    for (int pass = 0; pass < 2 && (pass == 0 || total > 0); pass++) {
        for (size_t at = 0; at < (size_t)TR_SAMPLES * TR_PART_COUNT; at++) {
            const size_t part = at / TR_SAMPLES;
            const tr_weighted_sample *sample = &set->samples[at % TR_SAMPLES][part];
            for (size_t k = 0; k < sample->count && list->count < end; k++) {
                const double weight = failing_weight(list->state, part, sample, k);
                total += pass == 0 ? weight : 0;
                due += pass == 0 ? 0 : weight / total * (double)room;
                if (due >= 1) {
                    memcpy(list->points + list->count * list->dimension,
                           sample->u + k * sample->dimension, list->dimension * sizeof(double));
                    list->weights[list->count++] = floor(due) * total / (double)room;
                    due -= floor(due);
                }
            }
        }
    }
}

/* The caller frees the list's points, even if this fails. */
static tr_status list_failures(tr_learner *learner, const tr_event_state *state, size_t most,
                               failure_list *list) {
    const size_t dimension = state->quantity.domain.dimension;
    *list = (failure_list){state, dimension, 0, TR_NEW_BLOCK(dimension + 1, most), NULL};
    if (list->points == NULL) {
        return TR_FAIL_MEMORY();
    }
    list->weights = list->points + dimension * most;
    const size_t rounds = tr_smaller(most, tr_larger(2, ROUNDS / learner->events.case_count));
    for (size_t round = 0; round < rounds; round++) {
        const tr_stream stream = tr_learner_stream(learner, TR_STREAM_FAILURES);
        const tr_status status = tr_event_set_draw(&learner->events, state, TR_LARGEST_LEVEL,
                                                   tr_stream_branch(stream, round));
        if (status != TR_OK) {
            return status;
        }
        take_failures(&learner->events, most / rounds, list);
    }
    if (list->count > 0) {
        cblas_dscal((int)list->count, 1 / cblas_dasum((int)list->count, list->weights, 1),
                    list->weights, 1);
    }
    return TR_OK;
}

tr_status tr_learner_sample_failures(tr_learner *learner, size_t event, size_t most, double *u,
                                     double *weights, size_t *count) {
    const tr_event_state *state = NULL;
    failure_list list = {0};
    tr_status status = tr_learner_find_event(learner, event, &state);
    status = status == TR_OK ? list_failures(learner, state, most, &list) : status;
    *count = status == TR_OK ? list.count : 0;
    for (size_t k = 0; k < *count; k++) {
        tr_copy_point(list.dimension, list.points + k * list.dimension, 1, u + k, list.count);
        weights[k] = list.weights[k];
    }
    free(list.points);
    return status;
}

size_t tr_learner_series_length(const tr_learner *learner, size_t event) {
    const tr_runs *runs = &learner->emulator.runs;
    const tr_event_state *state =
        event < learner->events.count ? &learner->events.states[event] : NULL;
    if (state == NULL || !learner->has_estimates || !tr_quantity_is_output(&state->quantity) ||
        !state->traits.series) {
        return 0;
    }
    const bool any_element =
        state->event.above != (runs->series[state->event.output].take == TR_TAKE_MIN);
    return any_element ? tr_runs_series_length(runs, state->event.output) : 0;
}

/* Adds a failure's weight to each element that passes the threshold, and in `firsts` to the first
 * of them. If none does, it is a collapse, which counts at every element. */
static void count_passages(const tr_event_state *state, size_t length, const double *elements,
                           size_t stride, double weight, double *pf, double *firsts) {
    const tr_runs *runs = &state->quantity.emulator->runs;
    const bool absolute = runs->series[state->event.output].take == TR_TAKE_ABSMAX;
    bool passed = false;
    for (size_t j = 0; j < length; j++) {
        const double value = absolute ? fabs(elements[j * stride]) : elements[j * stride];
        if (tr_event_margin(&state->event, value) <= 0) {
            pf[j] += weight;
            firsts[j] += passed ? 0 : weight;
            passed = true;
        }
    }
    for (size_t j = 0; j < length && !passed && runs->collapsed > 0; j++) {
        pf[j] += weight;
        firsts[j] += j == 0 ? weight : 0;
    }
}

static tr_status count_all_passages(tr_event_set *set, const failure_list *list, size_t length,
                                    double *pf, double *firsts) {
    const tr_quantity *quantity = &list->state->quantity;
    tr_status status =
        tr_scratch_reserve(&set->blocks, (list->dimension + length) * POINTS_AT_ONCE);
    for (size_t first = 0; first < list->count && status == TR_OK; first += POINTS_AT_ONCE) {
        const size_t count = tr_smaller(POINTS_AT_ONCE, list->count - first);
        double *u = set->blocks.values;
        double *elements = u + list->dimension * count;
        for (size_t k = 0; k < count; k++) {
            tr_copy_point(list->dimension, list->points + (first + k) * list->dimension, 1, u + k,
                          count);
        }
        tr_points points;
        status = tr_quantity_locate(quantity, count, u, false, &set->scratch, &points);
        if (status == TR_OK) {
            status = tr_process_elements(&set->emulator->outputs.each[quantity->index], count,
                                         points.model_u, &set->scratch.process, elements);
        }
        for (size_t k = 0; k < count && status == TR_OK; k++) {
            count_passages(list->state, length, elements + k, count, list->weights[first + k], pf,
                           firsts);
        }
    }
    return status;
}

tr_status tr_learner_series_probabilities(tr_learner *learner, size_t event, double *pf,
                                          double *pf_cumulative) {
    const tr_event_state *state = NULL;
    tr_status status = tr_learner_find_event(learner, event, &state);
    const size_t length = tr_learner_series_length(learner, event);
    if (status != TR_OK) {
        return status;
    }
    if (length == 0) {
        return TR_FAIL(TR_INVALID, "event %zu has no series", event);
    }
    failure_list list;
    memset(pf, 0, length * sizeof *pf);
    memset(pf_cumulative, 0, length * sizeof *pf_cumulative);
    status = list_failures(
        learner, state, tr_smaller(SERIES_POINTS, SERIES_VALUES / state->quantity.domain.dimension),
        &list);
    if (status == TR_OK) {
        status = count_all_passages(&learner->events, &list, length, pf, pf_cumulative);
    }
    free(list.points);
    for (size_t j = 1; j < length; j++) {
        pf_cumulative[j] += pf_cumulative[j - 1];
    }
    const double counted = pf_cumulative[length - 1];
    const double scale = counted > 0 ? tr_learner_estimate(learner, event).pf / counted : 0;
    cblas_dscal((int)length, scale, pf, 1);
    cblas_dscal((int)length, scale, pf_cumulative, 1);
    return status;
}
