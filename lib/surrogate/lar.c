/* Least angle regression (Efron, Hastie, Johnstone and Tibshirani, 2004) puts the terms in order.
 * It works on the terms centred and scaled to unit norm. One QR factorisation serves both for its
 * direction and for the least-squares fit that judges each step. */
#include "surrogate/lar.h"

#include "core/error.h"
#include "core/memory.h"
#include "surrogate/growing_qr.h"
#include "surrogate/regressors.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum {
    /* The path ends when the error has not fallen for a tenth of its possible steps, or for: */
    LEAST_PATIENCE = 100,
    PATIENCE_DIVISOR = 10,
    STEPS_PER_REPORT = 32,
    NUMBERS_PER_TERM = 4 /* its spread, scale, correlation and slope */
};

typedef struct {
    tr_regressors regressors;
    tr_growing_qr qr;
    size_t capacity;    /* of qr, whose first term is the constant */
    size_t *order;      /* capacity: the candidate behind each later term of qr */
    double *components; /* capacity: the direction, in the columns of Q */
    double *direction;  /* length: its product with each active term is that term's sign */
    double *scales; /* terms: the inverse of the spread; zero once a term is used or passed over */
    double *correlations; /* terms: with LAR's own residual */
    double *slopes;       /* terms: how fast each falls along the direction */
    double level; /* the size of the active terms' correlations, which falls at a slope of 1 */
} lar_path;

typedef struct {
    size_t term;
    double sign, step;
} next_term;

static size_t capacity_for(size_t points, const tr_candidates *candidates) {
    const size_t most = points - 1;
    return candidates->terms < most ? candidates->terms + 1 : most;
}

double tr_lar_bytes(size_t points, const tr_candidates *candidates) {
    const double capacity = (double)capacity_for(points, candidates);
    const double rows = capacity + (double)(candidates->degree * candidates->dimension);
    const double numbers = rows * (double)tr_row_length(points) + capacity * capacity / 2 +
                           NUMBERS_PER_TERM * (double)candidates->terms;
    return numbers * sizeof(double) + (double)candidates->family_count * sizeof(tr_term_family) +
           (double)candidates->stem_factors * sizeof(tr_pce_factor);
}

static tr_status allocate_path(lar_path *lar, const tr_regression *regression,
                               tr_candidates candidates) {
    lar->capacity = capacity_for(regression->data->count, &candidates);
    tr_status status = tr_regressors_init(&lar->regressors, regression, candidates);
    if (status == TR_OK) {
        status = tr_growing_qr_init(&lar->qr, regression, lar->capacity);
    }
    if (status != TR_OK) {
        return status;
    }
    lar->order = TR_NEW(size_t, lar->capacity);
    lar->components = TR_NEW(double, lar->capacity);
    lar->direction = TR_NEW(double, regression->length);
    lar->scales = TR_NEW(double, candidates.terms);
    lar->correlations = TR_NEW(double, candidates.terms);
    lar->slopes = TR_NEW(double, candidates.terms);
    return lar->order == NULL || lar->components == NULL || lar->direction == NULL ||
                   lar->scales == NULL || lar->correlations == NULL || lar->slopes == NULL
               ? TR_FAIL_MEMORY()
               : TR_OK;
}

static void clear_path(lar_path *lar) {
    tr_regressors_clear(&lar->regressors);
    tr_growing_qr_clear(&lar->qr);
    free(lar->order);
    free(lar->components);
    free(lar->direction);
    free(lar->scales);
    free(lar->correlations);
    free(lar->slopes);
}

/* The row has a mean of zero, so the terms need no centring. */
static void correlate(const lar_path *lar, const double *row, double *out) {
    tr_regressors_correlate(&lar->regressors, row, out);
    for (size_t t = 0; t < lar->regressors.candidates.terms; t++) {
        out[t] = lar->scales[t] > 0 ? out[t] * lar->scales[t] : 0;
    }
}

static void start_path(lar_path *lar) {
    const size_t terms = lar->regressors.candidates.terms;
    memcpy(lar->qr.q, lar->regressors.ones, lar->qr.regression->length * sizeof(double));
    tr_growing_qr_add(&lar->qr);
    for (size_t t = 0; t < terms; t++) {
        const double spread = lar->regressors.spreads[t];
        lar->scales[t] = spread > 0 ? 1 / spread : 0;
    }
    correlate(lar, lar->qr.residuals, lar->correlations);
    for (size_t t = 0; t < terms; t++) {
        lar->level = fmax(lar->level, fabs(lar->correlations[t]));
    }
}

/* The term whose correlation first meets the falling level. Its sign is zero if none does. */
static next_term find_next_term(const lar_path *lar) {
    const double level = lar->level;
    const double least_gap = DBL_EPSILON * level;
    next_term first = {.step = level};
    for (size_t t = 0; t < lar->regressors.candidates.terms; t++) {
        /* Only a correlation that is past the level after the best step so far can beat it. */
        const double reached = lar->correlations[t] - first.step * lar->slopes[t];
        if (fabs(reached) > level - first.step && lar->scales[t] > 0) {
            const double sign = copysign(1, reached);
            const double gap = fmax(level - sign * lar->correlations[t], least_gap);
            const double closing = 1 - sign * lar->slopes[t];
            if (gap < first.step * closing) {
                first = (next_term){t, sign, gap / closing};
            }
        }
    }
    return first;
}

/* Moves to where the term joins, and turns the direction by its new column of Q. */
static void advance(lar_path *lar, next_term joined) {
    const tr_regression *regression = lar->qr.regression;
    for (size_t t = 0; t < lar->regressors.candidates.terms; t++) {
        lar->correlations[t] -= joined.step * lar->slopes[t];
    }
    lar->level -= joined.step;

    const size_t last = lar->qr.size - 1;
    const double *r = tr_growing_qr_r(&lar->qr, last);
    double missing = joined.sign * lar->regressors.spreads[joined.term];
    for (size_t j = 1; j < last; j++) {
        missing -= r[j] * lar->components[j];
    }
    lar->order[last] = joined.term;
    lar->components[last] = missing / r[last];
    regression->kernels->add_scaled(regression->length, lar->components[last],
                                    tr_growing_qr_q(&lar->qr, last), lar->direction);
    correlate(lar, lar->direction, lar->slopes);
}

/* Returns false at the end of the path. */
static bool add_term(lar_path *lar) {
    while (lar->qr.size < lar->capacity) {
        const next_term next = find_next_term(lar);
        if (next.sign == 0) {
            break;
        }
        lar->scales[next.term] = lar->correlations[next.term] = lar->slopes[next.term] = 0;
        tr_regressors_row(&lar->regressors, next.term, tr_growing_qr_q(&lar->qr, lar->qr.size));
        if (tr_growing_qr_add(&lar->qr)) {
            advance(lar, next);
            return true;
        }
    }
    return false;
}

/* With more candidates than points, a path that has used over half of the points can fit the rest
 * by luck. Leaving one out does not show that, since the same points chose the terms. Without this
 * penalty, over twice as many small designs report an error that is ten times too low. */
static double crowding_penalty(const lar_path *lar) {
    const size_t points = lar->qr.regression->data->count;
    const double crowding = (double)points / (double)(2 * (points - lar->qr.size));
    return lar->regressors.candidates.terms >= points && crowding > 1 ? crowding * crowding : 1;
}

/* `terms` gets the size of the best model. */
static tr_status follow_path(lar_path *lar, tr_progress progress, size_t *terms,
                             tr_lar_result *result) {
    const size_t share = lar->capacity / PATIENCE_DIVISOR;
    const size_t patience = share > LEAST_PATIENCE ? share : LEAST_PATIENCE;
    tr_status status = TR_OK;
    do {
        const double error = tr_growing_qr_error(&lar->qr);
        const double score = error * crowding_penalty(lar);
        if (*terms == 0 || score < result->score) {
            result->score = score;
            *terms = lar->qr.size;
            result->loo_error = error;
            result->empirical_error = tr_regression_error(lar->qr.regression, lar->qr.residuals);
        }
        if (lar->qr.size % STEPS_PER_REPORT == 0) {
            status = tr_progress_report(progress, (double)lar->qr.size, (double)lar->capacity);
        }
    } while (status == TR_OK && lar->qr.size < *terms + patience &&
             !tr_error_is_negligible(result->loo_error) && add_term(lar));
    return status;
}

static tr_status extract(const lar_path *lar, size_t terms, tr_pce **extracted) {
    const tr_regression *regression = lar->qr.regression;
    const tr_candidates *candidates = &lar->regressors.candidates;
    size_t factors = 0;
    for (size_t t = 1; t < terms; t++) {
        tr_pce_factor unused[TR_MAX_DEGREE];
        factors += tr_candidates_term(candidates, lar->order[t], unused);
    }
    const tr_status status = tr_pce_create(candidates->dimension, terms, factors, extracted);
    if (status != TR_OK) {
        return status;
    }
    tr_pce *pce = *extracted;
    pce->transform = regression->transform;
    memcpy(pce->bases, regression->data->bases, pce->dimension * sizeof(tr_basis));
    tr_growing_qr_solve(&lar->qr, terms, pce->coefficients);
    pce->coefficients[0] = regression->offset + regression->scale * pce->coefficients[0];
    for (size_t t = 1; t < terms; t++) {
        pce->coefficients[t] *= regression->scale;
        pce->starts[t + 1] = pce->starts[t] + tr_candidates_term(candidates, lar->order[t],
                                                                 pce->factors + pce->starts[t]);
    }
    return TR_OK;
}

tr_status tr_lar_fit(const tr_regression *regression, tr_candidates candidates,
                     tr_progress progress, tr_lar_result *result) {
    *result = (tr_lar_result){.points = regression->data->count};
    lar_path lar = {0};
    size_t terms = 0;
    tr_status status = allocate_path(&lar, regression, candidates);
    if (status == TR_OK) {
        start_path(&lar);
        status = follow_path(&lar, progress, &terms, result);
    }
    if (status == TR_OK) {
        status = extract(&lar, terms, &result->pce);
    }
    clear_path(&lar);
    return status;
}
