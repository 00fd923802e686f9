#include "adaptive/survey.h"

#include "core/parallel.h"

#include <math.h>

enum {
    LARGEST_LEVEL_VALUES = 1 << 17, /* points times variables, which bounds the memory */
    POOLED_CANDIDATES = 512,
    FEWEST_CANDIDATES = 64,
    FEWEST_SETTLING_CLOUDS = 12,
    MOST_SETTLING_CLOUDS = 256
};

/* In multiplications: for one level of a glance, and for settling one group of events. */
static const double GLANCE_WORK = 2e8;
static const double SETTLING_WORK = 8e10;
/* Settling ends at this standard error of beta, or at this fraction of the surrogate's interval. */
static const double SETTLED_NOISE = 0.001;
static const double SETTLED_FRACTION = 0.05;

tr_status tr_survey_create(const tr_emulator *emulator, size_t count, const tr_event *events,
                           tr_survey *survey) {
    const tr_runs *runs = emulator->runs;
    const size_t room = tr_larger(FEWEST_CANDIDATES, POOLED_CANDIDATES / tr_larger(1, count));
    const size_t size = room * (runs->dimension + runs->outputs + 1);
    *survey = (tr_survey){.emulator = emulator,
                          .count = count,
                          .states = TR_NEW(tr_event_state, count),
                          .candidate_room = room,
                          .candidate_storage = TR_NEW_BLOCK(count, size)};
    if (survey->states == NULL || survey->candidate_storage == NULL) {
        return TR_FAIL_MEMORY();
    }
    for (size_t e = 0; e < count; e++) {
        double *rest = survey->candidate_storage + e * size;
        tr_event_state *state = &survey->states[e];
        state->event = events[e];
        state->candidates.shares = tr_carve(&rest, room);
        state->candidates.loadings = tr_carve(&rest, room * runs->outputs);
        state->candidates.u = rest;
    }
    return TR_OK;
}

void tr_survey_clear(tr_survey *survey) {
    for (size_t c = 0; c < TR_SURVEY_CLOUDS; c++) {
        tr_weighted_sample_clear(&survey->clouds[c]);
    }
    tr_emulator_scratch_clear(&survey->scratch);
    free(survey->work.values);
    free(survey->candidate_storage);
    free(survey->states);
}

/* The events that share clouds, and what their clouds are sampled from. */
typedef struct {
    tr_survey *survey;
    tr_sample_target climb;
    tr_stream stream;
    size_t clouds_made;
} group;

static bool belongs(const group *g, const tr_event_state *state) {
    return state->event.output == g->climb.quantity && state->sign == g->climb.sign;
}

/* False unless event `first` is the first of its group. */
static bool form_group(tr_survey *survey, size_t first, tr_stream stream, group *g) {
    const tr_event_state *leader = &survey->states[first];
    *g = (group){.survey = survey,
                 .climb = {leader->event.output, leader->sign, -INFINITY, TR_CLOUD_LARGEST_LEVEL},
                 .stream = stream};
    for (size_t e = 0; e < survey->count; e++) {
        const tr_event_state *state = &survey->states[e];
        if (belongs(g, state)) {
            if (e < first) {
                return false;
            }
            g->climb.target = fmax(g->climb.target, state->sign * state->threshold);
        }
    }
    while (g->climb.level_size > TR_CLOUD_SMALLEST_LEVEL &&
           g->climb.level_size * survey->emulator->runs->dimension > LARGEST_LEVEL_VALUES) {
        g->climb.level_size /= 2;
    }
    return true;
}

static tr_status sample_cloud(void *context, size_t index, size_t worker) {
    (void)worker;
    const group *g = context;
    return tr_weighted_sample_sample(&g->survey->clouds[index], g->survey->emulator, &g->climb,
                                     tr_stream_branch(g->stream, g->clouds_made + index));
}

static tr_status sample_clouds(group *g) {
    const tr_survey *survey = g->survey;
    tr_status status = tr_progress_report(survey->progress, survey->done, survey->total);
    status = status == TR_OK ? tr_parallel_for(TR_SURVEY_CLOUDS, sample_cloud, g) : status;
    g->clouds_made += TR_SURVEY_CLOUDS;
    return status;
}

static void weigh_clouds(const group *g) {
    tr_survey *survey = g->survey;
    for (size_t c = 0; c < TR_SURVEY_CLOUDS; c++) {
        for (size_t e = 0; e < survey->count; e++) {
            if (belongs(g, &survey->states[e])) {
                tr_event_state_weigh(&survey->states[e], &survey->clouds[c]);
            }
        }
    }
}

static tr_status glance_at(group *g) {
    tr_survey *survey = g->survey;
    const double cost = tr_emulator_cost(survey->emulator, g->climb.quantity);
    while (g->climb.level_size > TR_CLOUD_SMALLEST_LEVEL &&
           cost * (double)g->climb.level_size > GLANCE_WORK) {
        g->climb.level_size /= 2;
    }
    tr_status status = sample_clouds(g);
    for (size_t e = 0; e < survey->count && status == TR_OK; e++) {
        if (belongs(g, &survey->states[e])) {
            status = tr_survey_find_candidates(survey, &survey->states[e]);
        }
    }
    if (status == TR_OK) {
        weigh_clouds(g);
    }
    return status;
}

tr_status tr_survey_glance(tr_survey *survey, tr_stream stream) {
    const size_t dimension = survey->emulator->runs->dimension;
    tr_status status = tr_scratch_reserve(&survey->work, dimension * TR_WATCH_PILOT);
    if (status == TR_OK) {
        tr_random_normal(stream, dimension, 0, TR_WATCH_PILOT, survey->work.values);
    }
    for (size_t e = 0; e < survey->count && status == TR_OK; e++) {
        status = tr_event_state_orient(&survey->states[e], survey->emulator, survey->work.values,
                                       &survey->scratch);
    }
    for (size_t e = 0; e < survey->count && status == TR_OK; e++) {
        group g;
        status = form_group(survey, e, stream, &g) ? glance_at(&g) : TR_OK;
    }
    return status;
}

static bool is_settled(const group *g, double work) {
    if (g->clouds_made < FEWEST_SETTLING_CLOUDS) {
        return false;
    }
    if (g->clouds_made >= MOST_SETTLING_CLOUDS || work >= SETTLING_WORK) {
        return true;
    }
    for (size_t e = 0; e < g->survey->count; e++) {
        const tr_event_state *state = &g->survey->states[e];
        if (belongs(g, state) &&
            tr_event_state_noise(state) >
                fmax(SETTLED_NOISE, SETTLED_FRACTION * tr_event_state_doubt(state))) {
            return false;
        }
    }
    return true;
}

static tr_status settle_group(group *g) {
    const double cost = tr_emulator_cost(g->survey->emulator, g->climb.quantity);
    double work = 0;
    while (!is_settled(g, work)) {
        const tr_status status = sample_clouds(g);
        if (status != TR_OK) {
            return status;
        }
        weigh_clouds(g);
        for (size_t c = 0; c < TR_SURVEY_CLOUDS; c++) {
            work += cost * (double)g->survey->clouds[c].count;
        }
    }
    return TR_OK;
}

tr_status tr_survey_settle(tr_survey *survey, tr_stream stream) {
    tr_status status = TR_OK;
    for (size_t e = 0; e < survey->count; e++) {
        survey->states[e].evidence = (tr_evidence){0};
    }
    for (size_t e = 0; e < survey->count && status == TR_OK; e++) {
        group g;
        status = form_group(survey, e, stream, &g) ? settle_group(&g) : TR_OK;
    }
    return status;
}
