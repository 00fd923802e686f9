/* Stepwise uncertainty reduction, after Bect et al. (2012), "Sequential design of computer
 * experiments for the estimation of a probability of failure". A run is worth the doubt at all the
 * candidates times the share of their variance that it would remove. That share does not depend on
 * the run's result, so a batch is chosen by conditioning on one point after another. */
#include "adaptive/proposal.h"

#include <cblas.h>
#include <math.h>

enum {
    MAX_POOL = 768
};

/* Events count by the square of their doubt, between these bounds. */
static const double LEAST_DOUBT = 1e-3;
static const double MOST_DOUBT = 0.2;
/* What a run is worth where the nearest one failed. */
static const double FAILURE_DISCOUNT = 0.05;
/* A candidate with less of its variance left repeats a chosen one. */
static const double LEAST_VARIANCE = 1e-6;

typedef struct {
    size_t count;
    double *u, *loadings; /* dimension x count, and outputs x count */
    double *doubts, *discounts;
    double *covariances; /* count x count; the correlations at first */
    double *column;
    size_t urgent_count; /* the first so many belong to an event that no run has approached */
} pool;

static double urgency(const tr_watch *watch) {
    const double doubt = fmin(MOST_DOUBT, fmax(LEAST_DOUBT, tr_watch_doubt(watch)));
    return doubt * doubt;
}

/* The order in which events enter the pool: those not yet approached, the rarest first. */
static double priority(const tr_watch *watch) {
    return watch->approached ? urgency(watch) : 1 + fmax(0, tr_watch_index(watch));
}

/* The event that follows `last` (NULL at the start) by falling priority, or NULL. */
static const tr_watch *next_watch(const tr_survey *survey, const tr_watch *last) {
    const tr_watch *next = NULL;
    for (const tr_watch *w = survey->watches; w < survey->watches + survey->count; w++) {
        const bool later = last == NULL || priority(w) < priority(last) ||
                           (priority(w) == priority(last) && w > last);
        if (w->candidates.count > 0 && later && (next == NULL || priority(w) > priority(next))) {
            next = w;
        }
    }
    return next;
}

static size_t count_pool(const tr_survey *survey) {
    size_t count = 0;
    for (const tr_watch *w = next_watch(survey, NULL);
         w != NULL && count + w->candidates.count <= MAX_POOL; w = next_watch(survey, w)) {
        count += w->candidates.count;
    }
    return count;
}

static void fill_pool(const tr_survey *survey, pool *p) {
    const tr_runs *runs = survey->emulator->runs;
    const tr_watch *watch = next_watch(survey, NULL);
    p->urgent_count = watch->approached ? 0 : watch->candidates.count;
    for (size_t at = 0; at < p->count; watch = next_watch(survey, watch)) {
        const tr_candidates *c = &watch->candidates;
        for (size_t k = 0; k < c->count; k++, at++) {
            tr_copy_point(runs->dimension, c->u + k, c->count, p->u + at, p->count);
            tr_copy_point(runs->outputs, c->loadings + k, c->count, p->loadings + at, p->count);
            p->doubts[at] = urgency(watch) * c->shares[k];
            p->discounts[at] =
                tr_runs_near_failure(runs, c->u + k, c->count) ? FAILURE_DISCOUNT : 1;
        }
    }
}

/* Among the first `count` candidates; p->count if none is worth a run. */
static size_t best_candidate(const pool *p, size_t count) {
    size_t best = p->count;
    double best_gain = 0;
    for (size_t k = 0; k < count; k++) {
        const double *column = p->covariances + k * p->count;
        if (column[k] > LEAST_VARIANCE) {
            double gain = 0;
            for (size_t j = 0; j < p->count; j++) {
                gain += p->doubts[j] * column[j] * column[j];
            }
            gain *= p->discounts[k] / column[k];
            if (gain > best_gain) {
                best_gain = gain;
                best = k;
            }
        }
    }
    return best;
}

static void choose(pool *p, size_t dimension, size_t wanted, tr_batch *batch) {
    const int count = (int)p->count;
    for (size_t column = 0; column < p->count; column++) {
        for (size_t row = column + 1; row < p->count; row++) {
            p->covariances[row * p->count + column] = p->covariances[column * p->count + row];
        }
    }
    for (size_t chosen = 0; chosen < wanted; chosen++) {
        const size_t best =
            best_candidate(p, chosen == 0 && p->urgent_count > 0 ? p->urgent_count : p->count);
        if (best == p->count) {
            break;
        }
        tr_copy_point(dimension, p->u + best, p->count, batch->u + batch->filled++, batch->size);
        cblas_dcopy(count, p->covariances + best * p->count, 1, p->column, 1);
        cblas_dger(CblasColMajor, count, count, -1 / p->column[best], p->column, 1, p->column, 1,
                   p->covariances, count);
    }
}

tr_status tr_propose_refinements(tr_survey *survey, size_t wanted, tr_batch *batch) {
    const tr_runs *runs = survey->emulator->runs;
    pool p = {.count = count_pool(survey)};
    if (p.count == 0 || wanted == 0) {
        return TR_OK;
    }
    tr_status status = tr_scratch_reserve(
        &survey->work, p.count * (p.count + runs->dimension + runs->outputs + 3));
    if (status != TR_OK) {
        return status;
    }
    double *rest = survey->work.values;
    p.covariances = tr_carve(&rest, p.count * p.count);
    p.u = tr_carve(&rest, runs->dimension * p.count);
    p.loadings = tr_carve(&rest, runs->outputs * p.count);
    p.doubts = tr_carve(&rest, p.count);
    p.discounts = tr_carve(&rest, p.count);
    p.column = rest;
    fill_pool(survey, &p);
    status = tr_emulator_correlate(survey->emulator, p.count, p.u, p.loadings, &survey->scratch,
                                   p.covariances);
    if (status == TR_OK) {
        choose(&p, runs->dimension, wanted, batch);
    }
    return status;
}
