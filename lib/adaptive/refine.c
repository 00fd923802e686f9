/* Stepwise uncertainty reduction, after Bect et al. (2012), "Sequential design of computer
 * experiments for the estimation of a probability of failure". A run is worth the variance that it
 * would remove at the points in doubt. That does not depend on the run's result, so a batch is
 * chosen by conditioning on one point after another. */
#include "adaptive/proposal.h"

#include <cblas.h>
#include <math.h>

enum {
    MAX_POOLED_EVENTS = 12,
    /* Each event also offers points between its candidates and their centroid. Among many inputs,
     * those tell more of the candidates' common error than any one candidate does. */
    INNER_POINTS = 8,
    MAX_RETREATS = 4
};

/* The inner points reach this fraction of the way out from the centroid. */
static const double INNER_REACH = 0.6;
/* The weight of the error that an event's candidates share, which moves its probability, beside
 * their single errors, which mostly cancel. */
static const double SHARED_WEIGHT = 15;
/* Events count by their doubt, between these bounds. */
static const double LEAST_DOUBT = 1e-3;
static const double MOST_DOUBT = 0.2;
/* What a run is worth where the nearest one failed. */
static const double FAILURE_DISCOUNT = 0.05;
/* A point with less of its variance left repeats a chosen one. */
static const double LEAST_VARIANCE = 1e-6;

/* For each event in turn, its candidates and then its inner points. */
typedef struct {
    size_t events, count;
    tr_event_state *states[MAX_POOLED_EVENTS];
    double *u, *loadings; /* dimension x count, and outputs x count */
    double *discounts;
    double *covariances; /* count x count; the correlations at first */
    double *column, *point;
} pool;

static double urgency(const tr_event_state *state) {
    return fmin(MOST_DOUBT, fmax(LEAST_DOUBT, tr_event_state_doubt(state)));
}

/* The order in which events enter the pool: first those to pursue, from the rarest. */
static double priority(const tr_event_state *state) {
    return state->to_pursue ? 1 + fmax(0, tr_event_state_index(state)) : urgency(state);
}

static void choose_events(const tr_survey *survey, pool *p) {
    while (p->events < MAX_POOLED_EVENTS) {
        const tr_event_state *last = p->events > 0 ? p->states[p->events - 1] : NULL;
        tr_event_state *next = NULL;
        for (size_t e = 0; e < survey->count; e++) {
            tr_event_state *w = &survey->states[e];
            const bool later = last == NULL || priority(w) < priority(last) ||
                               (priority(w) == priority(last) && w > last);
            if (w->candidates.count > 0 && later &&
                (next == NULL || priority(w) > priority(next))) {
                next = w;
            }
        }
        if (next == NULL) {
            return;
        }
        p->states[p->events++] = next;
        p->count += next->candidates.count + INNER_POINTS;
    }
}

static void add_event(const tr_runs *runs, const tr_candidate_points *c, size_t first, pool *p) {
    for (size_t k = 0; k < c->count + INNER_POINTS; k++) {
        const size_t source = k < c->count ? k : (k - c->count) * c->count / INNER_POINTS;
        tr_copy_point(runs->dimension, c->u + source, c->count, p->u + first + k, p->count);
        tr_copy_point(runs->outputs, c->loadings + source, c->count, p->loadings + first + k,
                      p->count);
    }
    for (size_t i = 0; i < runs->dimension; i++) {
        const double centroid = cblas_ddot((int)c->count, c->shares, 1, c->u + i * c->count, 1);
        double *inner = p->u + i * p->count + first + c->count;
        for (size_t k = 0; k < INNER_POINTS; k++) {
            inner[k] = centroid + INNER_REACH * (double)k / INNER_POINTS * (inner[k] - centroid);
        }
    }
}

static tr_status fill_pool(tr_survey *survey, pool *p) {
    const tr_runs *runs = survey->emulator->runs;
    for (size_t e = 0, first = 0; e < p->events; e++) {
        add_event(runs, &p->states[e]->candidates, first, p);
        first += p->states[e]->candidates.count + INNER_POINTS;
    }
    const tr_status status = tr_emulator_correlate(survey->emulator, p->count, p->u, p->loadings,
                                                   &survey->scratch, p->covariances);
    for (size_t k = 0; k < p->count; k++) {
        p->discounts[k] = tr_runs_near_failure(runs, p->u + k, p->count) ? FAILURE_DISCOUNT : 1;
        for (size_t row = k + 1; row < p->count; row++) {
            p->covariances[row * p->count + k] = p->covariances[k * p->count + row];
        }
    }
    return status;
}

static double worth_of(const pool *p, const double *urgencies, size_t point) {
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
        worth += urgencies[e] * (single + SHARED_WEIGHT * shared * shared) / variance;
        column += c->count + INNER_POINTS;
    }
    return p->discounts[point] * worth;
}

/* Among the first `count` points; p->count if none is worth a run. */
static size_t best_point(const pool *p, size_t count) {
    double urgencies[MAX_POOLED_EVENTS] = {0};
    for (size_t e = 0; e < p->events; e++) {
        urgencies[e] = urgency(p->states[e]);
    }
    size_t best = p->count;
    double best_worth = 0;
    for (size_t point = 0; point < count; point++) {
        const double worth = worth_of(p, urgencies, point);
        if (worth > best_worth) {
            best_worth = worth;
            best = point;
        }
    }
    return best;
}

/* A point beside a failed run goes halfway to a good one, which bisects the edge of a region where
 * runs fail. */
static void retreat_from_failures(const tr_runs *runs, double *point) {
    for (size_t step = 0; step < MAX_RETREATS && tr_runs_near_failure(runs, point, 1); step++) {
        const double *good = tr_runs_point(runs, tr_runs_nearest_usable(runs, point));
        for (size_t i = 0; i < runs->inputs; i++) {
            point[i] = (point[i] + good[i]) / 2;
        }
    }
}

static void choose_points(pool *p, const tr_runs *runs, size_t wanted, tr_batch *batch) {
    const int count = (int)p->count;
    for (size_t chosen = 0; chosen < wanted; chosen++) {
        const bool pursue = chosen == 0 && p->states[0]->to_pursue;
        const size_t best = best_point(p, pursue ? p->states[0]->candidates.count : p->count);
        if (best == p->count) {
            break;
        }
        p->states[0]->pursuits += pursue ? 1 : 0;
        tr_copy_point(runs->dimension, p->u + best, p->count, p->point, 1);
        retreat_from_failures(runs, p->point);
        tr_copy_point(runs->dimension, p->point, 1, batch->u + batch->filled++, batch->size);
        cblas_dcopy(count, p->covariances + best * p->count, 1, p->column, 1);
        cblas_dger(CblasColMajor, count, count, -1 / p->column[best], p->column, 1, p->column, 1,
                   p->covariances, count);
    }
}

tr_status tr_propose_refinements(tr_survey *survey, size_t wanted, tr_batch *batch) {
    const tr_runs *runs = survey->emulator->runs;
    pool p = {0};
    choose_events(survey, &p);
    if (p.events == 0 || wanted == 0) {
        return TR_OK;
    }
    tr_status status = tr_scratch_reserve(
        &survey->work, (p.count + 1) * (p.count + runs->dimension + runs->outputs + 2));
    if (status != TR_OK) {
        return status;
    }
    double *rest = survey->work.values;
    p.covariances = tr_carve(&rest, p.count * p.count);
    p.u = tr_carve(&rest, runs->dimension * p.count);
    p.loadings = tr_carve(&rest, runs->outputs * p.count);
    p.discounts = tr_carve(&rest, p.count);
    p.column = tr_carve(&rest, p.count);
    p.point = rest;
    status = fill_pool(survey, &p);
    if (status == TR_OK) {
        choose_points(&p, runs, wanted, batch);
    }
    return status;
}
