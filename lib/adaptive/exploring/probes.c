#include "adaptive/exploring/probes.h"

#include "adaptive/exploring/untried.h"
#include "adaptive/review.h"

#include <cblas.h>
#include <math.h>
#include <string.h>

enum {
    OBLIQUE_DIRECTIONS = 1024,
    IDLE_DIRECTIONS = 256, /* of those */
    IDLE_INVOLVED = 3,
    TRIALS = 384,
    RUNS_AT_ONCE = TRIALS,
    FIXED_SEED = 1
};

/* Half-spaces lie this far beyond the reliability index, and probes' inputs so much farther. */
static const double BEYOND_INDEX = 0.3;
static const double BEYOND_HALF_SPACES = 0.7;
static const double LEAST_INDEX = 2;
static const double MOST_INDEX = 5;
/* While all runs give the same there is no index, and the distance grows with each run. */
static const double GROWTH_WHILE_CONSTANT = 0.08;
/* In reaches: an input that moves the response by less has no effect, and a probe is predicted to
 * stay this far from the threshold. */
static const double NO_EFFECT = 0.015;
static const double SAFE_MARGIN = 0.05;
/* The weight of all the axes together, beside 1 for the oblique directions; and of each single axis
 * of an input without effect, which was presumably put in the model for some other mode. */
static const double AXES_WEIGHT = 0.25;
static const double IDLE_AXIS_WEIGHT = 0.15;

/* The same for all the directions among such inputs. */
static const double IDLE_WEIGHT = 3;
/* The same for the direction opposite to the known mode, as of a load that may reverse. */
static const double OPPOSITE_WEIGHT = 0.15;
/* The second goal is below those two weights. The third is for a model that has shown a kink, a
 * jump or a collapse, or that has several idle inputs, and so may well have more modes. */
static const double GOAL = 0.05;
static const double GOAL_IF_EXACT = 0.12;
static const double GOAL_IF_SUSPECTED = 0.025;

/* The inputs that a direction involves; 0 is all. */
static const size_t INVOLVED[] = {2, 3, 4, 0};

/* A kind of trial leaves an input at its median if it would take the response farther than `cutoff`
 * reaches towards the threshold, or else by the chance `thinning`. */
static const struct {
    double cutoff, thinning, scale;
} KINDS[] = {{INFINITY, 0, 1}, {INFINITY, 0, 1},    {0.3, 0, 1},
             {0.03, 0, 1},     {INFINITY, 0.33, 1}, {INFINITY, 0, 0.75}};
/* Its inputs that lead towards the threshold are then drawn in, until the effects add up to this.
 * Otherwise no probe would be safe that shares a load with the known mode. */
static const double MOST_EFFECT = 0.7;
/* Inputs that lay equally far out would repeat a result, as a clamp does, and a model may divide by
 * one that is exactly 0. */
static const double UNEVENNESS = 0.05;

typedef struct {
    tr_event_set *set;
    const tr_event_state *state;
    size_t inputs, dimension;
    size_t varied;     /* the case's variables that reach the model */
    size_t directions; /* each axis both ways, and then the oblique ones */
    double distance;   /* of the half-spaces */
    double *effects;   /* 2 x varied: of each variable far up, and then far down */
    double *centre;    /* inputs: the case's origin */
    double *normals;   /* inputs x directions: v is inside if (v - centre) . normal >= 1 */
    double *weights;   /* directions: 0 once ruled out */
    double *u, *model_u, *products; /* blocks of as many points as there are directions */
    double *excesses;               /* of the runs */
    tr_forecast *forecasts;
} search;

static tr_stream fixed_stream(uint64_t purpose) {
    return tr_stream_branch(tr_stream_from_seed(FIXED_SEED), purpose);
}

static tr_status forecast_block(const search *s, size_t count) {
    const tr_quantity *quantity = &s->state->quantity;
    const tr_status status =
        tr_case_to_model(&quantity->domain, s->inputs, count, s->u, s->model_u);
    return status == TR_OK
               ? tr_quantity_forecast(
                     quantity, &(tr_points){.count = count, .u = s->u, .model_u = s->model_u},
                     &s->set->scratch, s->forecasts)
               : status;
}

static double excess_at(const search *s, size_t point) {
    double deviation = 0;
    return tr_event_state_excess(s->state, &s->forecasts[point], &deviation);
}

static void place_axes(const search *s, size_t count, double length) {
    memset(s->u, 0, s->dimension * count * sizeof *s->u);
    for (size_t i = 0; i < s->varied; i++) {
        s->u[i * count + i] = length;
        s->u[i * count + s->varied + i] = -length;
    }
}

static tr_status measure_effects(const search *s) {
    const size_t count = 2 * s->varied + 1;
    place_axes(s, count, s->distance + BEYOND_HALF_SPACES);
    const tr_status status = forecast_block(s, count);
    for (size_t k = 0; k + 1 < count && status == TR_OK; k++) {
        const double effect = (excess_at(s, k) - excess_at(s, count - 1)) / s->state->reach;
        s->effects[k] = isnan(effect) ? 0 : effect;
    }
    tr_copy_point(s->inputs, s->model_u + count - 1, count, s->centre, 1);
    return status;
}

static bool is_idle(const search *s, size_t i) {
    return fabs(s->effects[i]) < NO_EFFECT && fabs(s->effects[s->varied + i]) < NO_EFFECT;
}

/* A rough surrogate takes inputs for idle that are only weak. */
static bool tells_idle(const search *s) {
    return s->state->coarse_exact || s->state->traits.bounded;
}

static size_t count_idle(const search *s) {
    size_t count = 0;
    for (size_t i = 0; i < s->varied; i++) {
        count += is_idle(s, i);
    }
    return count;
}

static size_t nth_idle(const search *s, size_t n) {
    size_t i = 0;
    while (!is_idle(s, i) || n-- > 0) {
        i++;
    }
    return i;
}

static void set_length(const search *s, double *direction) {
    const int stride = (int)s->directions;
    cblas_dscal((int)s->varied, s->distance / cblas_dnrm2((int)s->varied, direction, stride),
                direction, stride);
}

/* Half of the directions keep the known signs, since a load in one mode is mostly one in the next.
 * Half have equal parts, as those are the hardest to rule out. */
static void place_oblique(const search *s, size_t index, double *direction) {
    const size_t kinds = sizeof INVOLVED / sizeof *INVOLVED;
    const size_t involved = INVOLVED[index % kinds] == 0 ? s->varied : INVOLVED[index % kinds];
    const bool keeps_signs = index / kinds % 2 == 1;
    const bool equal_parts = index / kinds / 2 % 2 == 1;
    double *values = s->products;
    double *picks = values + involved;
    tr_random_normal(fixed_stream(0), involved, index, 1, values);
    tr_random_uniform(fixed_stream(0), involved, index, 1, picks);
    for (size_t j = 0; j < involved; j++) {
        const size_t i = INVOLVED[index % kinds] == 0 ? j : (size_t)(picks[j] * (double)s->varied);
        const double known = s->effects[i] - s->effects[s->varied + i];
        direction[i * s->directions] = copysign(equal_parts ? 1 : values[j],
                                                keeps_signs && !is_idle(s, i) ? known : values[j]);
    }
    set_length(s, direction);
}

/* Of three inputs with equal parts, a probe must have each on the right side. With more, or with
 * unequal parts, some may be on the wrong one. */
static void place_among_idle(const search *s, size_t index, size_t idle, double *direction) {
    double draws[IDLE_INVOLVED];
    tr_random_uniform(fixed_stream(2), IDLE_INVOLVED, index >> IDLE_INVOLVED, 1, draws);
    for (size_t j = 0; j < tr_smaller(idle, IDLE_INVOLVED); j++) {
        size_t pick = (size_t)(draws[j] * (double)idle);
        while (direction[nth_idle(s, pick) * s->directions] != 0) {
            pick = (pick + 1) % idle;
        }
        direction[nth_idle(s, pick) * s->directions] = index >> j & 1 ? 1 : -1;
    }
    set_length(s, direction);
}

static void place_opposite(const search *s, size_t index) {
    double length = 0;
    for (size_t i = 0; i < s->varied; i++) {
        length = hypot(length, s->effects[i] - s->effects[s->varied + i]);
    }
    for (size_t i = 0; i < s->varied && length > NO_EFFECT; i++) {
        s->u[i * s->directions + index] =
            s->distance * (s->effects[s->varied + i] - s->effects[i]) / length;
        s->weights[index] = OPPOSITE_WEIGHT;
    }
}

static tr_status place_half_spaces(const search *s) {
    const size_t count = s->directions;
    const size_t axes = 2 * s->varied;
    const size_t idle = count_idle(s);
    const bool truly_idle = idle > 1 && tells_idle(s);
    place_axes(s, count, s->distance);
    for (size_t k = 0; k < count; k++) {
        if (k < axes) {
            s->weights[k] =
                is_idle(s, k % s->varied) ? IDLE_AXIS_WEIGHT : AXES_WEIGHT / (double)axes;
        } else if (truly_idle && k - axes < IDLE_DIRECTIONS) {
            place_among_idle(s, k - axes, idle, s->u + k);
            s->weights[k] = IDLE_WEIGHT / IDLE_DIRECTIONS;
        } else {
            place_oblique(s, k - axes, s->u + k);
            s->weights[k] = (1 - AXES_WEIGHT) / OBLIQUE_DIRECTIONS;
        }
    }
    place_opposite(s, count - 1);
    const tr_status status =
        tr_case_to_model(&s->state->quantity.domain, s->inputs, count, s->u, s->normals);
    for (size_t k = 0; k < count && status == TR_OK; k++) {
        cblas_daxpy((int)s->inputs, -1, s->centre, 1, s->normals + k, (int)count);
        const double length = cblas_dnrm2((int)s->inputs, s->normals + k, (int)count);
        s->weights[k] = length > 0 ? s->weights[k] : 0;
        cblas_dscal((int)s->inputs, length > 0 ? 1 / (length * length) : 0, s->normals + k,
                    (int)count);
    }
    return status;
}

/* products (count x directions) of the first `count` points of model_u, a block of `stride`. */
static void project(const search *s, size_t count, size_t stride) {
    cblas_dgemm(CblasRowMajor, CblasTrans, CblasNoTrans, (int)count, (int)s->directions,
                (int)s->inputs, 1, s->model_u, (int)stride, s->normals, (int)s->directions, 0,
                s->products, (int)s->directions);
    double *offsets = s->products + count * s->directions;
    cblas_dgemv(CblasRowMajor, CblasTrans, (int)s->inputs, (int)s->directions, 1, s->normals,
                (int)s->directions, s->centre, 1, 0, offsets, 1);
    for (size_t k = 0; k < count; k++) {
        cblas_daxpy((int)s->directions, -1, offsets, 1, s->products + k * s->directions, 1);
    }
}

/* A run has no value of a limit state in another space, but has told if it was a surprise. */
static bool is_safe_run(const search *s, size_t run) {
    const tr_run *r = &s->set->emulator->runs.each[run];
    const bool by_value =
        tr_quantity_is_output(&s->state->quantity) || s->state->quantity.domain.map == NULL;
    return r->outcome == TR_RUN_RESULT && (by_value ? s->excesses[run] < 0 : !r->surprising);
}

static void rule_out(const search *s, const tr_batch *batch) {
    const tr_runs *runs = batch->runs;
    for (size_t next = 0; next < runs->count + batch->count;) {
        size_t count = 0;
        for (; next < runs->count + batch->count && count < RUNS_AT_ONCE; next++) {
            if (next >= runs->count || is_safe_run(s, next)) {
                tr_copy_point(s->inputs, tr_batch_known_point(batch, next), 1, s->model_u + count++,
                              RUNS_AT_ONCE);
            }
        }
        project(s, count, RUNS_AT_ONCE);
        for (size_t k = 0; k < count; k++) {
            const double *products = s->products + k * s->directions;
            for (size_t d = 0; d < s->directions; d++) {
                s->weights[d] = products[d] >= 1 ? 0 : s->weights[d];
            }
        }
    }
}

static void draw_in(const search *s, size_t trial) {
    const double full = s->distance + BEYOND_HALF_SPACES;
    double towards = 0;
    double away = 0;
    for (int pass = 0; pass < 2 && (pass == 0 || towards + away > MOST_EFFECT); pass++) {
        for (size_t i = 0; i < s->varied; i++) {
            double *value = s->u + i * TRIALS + trial;
            const double effect = s->effects[*value > 0 ? i : s->varied + i] * fabs(*value) / full;
            if (pass == 0) {
                *(effect > 0 ? &towards : &away) += effect;
            } else if (effect > NO_EFFECT) {
                *value *= (MOST_EFFECT - away) / towards;
            }
        }
    }
}

/* Trials come in opposite pairs, so that two can try all idle inputs both ways. */
static void place_trials(const search *s) {
    const size_t pairs = TRIALS / 2;
    double *uniform = s->model_u;
    memset(s->u, 0, s->dimension * TRIALS * sizeof *s->u);
    for (size_t i = 0; i < s->varied; i++) {
        tr_random_uniform(tr_stream_branch(fixed_stream(1), i), 1, 0, pairs, uniform);
        for (size_t k = 0; k < TRIALS; k++) {
            const size_t kind = k / 2 % (sizeof KINDS / sizeof *KINDS);
            const double draw = (k % 2 == 0 ? 1 : -1) * (2 * uniform[k / 2] - 1);
            const double effect = s->effects[draw > 0 ? i : s->varied + i];
            const bool far = effect <= KINDS[kind].cutoff && fabs(draw) >= KINDS[kind].thinning;
            const double size = far ? KINDS[kind].scale * (s->distance + BEYOND_HALF_SPACES) : 0;
            s->u[i * TRIALS + k] = copysign(size, draw) - UNEVENNESS * draw;
        }
    }
    for (size_t k = 0; k < TRIALS; k++) {
        draw_in(s, k);
    }
}

/* Correlated inputs add up their variables, and would lie much farther out than any of these. */
static void limit_correlated(const search *s) {
    const tr_joint *joint = s->set->emulator->atlas.spaces[0].joint;
    bool correlated = false;
    for (size_t i = 0; joint != NULL && i < s->inputs; i++) {
        correlated |= !tr_joint_is_independent(joint, i);
    }
    if (!correlated || s->state->quantity.domain.map != NULL) {
        return;
    }
    tr_joint_to_physical(joint, s->inputs, TRIALS, s->u, s->u);
    for (size_t i = 0; i < s->inputs; i++) {
        double ends[] = {-s->distance - BEYOND_HALF_SPACES, s->distance + BEYOND_HALF_SPACES};
        tr_distribution_to_physical(tr_joint_distribution(joint, i), 2, ends, ends);
        for (double *x = s->u + i * TRIALS; x < s->u + (i + 1) * TRIALS; x++) {
            *x = fmin(ends[1], fmax(ends[0], *x));
        }
    }
    tr_joint_to_standard(joint, s->inputs, TRIALS, s->u, s->u);
}

/* 0 unless it is likely to be safe. */
static double chance_of_safety(const search *s, size_t trial) {
    const tr_forecast *f = &s->forecasts[trial];
    double deviation = 0;
    const double excess =
        tr_event_state_excess(s->state, f, &deviation) + SAFE_MARGIN * s->state->reach;
    const double chance = (1 - tr_chance_of_excess(excess, deviation)) *
                          (1 - tr_chance_of_region(f, TR_REGION_COLLAPSE)) *
                          (1 - tr_chance_of_region(f, TR_REGION_NO_RESULT));
    return chance >= 0.5 && !isnan(excess) ? chance : 0;
}

/* best: inputs, or NULL. */
static tr_status find_best_trial(const search *s, const tr_batch *batch, double *best,
                                 double *gain) {
    place_trials(s);
    limit_correlated(s);
    const tr_status status = forecast_block(s, TRIALS);
    if (status == TR_OK) {
        tr_runs_snap(batch->runs, TRIALS, s->model_u);
        project(s, TRIALS, TRIALS);
    }
    for (size_t k = 0; k < TRIALS && status == TR_OK; k++) {
        const double *products = s->products + k * s->directions;
        double sum = 0;
        for (size_t d = 0; d < s->directions; d++) {
            sum += products[d] >= 1 ? s->weights[d] : 0;
        }
        sum *= chance_of_safety(s, k);
        if (sum > *gain && tr_batch_is_new(batch, s->model_u + k, TRIALS)) {
            *gain = sum;
            if (best != NULL) {
                tr_copy_point(s->inputs, s->model_u + k, TRIALS, best, 1);
            }
        }
    }
    return status;
}

static tr_status find_untried_value(const search *s, const tr_batch *batch, double *best,
                                    bool *found) {
    bool *flags = TR_NEW(bool, s->inputs);
    if (flags == NULL) {
        return TR_FAIL_MEMORY();
    }
    for (size_t i = 0; i < s->inputs && s->state->quantity.domain.map == NULL; i++) {
        flags[i] = is_idle(s, i);
    }
    const tr_status status =
        tr_find_untried_value(s->state, batch, (tr_idle_inputs){flags, s->distance}, best, found);
    free(flags);
    return status;
}

static double distance_for(const tr_event_state *state) {
    const tr_runs *runs = &state->quantity.emulator->runs;
    const bool blind = state->traits.constant && runs->collapsed == 0;
    const double index =
        blind ? LEAST_INDEX + GROWTH_WHILE_CONSTANT * (double)runs->count : state->coarse_index;
    return fmin(MOST_INDEX, fmax(LEAST_INDEX, index)) + BEYOND_INDEX;
}

static tr_status open_search(tr_event_set *set, const tr_event_state *state, search *s) {
    const tr_case *domain = &state->quantity.domain;
    const tr_runs *runs = &set->emulator->runs;
    *s = (search){.set = set,
                  .state = state,
                  .inputs = runs->inputs,
                  .dimension = domain->dimension,
                  .varied = domain->map == NULL ? runs->inputs : domain->dimension,
                  .distance = distance_for(state)};
    s->directions = 2 * s->varied + OBLIQUE_DIRECTIONS;
    s->forecasts = TR_NEW(tr_forecast, s->directions);
    const tr_status status = tr_scratch_reserve(
        &set->blocks,
        s->directions * (2 * s->inputs + s->dimension + TRIALS + 3) + s->inputs + runs->count);
    if (status != TR_OK || s->forecasts == NULL) {
        return TR_FAIL_MEMORY();
    }
    double *rest = set->blocks.values;
    s->effects = tr_carve(&rest, s->directions);
    s->weights = tr_carve(&rest, s->directions);
    s->normals = tr_carve(&rest, s->inputs * s->directions);
    s->model_u = tr_carve(&rest, s->inputs * s->directions);
    s->u = tr_carve(&rest, s->dimension * s->directions);
    s->products = tr_carve(&rest, (TRIALS + 1) * s->directions);
    s->centre = tr_carve(&rest, s->inputs);
    s->excesses = rest;
    return TR_OK;
}

/* Where failure is the common side, a further mode would have shown in the first runs. */
static tr_status find_probe(tr_event_set *set, const tr_event_state *state, const tr_batch *batch,
                            double *best, double *gain, size_t *idle) {
    *gain = 0;
    if (state->survival) {
        return TR_OK;
    }
    search s;
    bool untried = false;
    tr_status status = open_search(set, state, &s);
    status = status == TR_OK ? tr_review_excesses(set, state, s.excesses) : status;
    status = status == TR_OK ? measure_effects(&s) : status;
    status = status == TR_OK ? find_untried_value(&s, batch, best, &untried) : status;
    status = status == TR_OK && !untried ? place_half_spaces(&s) : status;
    if (status == TR_OK) {
        *idle = count_idle(&s);
        *gain = untried;
    }
    if (status == TR_OK && !untried) {
        rule_out(&s, batch);
        status = find_best_trial(&s, batch, best, gain);
    }
    free(s.forecasts);
    return status;
}

double tr_probes_goal(const tr_event_state *state, bool exact) {
    if (tr_event_state_has_edges(state) || (exact && state->idle_inputs > 1)) {
        return GOAL_IF_SUSPECTED;
    }
    return exact ? GOAL_IF_EXACT : GOAL;
}

tr_status tr_probes_assess(tr_event_set *set) {
    const tr_batch empty = {.runs = &set->emulator->runs};
    tr_status status = TR_OK;
    for (size_t e = 0; e < set->count && status == TR_OK; e++) {
        const tr_event_state *state = &set->states[e];
        if (!tr_event_set_is_farthest(set, state)) {
            continue;
        }
        double gain = 0;
        size_t idle = 0;
        status = find_probe(set, state, &empty, NULL, &gain, &idle);
        for (size_t other = 0; other < set->count; other++) {
            if (tr_events_share_samples(state, &set->states[other])) {
                set->states[other].unexplored = gain;
                set->states[other].idle_inputs = idle;
            }
        }
    }
    return status;
}

tr_status tr_probes_propose(tr_event_set *set, const tr_event_state *state, tr_batch *batch,
                            double *gain) {
    size_t idle = 0;
    const tr_status status = find_probe(set, state, batch, tr_batch_next(batch), gain, &idle);
    if (status != TR_OK || *gain < TR_PROBES_EXHAUSTED || !tr_batch_offer(batch)) {
        *gain = 0;
    }
    return status;
}
