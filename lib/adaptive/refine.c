/* Stepwise uncertainty reduction, after Bect et al. (2012), "Sequential design of computer
 * experiments for the estimation of a probability of failure". A run is worth the variance that it
 * would remove at the uncertain points. That does not depend on the run's result, so a batch is
 * chosen by conditioning on one point after another. */
#include "adaptive/refine.h"

#include <cblas.h>
#include <math.h>

enum {
    /* Each event also offers points between its candidates and their centroid. Among many inputs,
     * those tell more of the candidates' common error than any one candidate does. */
    INNER_POINTS = 8,
    MOST_PENDING = 256
};

/* The inner points reach this fraction of the way out from the centroid. */
static const double INNER_REACH = 0.6;
/* The weight of the error that an event's candidates share, which moves its probability, beside
 * their single errors, which mostly cancel. */
static const double SHARED_WEIGHT = 15;
/* Events count by the width of their intervals, between these bounds. */
static const double LEAST_HALFWIDTH = 1e-3;
static const double MOST_HALFWIDTH = 0.2;
/* A point with less of its variance left repeats a chosen one. */
static const double LEAST_VARIANCE = 1e-6;

static double urgency(const tr_event_state *state) {
    return fmin(MOST_HALFWIDTH, fmax(LEAST_HALFWIDTH, state->coarse_halfwidth));
}

/* The order in which events enter the pool: first those to pursue, from the rarest. */
static double priority(const tr_event_state *state, bool may_pursue) {
    return may_pursue && !state->approached ? 1 + fmax(0, state->coarse_index) : urgency(state);
}

/* Candidates of an event that nothing is known to reach are only for pursuing it. */
static bool takes_part(const tr_event_state *state, bool may_pursue) {
    return state->candidates.count > 0 &&
           (state->coarse_halfwidth > 0 ||
            state->coarse_index < tr_reliability_index(2 * TR_LEAST_PROBABILITY) ||
            (may_pursue && !state->approached));
}

static void choose_events(const tr_event_set *set, bool may_pursue, tr_pool *p) {
    double ceiling = INFINITY;
    while (p->events < TR_POOLED_EVENTS) {
        const tr_event_state *last = p->events > 0 ? p->states[p->events - 1] : NULL;
        const tr_event_state *next = NULL;
        double highest = -INFINITY;
        for (const tr_event_state *state = set->states; state < set->states + set->count; state++) {
            const double rank = priority(state, may_pursue);
            const bool later = rank < ceiling || (rank == ceiling && state > last);
            if (later && rank > highest && takes_part(state, may_pursue)) {
                next = state;
                highest = rank;
            }
        }
        if (next == NULL) {
            break;
        }
        ceiling = highest;
        p->states[p->events++] = next;
        p->offered += next->candidates.count + INNER_POINTS;
    }
    p->pursuing = p->events > 0 && may_pursue && !p->states[0]->approached;
}

static void add_event(const tr_emulator *emulator, const tr_candidate_points *c, size_t first,
                      tr_pool *p) {
    const size_t inputs = emulator->runs.inputs;
    for (size_t k = 0; k < c->count + INNER_POINTS; k++) {
        const size_t source = k < c->count ? k : (k - c->count) * c->count / INNER_POINTS;
        tr_copy_point(inputs, c->u + source, c->count, p->u + first + k, p->count);
        tr_copy_point(tr_emulator_sources(emulator), c->loadings + source, c->count,
                      p->loadings + first + k, p->count);
    }
    for (size_t i = 0; i < inputs; i++) {
        const double centroid = cblas_ddot((int)c->count, c->shares, 1, c->u + i * c->count, 1);
        double *inner = p->u + i * p->count + first + c->count;
        for (size_t k = 0; k < INNER_POINTS; k++) {
            inner[k] = centroid + INNER_REACH * (double)k / INNER_POINTS * (inner[k] - centroid);
        }
    }
}

/* A pending point takes the loadings of the nearest candidate. */
static void add_pending(const tr_emulator *emulator, const double *point, size_t at, tr_pool *p) {
    size_t nearest = 0;
    double least = INFINITY;
    for (size_t k = 0; k < p->offered; k++) {
        const double square = tr_squared_distance(emulator->runs.inputs, p->u + k, p->count, point);
        nearest = square < least ? k : nearest;
        least = fmin(least, square);
    }
    tr_copy_point(emulator->runs.inputs, point, 1, p->u + at, p->count);
    tr_copy_point(tr_emulator_sources(emulator), p->loadings + nearest, p->count, p->loadings + at,
                  p->count);
}

/* A run teaches the outputs only if it has a result, and a collapse only if it has an outcome. */
static tr_status discount_points(tr_event_set *set, tr_pool *p) {
    tr_forecast *forecasts = TR_NEW(tr_forecast, p->count);
    if (forecasts == NULL) {
        return TR_FAIL_MEMORY();
    }
    const tr_status status =
        tr_emulator_forecast_regions(set->emulator, p->count, p->u, &set->scratch, forecasts);
    const double *region_loadings = p->loadings + set->emulator->runs.outputs * p->count;
    for (size_t k = 0; k < p->count && status == TR_OK; k++) {
        const bool for_unknown = region_loadings[TR_REGION_NO_RESULT * p->count + k] > 0;
        const bool for_collapse = region_loadings[TR_REGION_COLLAPSE * p->count + k] > 0;
        const double ends = 1 - tr_chance_of_region(&forecasts[k], TR_REGION_NO_RESULT);
        const double stands = 1 - tr_chance_of_region(&forecasts[k], TR_REGION_COLLAPSE);
        p->discounts[k] = for_unknown ? 1 : for_collapse ? ends : ends * stands;
    }
    free(forecasts);
    return status;
}

static void condition_on(tr_pool *p, size_t point) {
    const int count = (int)p->count;
    cblas_dcopy(count, p->covariances + point * p->count, 1, p->column, 1);
    if (p->column[point] > LEAST_VARIANCE) {
        cblas_dger(CblasColMajor, count, count, -1 / (p->column[point] + p->noises[point]),
                   p->column, 1, p->column, 1, p->covariances, count);
    }
}

static tr_status fill_pool(tr_event_set *set, const tr_batch *batch, tr_pool *p) {
    const tr_emulator *emulator = set->emulator;
    for (size_t output = 0; output < emulator->runs.outputs; output++) {
        set->levels[output] = (tr_gp_level){.y = NAN};
    }
    for (size_t e = 0, first = 0; e < p->events; e++) {
        const tr_event_state *state = p->states[e];
        add_event(emulator, &state->candidates, first, p);
        first += state->candidates.count + INNER_POINTS;
        if (tr_quantity_is_output(&state->quantity) && isnan(set->levels[state->event.output].y)) {
            set->levels[state->event.output] = state->quantity.level;
        }
    }
    for (size_t at = p->offered; at < p->count; at++) {
        add_pending(emulator, tr_batch_point(batch, batch->count - (p->count - at)), at, p);
    }
    const tr_status status =
        tr_emulator_correlate(emulator, p->count, p->u, p->loadings, set->levels, &set->scratch,
                              p->covariances, p->noises);
    for (size_t k = 0; k < p->count; k++) {
        for (size_t row = k + 1; row < p->count; row++) {
            p->covariances[row * p->count + k] = p->covariances[k * p->count + row];
        }
    }
    for (size_t at = p->offered; at < p->count && status == TR_OK; at++) {
        condition_on(p, at);
    }
    return status == TR_OK ? discount_points(set, p) : status;
}

tr_status tr_pool_open(tr_event_set *set, const tr_batch *batch, bool may_pursue, tr_pool *pool) {
    tr_pool *p = pool;
    *p = (tr_pool){0};
    choose_events(set, may_pursue, p);
    if (p->events == 0) {
        return TR_OK;
    }
    const size_t inputs = set->emulator->runs.inputs;
    const size_t sources = tr_emulator_sources(set->emulator);
    p->count = p->offered + tr_smaller(batch->count, MOST_PENDING);
    p->storage = TR_NEW_BLOCK(p->count, p->count + inputs + sources + 3);
    if (p->storage == NULL) {
        return TR_FAIL_MEMORY();
    }
    double *rest = p->storage;
    p->covariances = tr_carve(&rest, p->count * p->count);
    p->u = tr_carve(&rest, inputs * p->count);
    p->loadings = tr_carve(&rest, sources * p->count);
    p->discounts = tr_carve(&rest, p->count);
    p->noises = tr_carve(&rest, p->count);
    p->column = rest;
    return fill_pool(set, batch, p);
}

static double worth_of(const tr_pool *p, size_t point) {
    const double *column = p->covariances + point * p->count;
    const double variance = column[point];
    double worth = 0;
    for (size_t e = 0; e < p->events && variance > LEAST_VARIANCE; e++) {
        const tr_candidate_points *c = &p->states[e]->candidates;
        double shared = 0;
        double single = 0;
        for (size_t k = 0; k < c->count; k++) {
            shared += c->shares[k] * column[k];
            single += c->shares[k] * column[k] * column[k];
        }
        worth += urgency(p->states[e]) * (single + SHARED_WEIGHT * shared * shared) /
                 (variance + p->noises[point]);
        column += c->count + INNER_POINTS;
    }
    return p->discounts[point] * worth;
}

/* Among the first `count` points; p->count if none is worth a run. */
static size_t best_point(const tr_pool *p, size_t count) {
    size_t best = p->count;
    double best_worth = 0;
    for (size_t point = 0; point < count; point++) {
        const double worth = p->discounts[point] > 0 ? worth_of(p, point) : 0;
        if (worth > best_worth) {
            best_worth = worth;
            best = point;
        }
    }
    return best;
}

bool tr_pool_add_best(tr_pool *pool, tr_batch *batch) {
    while (pool->events > 0) {
        const size_t best =
            best_point(pool, pool->pursuing ? pool->states[0]->candidates.count : pool->offered);
        if (best == pool->count) {
            break;
        }
        pool->discounts[best] = 0;
        tr_copy_point(batch->runs->inputs, pool->u + best, pool->count, tr_batch_next(batch), 1);
        if (tr_batch_offer(batch)) {
            pool->pursuing = false;
            condition_on(pool, best);
            return true;
        }
    }
    return false;
}
