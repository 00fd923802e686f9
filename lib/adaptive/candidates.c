/* The points of the samples at which an event is uncertain. */
#include "adaptive/event_set.h"

#include <cblas.h>
#include <math.h>
#include <string.h>

/* Candidates come from a band this much wider than the error, and never thinner than this fraction
 * of the threshold's reach, so that some points of the samples lie in it. */
static const double BAND_WIDENING = 1.3;
static const double THINNEST_BAND = 0.005;
/* Errors that the process takes for independent may have a common cause that it does not know. */
static const double LEAST_SHARING = 0.35;
static const double MOST_SHARING = 0.95;

typedef struct {
    tr_event_set *set;
    tr_event_state *state;
    double *uncertainties; /* of each point of each sample, part by part */
    double *points;        /* room x dimension, point by point */
    double *parts;         /* room: the part from which each candidate comes */
} selection;

/* What a point adds to the error of the probability, spread over the band. */
static double uncertainty_at(const tr_event_state *state, size_t part, const tr_forecast *f) {
    double deviation = 0;
    const double excess = tr_event_state_excess(state, f, &deviation);
    const double standing = 1 - tr_chance_of_region(f, TR_REGION_COLLAPSE);
    if (part != TR_RESPONSE) {
        const double margin = f->regions[part].excess / f->regions[part].deviation / BAND_WIDENING;
        const double rare = tr_chance_of_excess(excess, deviation);
        const double at_stake = part == TR_REGION_COLLAPSE ? (state->survival ? rare : 1 - rare)
                                                           : standing * (1 - rare);
        return at_stake * exp(-margin * margin / 2) / BAND_WIDENING;
    }
    const double thinnest = THINNEST_BAND * state->reach;
    const double band = fmax(BAND_WIDENING * deviation, thinnest);
    const double margin = excess / band;
    /* A limit state that has no error still needs a run near its threshold. */
    const double error = fmax(deviation, THINNEST_BAND * thinnest) / band;
    return standing * (1 - tr_chance_of_region(f, TR_REGION_NO_RESULT)) * error *
           exp(-margin * margin / 2);
}

/* Fills the part's uncertainties, and returns their sum. With `extremes`, the points of the last
 * level stand in for them. */
static double list_part(const selection *s, size_t part, bool extremes, double *uncertainties) {
    double total = 0;
    for (size_t index = 0; index < TR_SAMPLES; index++) {
        const tr_weighted_sample *sample = &s->set->samples[index][part];
        for (size_t k = 0; k < sample->count; k++) {
            const double share = extremes ? k + TR_SMALLEST_LEVEL >= sample->count
                                 : sample->weights[k] > 0
                                     ? uncertainty_at(s->state, part, &sample->forecasts[k])
                                     : 0;
            total += *uncertainties++ = isfinite(share) ? sample->weights[k] * share : 0;
        }
    }
    return total;
}

static size_t points_in(const tr_event_set *set, size_t part) {
    size_t points = 0;
    for (size_t index = 0; index < TR_SAMPLES; index++) {
        points += set->samples[index][part].count;
    }
    return points;
}

/* Returns the sum. Where nothing is uncertain since the threshold seems out of reach, the most
 * extreme points stand in, to put that to a test. */
static double list_uncertainties(const selection *s) {
    double totals[TR_PART_COUNT];
    double *starts[TR_PART_COUNT];
    double *rest = s->uncertainties;
    for (size_t part = 0; part < TR_PART_COUNT; part++) {
        starts[part] = tr_carve(&rest, points_in(s->set, part));
        totals[part] = list_part(s, part, false, starts[part]);
    }
    const double others = totals[TR_RESPONSE] + totals[TR_REGION_COLLAPSE];
    const double unknown = totals[TR_REGION_NO_RESULT];
    if (others + unknown == 0 && !s->state->traits.constant) {
        return list_part(s, TR_RESPONSE, true, starts[TR_RESPONSE]);
    }
    /* A large region without results must not take all the runs from the estimate itself. */
    if (unknown > others && others > 0) {
        cblas_dscal((int)points_in(s->set, TR_REGION_NO_RESULT), others / unknown,
                    starts[TR_REGION_NO_RESULT], 1);
        return 2 * others;
    }
    return others + unknown;
}

/* Systematic sampling in proportion to the uncertainty. */
static void draw_candidates(const selection *s) {
    const size_t dimension = s->state->quantity.domain.dimension;
    const size_t room = s->set->candidate_room;
    tr_candidate_points *candidates = &s->state->candidates;
    const double total = list_uncertainties(s);
    const double *uncertainty = s->uncertainties;
    double due = 0.5;
    double nearest = INFINITY;
    candidates->count = 0;
    memset(candidates->likeliest, 0, dimension * sizeof *candidates->likeliest);
    for (size_t at = 0; at < (size_t)TR_PART_COUNT * TR_SAMPLES && total > 0; at++) {
        const size_t part = at / TR_SAMPLES;
        const tr_weighted_sample *sample = &s->set->samples[at % TR_SAMPLES][part];
        for (size_t k = 0; k < sample->count && candidates->count < room; k++) {
            due += *uncertainty++ / total * (double)room;
            if (due < 1) {
                continue;
            }
            const double *point = sample->u + k * sample->dimension;
            const double radius = cblas_dnrm2((int)dimension, point, 1);
            if (part == TR_RESPONSE && radius < nearest) {
                nearest = radius;
                memcpy(candidates->likeliest, point, dimension * sizeof *point);
            }
            memcpy(s->points + candidates->count * dimension, point, dimension * sizeof *point);
            s->parts[candidates->count] = (double)part;
            candidates->shares[candidates->count++] = floor(due) / (double)room;
            due -= floor(due);
        }
    }
}

/* Maps the candidates, and finds whose error decides each. block: dimension x count. */
static tr_status load_candidates(const selection *s, double *block) {
    const tr_quantity *quantity = &s->state->quantity;
    const tr_runs *runs = &quantity->emulator->runs;
    const tr_candidate_points *c = &s->state->candidates;
    const size_t dimension = quantity->domain.dimension;
    for (size_t k = 0; k < c->count; k++) {
        tr_copy_point(dimension, s->points + k * dimension, 1, block + k, c->count);
    }
    tr_status status = tr_case_to_model(&quantity->domain, runs->inputs, c->count, block, c->u);
    if (status == TR_OK) {
        status = tr_quantity_loadings(quantity,
                                      &(tr_points){.count = c->count, .u = block, .model_u = c->u},
                                      &s->set->scratch, c->loadings);
    }
    for (size_t k = 0; k < c->count; k++) {
        const size_t part = (size_t)s->parts[k];
        for (size_t source = part == TR_RESPONSE ? runs->outputs : 0;
             source < tr_emulator_sources(quantity->emulator); source++) {
            c->loadings[source * c->count + k] = source == runs->outputs + part;
        }
    }
    return status;
}

/* The root of the mean correlation between the errors at two candidates. */
static double measure_sharing(const tr_candidate_points *candidates, const double *correlations) {
    double mean = 0;
    for (size_t column = 0; column < candidates->count; column++) {
        for (size_t row = column; row < candidates->count; row++) {
            mean += (row == column ? 1 : 2) * candidates->shares[row] * candidates->shares[column] *
                    correlations[column * candidates->count + row];
        }
    }
    return fmin(MOST_SHARING, fmax(LEAST_SHARING, sqrt(fmax(0, mean))));
}

tr_status tr_event_set_find_candidates(tr_event_set *set, tr_event_state *state) {
    const size_t room = set->candidate_room;
    const size_t dimension = state->quantity.domain.dimension;
    size_t points = 0;
    for (size_t part = 0; part < TR_PART_COUNT; part++) {
        points += points_in(set, part);
    }
    state->sharing = MOST_SHARING;
    tr_status status = tr_scratch_reserve(&set->blocks, points + room * (room + 2 * dimension + 1));
    if (status != TR_OK) {
        return status;
    }
    double *rest = set->blocks.values;
    selection s = {.set = set, .state = state, .uncertainties = tr_carve(&rest, points)};
    s.points = tr_carve(&rest, room * dimension);
    s.parts = tr_carve(&rest, room);
    draw_candidates(&s);
    const tr_candidate_points *found = &state->candidates;
    if (found->count == 0) {
        return TR_OK;
    }
    for (size_t output = 0; output < set->emulator->runs.outputs; output++) {
        set->levels[output] =
            output == state->event.output ? state->quantity.level : (tr_gp_level){.y = NAN};
    }
    status = load_candidates(&s, rest);
    if (status == TR_OK) {
        status = tr_emulator_correlate(set->emulator, found->count, found->u, found->loadings,
                                       set->levels, &set->scratch, rest, NULL);
    }
    if (status == TR_OK) {
        state->sharing = measure_sharing(found, rest);
    }
    return status;
}
