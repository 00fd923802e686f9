/* The degree and the norm q of a sparse PCE: Blatman and Sudret (2011). Each norm goes through
 * the degrees by itself, and the bases that are sure to be needed are fitted in parallel. */
#include "core/error.h"
#include "core/memory.h"
#include "core/parallel.h"
#include "surrogate/fitters.h"
#include "surrogate/lar.h"

#include <math.h>
#include <stdatomic.h>
#include <string.h>

enum {
    /* A basis that has room at this many points is tried on every larger design too, on as many of
     * its points as have room. Otherwise more runs would mean smaller bases and a worse fit. */
    FEWEST_POINTS_OF_PART = 2000
};

typedef struct {
    tr_candidates candidates;
    size_t points; /* that have room */
    tr_lar_result result;
} trial;

/* The search of one norm. */
typedef struct {
    tr_degree_search degrees;
    size_t planned;               /* how many of its next degrees have a trial */
    bool blocked;                 /* by the size of the degree after its last */
    trial *trials[TR_MAX_ORDERS]; /* by degree; norms share those of equal bases */
} norm_search;

typedef struct {
    const tr_regression *regression;
    const tr_pce_options *options;
    norm_search *norms; /* q_count */
    trial *trials;      /* q_count x TR_MAX_DEGREE */
    size_t trial_count, started;
    atomic_size_t fitted;
    atomic_bool stopped; /* by the caller's progress callback */
} selection;

static tr_status check_options(const tr_pce_options *options) {
    if (options->q_count == 0) {
        return TR_FAIL(TR_INVALID, "a PCE needs at least one norm q");
    }
    for (size_t j = 0; j < options->q_count; j++) {
        if (!(options->q[j] > 0 && options->q[j] <= 1)) {
            return TR_FAIL(TR_INVALID, "the norm q is %g, outside (0, 1]", options->q[j]);
        }
    }
    return tr_degrees_check(options->min_degree, options->max_degree);
}

/* The matrix of the candidates is never stored, but its size sets the time of each step. */
static size_t most_terms(const selection *search, size_t points) {
    return search->options->max_bytes / sizeof(double) / tr_row_length(points);
}

static bool has_room(const selection *search, size_t points, const tr_candidates *candidates) {
    return candidates->terms <= most_terms(search, points) &&
           tr_lar_bytes(points, candidates) <= (double)search->options->max_bytes;
}

/* The most points of the design that have room, given that `fewest` have. */
static size_t most_points(const selection *search, size_t fewest, const tr_candidates *candidates) {
    for (size_t most = search->regression->data->count; fewest < most;) {
        const size_t middle = most - (most - fewest) / 2;
        if (has_room(search, middle, candidates)) {
            fewest = middle;
        } else {
            most = middle - 1;
        }
    }
    return fewest;
}

/* NULL if the basis is too large. The bases of one degree are nested, so those of equal size are
 * equal, and are named by their smallest norm. */
static trial *trial_for(selection *search, size_t degree, double q) {
    const tr_training_set *data = search->regression->data;
    const size_t fewest = data->count < FEWEST_POINTS_OF_PART ? data->count : FEWEST_POINTS_OF_PART;
    const tr_candidates candidates =
        tr_candidates_count(data->dimension, degree, q, most_terms(search, fewest));
    if (!has_room(search, fewest, &candidates)) {
        return NULL;
    }
    for (size_t t = 0; t < search->trial_count; t++) {
        tr_candidates *known = &search->trials[t].candidates;
        if (known->degree == degree && known->terms == candidates.terms) {
            known->q = fmin(known->q, q);
            return &search->trials[t];
        }
    }
    search->trials[search->trial_count] =
        (trial){.candidates = candidates, .points = most_points(search, fewest, &candidates)};
    return &search->trials[search->trial_count++];
}

/* Returns whether any norm goes on. */
static bool choose_next_bases(selection *search) {
    bool goes_on = false;
    for (size_t j = 0; j < search->options->q_count; j++) {
        norm_search *norm = &search->norms[j];
        for (norm->planned = 0; norm->planned < tr_degree_search_ahead(&norm->degrees);
             norm->planned++) {
            const size_t degree = norm->degrees.next + norm->planned;
            norm->trials[degree] = trial_for(search, degree, search->options->q[j]);
            if (norm->trials[degree] == NULL) {
                norm->blocked = true;
                norm->degrees.last = degree - 1;
                break;
            }
        }
        goes_on = goes_on || norm->planned > 0;
    }
    return goes_on;
}

static tr_status report_progress(const selection *search) {
    return tr_progress_report(search->options->progress, (double)search->fitted,
                              (double)search->trial_count);
}

static bool keep_going(void *context, double done, double total) {
    (void)done;
    (void)total;
    const selection *search = context;
    return !search->stopped;
}

static bool report_and_keep_going(void *context, double done, double total) {
    selection *search = context;
    if (report_progress(search) != TR_OK) {
        search->stopped = true;
    }
    return keep_going(context, done, total);
}

/* The larger bases tend to come last, and start first. Worker 0 is the caller's thread. */
static tr_status fit_task(void *context, size_t index, size_t worker) {
    selection *search = context;
    trial *tried = &search->trials[search->started - 1 - index];
    const tr_progress progress = {worker == 0 ? report_and_keep_going : keep_going, search};
    const tr_status status =
        tried->points < search->regression->data->count
            ? tr_lar_fit_part(search->regression, tried->points, tried->candidates, progress,
                              &tried->result)
            : tr_lar_fit(search->regression, tried->candidates, progress, &tried->result);
    search->fitted++;
    return status;
}

/* Fits as many waiting trials as have room together, so that more threads need no more memory. */
static tr_status fit_batch(selection *search) {
    for (double bytes = 0; search->started < search->trial_count; search->started++) {
        const trial *next = &search->trials[search->started];
        bytes += tr_lar_bytes(next->points, &next->candidates);
        if (bytes > (double)search->options->max_bytes) {
            break;
        }
    }
    const tr_status status =
        tr_parallel_for_blas(search->started - search->fitted, fit_task, search);
    return status == TR_OK ? report_progress(search) : status;
}

static tr_status search_degrees(selection *search) {
    const tr_pce_options *options = search->options;
    for (size_t j = 0; j < options->q_count; j++) {
        search->norms[j].degrees = tr_degree_search_start(options->min_degree, options->max_degree);
    }
    while (choose_next_bases(search)) {
        while (search->fitted < search->trial_count) {
            const tr_status status = fit_batch(search);
            if (status != TR_OK) {
                return status;
            }
        }
        bool exact = false;
        for (size_t j = 0; j < options->q_count; j++) {
            norm_search *norm = &search->norms[j];
            for (size_t step = 0; step < norm->planned; step++) {
                tr_degree_search_record(&norm->degrees,
                                        norm->trials[norm->degrees.next]->result.score);
            }
            exact = exact || tr_error_is_negligible(norm->degrees.error);
        }
        if (exact) {
            break;
        }
    }
    return TR_OK;
}

/* Counts the bases that a norm would have tried next, had they fitted in memory. */
static void count_skipped(const selection *search, tr_pce_quality *quality) {
    for (size_t j = 0; j < search->options->q_count; j++) {
        tr_degree_search unlimited = search->norms[j].degrees;
        unlimited.last = search->options->max_degree;
        const size_t skipped = search->norms[j].blocked ? tr_degree_search_ahead(&unlimited) : 0;
        const double q = search->options->q[j];
        if (skipped > 0 &&
            (quality->skipped_bases == 0 || unlimited.next < quality->skipped_degree ||
             (unlimited.next == quality->skipped_degree && q < quality->skipped_q))) {
            quality->skipped_degree = unlimited.next;
            quality->skipped_q = q;
        }
        quality->skipped_bases += skipped;
    }
}

/* The smallest basis that no other does clearly better than. */
static trial *best_trial(const selection *search) {
    double least_score = HUGE_VAL;
    for (size_t t = 0; t < search->trial_count; t++) {
        least_score = fmin(least_score, search->trials[t].result.score);
    }
    trial *best = NULL;
    for (size_t t = 0; t < search->trial_count; t++) {
        trial *tried = &search->trials[t];
        if (tried->result.pce != NULL && !tr_error_is_better(least_score, tried->result.score) &&
            (best == NULL || tried->candidates.terms < best->candidates.terms)) {
            best = tried;
        }
    }
    return best;
}

static tr_status take_best(const selection *search, tr_pce **pce, tr_pce_outcome *outcome) {
    tr_pce_quality *quality = &outcome->quality;
    const tr_training_set *data = search->regression->data;
    trial *best = best_trial(search);
    if (best == NULL) {
        return TR_FAIL(TR_INVALID,
                       "every candidate basis of degree %zu in %zu inputs needs more than %zu "
                       "bytes at %zu points",
                       search->options->min_degree, data->dimension, search->options->max_bytes,
                       data->count);
    }
    for (size_t t = 0; t < best->result.pce->terms; t++) {
        if (!isfinite(best->result.pce->coefficients[t])) {
            return TR_FAIL(TR_NUMERICAL, "the coefficient of term %zu of the PCE overflows", t + 1);
        }
    }
    *quality = (tr_pce_quality){.degree = best->candidates.degree,
                                .q = best->candidates.q,
                                .loo_error = best->result.loo_error,
                                .empirical_error = best->result.empirical_error};
    if (!tr_error_is_negligible(quality->loo_error)) {
        count_skipped(search, quality);
    }
    outcome->points = best->result.points;
    *pce = best->result.pce;
    best->result.pce = NULL;
    return TR_OK;
}

static tr_status choose_basis(const tr_regression *regression, const tr_pce_options *options,
                              tr_pce **pce, tr_pce_outcome *outcome) {
    selection search = {.regression = regression,
                        .options = options,
                        .norms = TR_NEW(norm_search, options->q_count),
                        .trials = tr_allocate(options->q_count, TR_MAX_DEGREE, sizeof(trial))};
    tr_status status = search.norms == NULL || search.trials == NULL ? (tr_status)TR_FAIL_MEMORY()
                                                                     : search_degrees(&search);
    if (status == TR_OK) {
        status = take_best(&search, pce, outcome);
    }
    for (size_t t = 0; t < search.trial_count; t++) {
        tr_pce_free(search.trials[t].result.pce);
    }
    free(search.norms);
    free(search.trials);
    return status;
}

static tr_status choose_transform(tr_regression *regression, const tr_pce_options *options,
                                  tr_pce **pce, tr_pce_outcome *outcome) {
    tr_status status = choose_basis(regression, options, pce, outcome);
    if (status != TR_OK || !options->choose_transform || !regression->one_sign) {
        return status;
    }
    tr_regression_take_logarithm(regression, 0);
    tr_pce *other = NULL;
    tr_pce_outcome other_outcome = {0};
    status = choose_basis(regression, options, &other, &other_outcome);
    if (status == TR_OK &&
        tr_error_is_better(other_outcome.quality.loo_error, outcome->quality.loo_error)) {
        tr_pce_free(*pce);
        *pce = other;
        *outcome = other_outcome;
    } else {
        tr_pce_free(other);
    }
    return status;
}

static tr_status fit_constant(const tr_regression *regression, const tr_pce_options *options,
                              tr_pce **pce, tr_pce_outcome *outcome) {
    const tr_training_set *data = regression->data;
    const tr_status status = tr_pce_create(data->dimension, 1, 0, pce);
    if (status == TR_OK) {
        memcpy((*pce)->bases, data->bases, data->dimension * sizeof(tr_basis));
        (*pce)->coefficients[0] = regression->y_mean * regression->y_scale;
        *outcome =
            (tr_pce_outcome){{.degree = options->min_degree, .q = options->q[0]}, data->count};
    }
    return status;
}

tr_status tr_pce_fitter_fit(tr_pce_fitter *fitter, const tr_training_set *data, tr_pce **pce) {
    const tr_pce_options *options = &fitter->options;
    tr_pce_outcome *outcome = &fitter->outcome;
    *pce = NULL;
    tr_regression regression = {0};
    tr_status status = check_options(options);
    if (status == TR_OK) {
        status = tr_regression_init(&regression, data);
    }
    if (status == TR_OK) {
        status = regression.y_variance > 0 ? choose_transform(&regression, options, pce, outcome)
                                           : fit_constant(&regression, options, pce, outcome);
    }
    if (status != TR_OK) {
        tr_pce_free(*pce);
        *pce = NULL;
    }
    tr_regression_clear(&regression);
    return status;
}
