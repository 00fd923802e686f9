#include "adaptive/event_set.h"

#include "adaptive/growth.h"
#include "core/parallel.h"

#include <math.h>

enum {
    LARGEST_LEVEL_VALUES = 1 << 17, /* points times variables, which bounds the memory */
    POOLED_CANDIDATES = 512,
    FEWEST_CANDIDATES = 64,
    FEWEST_CLOSE_SAMPLES = 12,
    MOST_CLOSE_SAMPLES = 256,
    /* More groups than this share the work that these would get. */
    GROUPS_AT_FULL_WORK = 4
};

/* In multiplications, for one group: a level of a coarse sample, and all the close sampling. */
static const double COARSE_WORK = 2e8;
static const double CLOSE_WORK = 8e10;
/* Close sampling ends at this standard error of beta, or this fraction of the surrogate's interval.
 */
static const double CLOSE_ERROR = 0.001;
static const double CLOSE_FRACTION = 0.05;

void tr_event_set_remove_all(tr_event_set *set) {
    for (size_t e = 0; e < set->count; e++) {
        free(set->states[e].storage);
    }
    set->count = set->case_count = 0;
}

void tr_event_set_clear(tr_event_set *set) {
    tr_event_set_remove_all(set);
    for (size_t s = 0; s < TR_SAMPLES; s++) {
        for (size_t part = 0; part < TR_PART_COUNT; part++) {
            tr_weighted_sample_clear(&set->samples[s][part]);
        }
    }
    tr_emulator_scratch_clear(&set->scratch);
    free(set->blocks.values);
    free(set->candidate_storage.values);
    free(set->levels);
    free(set->states);
    free(set->cases);
}

tr_status tr_event_set_add_case(tr_event_set *set, const tr_case *domain) {
    if (set->case_count == set->case_room) {
        const size_t room = 2 * set->case_room + 1;
        tr_case *cases = tr_reallocate(set->cases, set->case_count, room, sizeof *cases);
        if (cases == NULL) {
            return TR_FAIL_MEMORY();
        }
        set->cases = cases;
        set->case_room = room;
    }
    set->cases[set->case_count++] = *domain;
    return TR_OK;
}

tr_status tr_event_set_add(tr_event_set *set, size_t case_index, tr_event event) {
    const size_t outputs = set->emulator->runs.outputs;
    if (set->count == set->room) {
        const size_t room = 2 * set->room + 1;
        tr_event_state *states = tr_reallocate(set->states, set->count, room, sizeof *states);
        if (states == NULL) {
            return TR_FAIL_MEMORY();
        }
        set->states = states;
        set->room = room;
    }
    const size_t dimension = set->cases[case_index].dimension;
    set->levels = set->levels == NULL ? TR_NEW(tr_gp_level, outputs) : set->levels;
    double *storage = set->levels == NULL
                          ? NULL
                          : TR_NEW(double, outputs + dimension + 2 * set->emulator->runs.inputs);
    if (storage == NULL) {
        return TR_FAIL_MEMORY();
    }
    set->oriented = false;
    set->states[set->count++] =
        (tr_event_state){.case_index = case_index,
                         .event = event,
                         .quantity = {.emulator = set->emulator,
                                      .domain = set->cases[case_index],
                                      .index = event.output,
                                      .level = {event.threshold, event.above},
                                      .slopes = storage},
                         .storage = storage,
                         .range = storage + outputs + dimension,
                         .candidates = {.likeliest = storage + outputs}};
    return TR_OK;
}

bool tr_events_share_samples(const tr_event_state *a, const tr_event_state *b) {
    return a->case_index == b->case_index && a->event.output == b->event.output &&
           a->sign == b->sign && (a == b || !a->traits.by_level);
}

bool tr_event_set_is_farthest(const tr_event_set *set, const tr_event_state *state) {
    for (const tr_event_state *other = set->states; other < set->states + set->count; other++) {
        const double beyond = state->sign * (other->threshold - state->threshold);
        if (tr_events_share_samples(state, other) &&
            (beyond > 0 || (other < state && !(beyond < 0)))) {
            return false;
        }
    }
    return true;
}

tr_status tr_event_set_orient(tr_event_set *set, tr_stream stream) {
    tr_status status = TR_OK;
    for (size_t e = 0; e < set->count && status == TR_OK; e++) {
        status = tr_event_state_orient(&set->states[e], stream, &set->blocks, &set->scratch);
    }
    set->oriented = status == TR_OK;
    return status;
}

typedef struct {
    tr_event_set *set;
    const tr_event_state *farthest;
    size_t level_size;
    tr_stream stream;
    size_t drawn;
} group;

static group group_of(tr_event_set *set, const tr_event_state *farthest, tr_stream stream) {
    group g = {set, farthest, TR_LARGEST_LEVEL, stream, 0};
    while (g.level_size > TR_SMALLEST_LEVEL &&
           g.level_size * farthest->quantity.domain.dimension > LARGEST_LEVEL_VALUES) {
        g.level_size /= 2;
    }
    return g;
}

/* The part of the full work that each group gets. */
static double work_share(const tr_event_set *set) {
    size_t groups = 0;
    for (size_t e = 0; e < set->count; e++) {
        groups += tr_event_set_is_farthest(set, &set->states[e]);
    }
    return GROUPS_AT_FULL_WORK / (double)tr_larger(groups, GROUPS_AT_FULL_WORK);
}

static tr_status draw_sample(void *context, size_t index, size_t worker) {
    (void)worker;
    const group *g = context;
    const tr_event_state *state = g->farthest;
    const tr_stream stream = tr_stream_branch(g->stream, g->drawn + index);
    tr_status status = TR_OK;
    for (size_t part = 0; part < TR_PART_COUNT && status == TR_OK; part++) {
        tr_weighted_sample *sample = &g->set->samples[index][part];
        const tr_sample_target target = {&state->quantity, part, state->sign,
                                         state->sign * state->threshold, g->level_size};
        sample->count = 0;
        if (part == TR_RESPONSE || g->set->emulator->has_region[part]) {
            status = tr_weighted_sample_draw(sample, &target, tr_stream_branch(stream, part));
        }
    }
    return status;
}

static tr_status draw_samples(group *g) {
    const tr_event_set *set = g->set;
    tr_status status = tr_progress_report(set->progress, set->done, set->total);
    status = status == TR_OK ? tr_parallel_for(TR_SAMPLES, draw_sample, g) : status;
    g->drawn += TR_SAMPLES;
    return status;
}

tr_status tr_event_set_draw(tr_event_set *set, const tr_event_state *state, size_t level_size,
                            tr_stream stream) {
    group g = group_of(set, state, stream);
    g.level_size = tr_smaller(g.level_size, level_size);
    return draw_samples(&g);
}

static void weigh_samples(tr_event_set *set, tr_event_state *state) {
    for (size_t s = 0; s < TR_SAMPLES; s++) {
        tr_event_state_weigh(state, set->samples[s]);
    }
}

static tr_status sample_coarsely(group *g, double share) {
    tr_event_set *set = g->set;
    while (g->level_size > TR_SMALLEST_LEVEL &&
           (g->farthest->traits.cost * (double)g->level_size > COARSE_WORK ||
            (double)g->level_size > 2 * share * TR_LARGEST_LEVEL)) {
        g->level_size /= 2;
    }
    tr_status status = draw_samples(g);
    for (size_t e = 0; e < set->count && status == TR_OK; e++) {
        tr_event_state *state = &set->states[e];
        if (tr_events_share_samples(g->farthest, state)) {
            status = tr_event_set_find_candidates(set, state);
            state->evidence = (tr_evidence){0};
            weigh_samples(set, state);
            state->coarse_index = tr_event_state_index(state);
            state->coarse_halfwidth = tr_event_state_halfwidth(state);
            state->coarse_exact = tr_event_state_is_exact(state);
        }
    }
    return status;
}

static tr_status place_candidates(tr_event_set *set) {
    const size_t room = tr_larger(FEWEST_CANDIDATES, POOLED_CANDIDATES / tr_larger(1, set->count));
    const size_t inputs = set->emulator->runs.inputs;
    const size_t sources = tr_emulator_sources(set->emulator);
    const tr_status status =
        tr_scratch_reserve(&set->candidate_storage, set->count * room * (inputs + sources + 1));
    double *rest = set->candidate_storage.values;
    set->candidate_room = room;
    for (size_t e = 0; e < set->count && status == TR_OK; e++) {
        tr_candidate_points *candidates = &set->states[e].candidates;
        candidates->shares = tr_carve(&rest, room);
        candidates->loadings = tr_carve(&rest, room * sources);
        candidates->u = tr_carve(&rest, room * inputs);
    }
    return status;
}

tr_status tr_event_set_sample_coarsely(tr_event_set *set, tr_stream stream) {
    const double share = work_share(set);
    tr_status status = place_candidates(set);
    for (size_t e = 0; e < set->count && status == TR_OK; e++) {
        if (tr_event_set_is_farthest(set, &set->states[e])) {
            group g = group_of(set, &set->states[e], stream);
            status = sample_coarsely(&g, share);
        }
    }
    return status;
}

static bool is_close(const group *g) {
    for (size_t e = 0; e < g->set->count; e++) {
        const tr_event_state *state = &g->set->states[e];
        if (tr_events_share_samples(g->farthest, state) &&
            tr_event_state_sampling_error(state) >
                fmax(CLOSE_ERROR, CLOSE_FRACTION * tr_event_state_halfwidth(state))) {
            return false;
        }
    }
    return true;
}

static tr_status sample_closely(group *g, double share) {
    tr_event_set *set = g->set;
    double spent = 0;
    while (g->drawn < FEWEST_CLOSE_SAMPLES || ((double)g->drawn < share * MOST_CLOSE_SAMPLES &&
                                               spent < share * CLOSE_WORK && !is_close(g))) {
        const tr_status status = draw_samples(g);
        if (status != TR_OK) {
            return status;
        }
        for (size_t e = 0; e < set->count; e++) {
            tr_event_state *state = &set->states[e];
            if (tr_events_share_samples(g->farthest, state)) {
                state->evidence = g->drawn == TR_SAMPLES ? (tr_evidence){0} : state->evidence;
                weigh_samples(set, state);
            }
        }
        for (size_t s = 0; s < TR_SAMPLES; s++) {
            for (size_t part = 0; part < TR_PART_COUNT; part++) {
                spent += g->farthest->traits.cost * (double)set->samples[s][part].count;
            }
        }
    }
    return TR_OK;
}

tr_status tr_event_set_sample_closely(tr_event_set *set, tr_stream stream) {
    const double share = work_share(set);
    tr_status status = TR_OK;
    for (size_t e = 0; e < set->count && status == TR_OK; e++) {
        if (tr_event_set_is_farthest(set, &set->states[e])) {
            group g = group_of(set, &set->states[e], stream);
            status = sample_closely(&g, share);
        }
    }
    return status;
}
