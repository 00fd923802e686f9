/* Subset simulation calls a model, while a learner is told of runs. So the simulation is started
 * afresh whenever runs have come in, on a model that answers from them, and is stopped at the first
 * points that are new. */
#include "adaptive/fallback/methods.h"

#include <math.h>
#include <tailrank/reliability.h>

enum {
    /* Each level takes the probability down by this factor, and reuses so small a part of the last.
     */
    LEVEL_FACTOR = 10
};

/* If the plan is one level short, the last level that is made still holds some failures. */
size_t tr_subsets_level_size(double pf, size_t runs) {
    const double levels = fmax(1, ceil(-log10(fmax(pf, TR_LEAST_PROBABILITY))));
    const double size = (double)runs / (1 + (1 - 1.0 / LEVEL_FACTOR) * (levels - 1));
    return (size_t)size / LEVEL_FACTOR * LEVEL_FACTOR;
}

typedef struct {
    tr_model_sampling *sampling;
    tr_event_set *set;
    const tr_event_state *state;
    size_t cursor; /* the points that the simulation has evaluated so far */
    bool stopped;
} replay;

/* A model whose one output is the event's margin. Only the farthest event asks for new points. */
static tr_status evaluate(void *context, size_t count, const double *u, double *margins) {
    replay *r = context;
    tr_model_sampling *s = r->sampling;
    const tr_runs *runs = &r->set->emulator->runs;
    tr_status status = tr_scratch_reserve(&r->set->blocks, runs->inputs * count);
    double *model_u = r->set->blocks.values;
    if (status == TR_OK) {
        status = tr_case_to_model(&r->state->quantity.domain, runs->inputs, count, u, model_u);
    }
    if (status != TR_OK || count == 0) {
        return status;
    }
    tr_runs_snap(runs, count, model_u);
    if (r->cursor + count <= s->answered &&
        tr_is_same_point(runs->inputs, model_u, count, s->points + r->cursor * runs->inputs)) {
        r->cursor += count;
        return tr_sampled_margins(s, r->set, r->state, r->cursor - count, count, u, margins);
    }
    if (r->state == &r->set->states[s->event] && r->cursor == s->asked) {
        for (size_t k = 0; k < count && s->asked < s->room; k++) {
            tr_copy_point(runs->inputs, model_u + k, count, s->points + s->asked++ * runs->inputs,
                          1);
        }
    }
    r->stopped = true;
    return TR_STOPPED;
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
            status = simulate(&r, sampling->room, &sampling->estimates[e]);
            if (status == TR_OK && r.stopped && r.cursor > 0) {
                status = simulate(&r, r.cursor, &sampling->estimates[e]);
            }
        }
    }
    return status;
}

tr_status tr_subsets_advance(tr_model_sampling *sampling, tr_event_set *set) {
    replay r = {.sampling = sampling, .set = set, .state = &set->states[sampling->event]};
    const tr_status status = simulate(&r, sampling->room, &sampling->estimates[sampling->event]);
    sampling->finished = status == TR_OK && !tr_model_sampling_is_waiting(sampling);
    return sampling->finished ? estimate_group(sampling, set) : status;
}
