#include "adaptive/model_sampling.h"

#include "adaptive/limit_state.h"

#include <math.h>
#include <string.h>
#include <tailrank/reliability.h>

enum {
    /* With smaller levels the estimate is little more than a magnitude. */
    SMALLEST_LEVEL = 200
};

/* Each level takes the probability down by a factor of ten, and reuses a tenth of its points. */
static const double NEW_SHARE = 0.9;
/* Levels are planned for a probability this much below the surrogate's. The last may be cut off, as
 * the one before it then holds enough failures. */
static const double PLANNING_FACTOR = 1;
/* A run answers a point if it is this near. */
static const double SAME_POINT = 1e-4;

void tr_model_sampling_clear(tr_model_sampling *sampling) {
    free(sampling->points);
    free(sampling->runs);
    free(sampling->estimates);
    *sampling = (tr_model_sampling){0};
}

tr_status tr_model_sampling_start(tr_model_sampling *sampling, tr_event_set *set, size_t event,
                                  size_t runs_left, tr_stream stream) {
    const double index = set->states[event].coarse_index;
    const double pf = erfc(index * M_SQRT1_2) / 2;
    const double levels = fmax(1, ceil(log10(PLANNING_FACTOR / pf)));
    const size_t level_size =
        (size_t)((double)runs_left / (1 + NEW_SHARE * (levels - 1))) / 10 * 10;
    if (level_size < SMALLEST_LEVEL) {
        return TR_OK;
    }
    *sampling = (tr_model_sampling){.started = true,
                                    .event = event,
                                    .level_size = level_size,
                                    .most_runs = runs_left,
                                    .stream = stream,
                                    .points = TR_NEW_BLOCK(runs_left, set->emulator->runs.inputs),
                                    .runs = TR_NEW(size_t, runs_left),
                                    .matched = set->emulator->runs.count,
                                    .estimates = TR_NEW(tr_estimate, set->count)};
    if (sampling->points == NULL || sampling->runs == NULL || sampling->estimates == NULL) {
        tr_model_sampling_clear(sampling);
        return TR_FAIL_MEMORY();
    }
    return tr_model_sampling_advance(sampling, set);
}

typedef struct {
    tr_model_sampling *sampling;
    tr_event_set *set;
    const tr_event_state *state;
    size_t cursor; /* the points that the method has evaluated so far */
    bool stopped;
} replay;

static bool is_same(size_t inputs, const double *u, size_t stride, const double *point) {
    return tr_squared_distance(inputs, u, stride, point) < SAME_POINT * SAME_POINT;
}

/* Fills y (outputs x count) from the runs. If the points are new, the sampled event asks for them.
 */
static bool look_up(replay *r, size_t count, const double *model_u, double *y) {
    tr_model_sampling *s = r->sampling;
    const tr_runs *runs = &r->set->emulator->runs;
    if (r->cursor + count <= s->answered &&
        is_same(runs->inputs, model_u, count, s->points + r->cursor * runs->inputs)) {
        for (size_t k = 0; k < count; k++) {
            tr_copy_point(runs->outputs, tr_runs_outputs(runs, s->runs[r->cursor + k] - 1), 1,
                          y + k, count);
        }
        return true;
    }
    if (r->state == &r->set->states[s->event] && r->cursor == s->asked) {
        for (size_t k = 0; k < count && s->asked < s->most_runs; k++) {
            tr_copy_point(runs->inputs, model_u + k, count, s->points + s->asked++ * runs->inputs,
                          1);
        }
    }
    return false;
}

/* A model whose one output is the event's margin. */
static tr_status evaluate(void *context, size_t count, const double *u, double *margins) {
    replay *r = context;
    const tr_quantity *quantity = &r->state->quantity;
    const tr_runs *runs = &r->set->emulator->runs;
    tr_status status = tr_scratch_reserve(&r->set->blocks, (runs->inputs + runs->outputs) * count);
    double *model_u = r->set->blocks.values;
    if (status == TR_OK) {
        status = tr_case_to_model(&quantity->domain, runs->inputs, count, u, model_u);
    }
    if (status != TR_OK) {
        return status;
    }
    double *y = model_u + runs->inputs * count;
    tr_runs_snap(runs, count, model_u);
    if (!look_up(r, count, model_u, y)) {
        r->stopped = true;
        return TR_STOPPED;
    }
    if (tr_quantity_is_output(quantity)) {
        memcpy(margins, y + quantity->index * count, count * sizeof *margins);
    } else {
        status = tr_limit_state_values(quantity, count, u, y, &r->set->scratch, margins);
    }
    for (size_t k = 0; k < count; k++) {
        const tr_run_outcome outcome = runs->each[r->sampling->runs[r->cursor++] - 1].outcome;
        margins[k] = outcome == TR_RUN_RESULT      ? tr_event_margin(&r->state->event, margins[k])
                     : outcome == TR_RUN_COLLAPSED ? -1
                                                   : (double)NAN;
    }
    return status;
}

static tr_status simulate(replay *r, size_t most_runs, tr_estimate *estimate) {
    const tr_model model = {r->state->quantity.domain.dimension, 1, evaluate, r, false};
    const tr_sampling_options options = {
        .batch = r->sampling->level_size, .max_runs = most_runs, .stream = r->sampling->stream};
    r->cursor = 0;
    r->stopped = false;
    const tr_status status = tr_subset_simulation(&model, &(tr_event){0}, &options, estimate);
    if (r->stopped) {
        *estimate = (tr_estimate){0};
    }
    return r->stopped ? TR_OK : status;
}

/* A nearer threshold is passed on the way, by the same points. Whatever more its own simulation
 * would run at the end, it is not allowed. */
static tr_status estimate_group(tr_model_sampling *sampling, tr_event_set *set) {
    tr_status status = TR_OK;
    for (size_t e = 0; e < set->count && status == TR_OK; e++) {
        replay r = {.sampling = sampling, .set = set, .state = &set->states[e]};
        if (e != sampling->event &&
            tr_events_share_samples(&set->states[sampling->event], r.state)) {
            status = simulate(&r, sampling->most_runs, &sampling->estimates[e]);
            if (status == TR_OK && r.stopped) {
                status = simulate(&r, r.cursor, &sampling->estimates[e]);
            }
        }
    }
    return status;
}

static void match_runs(tr_model_sampling *s, const tr_runs *runs) {
    for (size_t at = s->answered; at < s->asked; at++) {
        const double *point = s->points + at * runs->inputs;
        for (size_t run = s->matched; run < runs->count && s->runs[at] == 0; run++) {
            s->runs[at] = is_same(runs->inputs, tr_runs_point(runs, run), 1, point) ? run + 1 : 0;
        }
    }
    s->matched = runs->count;
    while (s->answered < s->asked && s->runs[s->answered] > 0) {
        s->answered++;
    }
}

tr_status tr_model_sampling_advance(tr_model_sampling *sampling, tr_event_set *set) {
    match_runs(sampling, &set->emulator->runs);
    if (sampling->answered < sampling->asked) {
        return TR_OK;
    }
    replay r = {.sampling = sampling, .set = set, .state = &set->states[sampling->event]};
    const tr_status status =
        simulate(&r, sampling->most_runs, &sampling->estimates[sampling->event]);
    sampling->finished = status == TR_OK && sampling->answered == sampling->asked;
    return sampling->finished ? estimate_group(sampling, set) : status;
}

bool tr_model_sampling_propose(tr_model_sampling *sampling, tr_batch *batch) {
    const size_t inputs = batch->runs->inputs;
    if (!tr_model_sampling_is_under_way(sampling) || sampling->proposed == sampling->asked) {
        return false;
    }
    memcpy(tr_batch_point(batch, batch->count++), sampling->points + sampling->proposed++ * inputs,
           inputs * sizeof(double));
    return true;
}
