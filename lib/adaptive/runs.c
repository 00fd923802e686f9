#include "adaptive/runs.h"

#include "core/scratch.h"

#include <gsl/gsl_cdf.h>
#include <math.h>
#include <string.h>

/* Failed runs cluster if chance would put so many of them side by side less often than this. */
static const double CLUSTER_SIGNIFICANCE = 0.002;

bool tr_runs_has_failed(const tr_runs *runs, size_t run) {
    const double *y = tr_runs_point(runs, run) + runs->dimension;
    for (size_t output = 0; output < runs->outputs; output++) {
        if (!isfinite(y[output])) {
            return true;
        }
    }
    return false;
}

/* The nearest run other than `except`, and its squared distance. */
static size_t find_nearest(const tr_runs *runs, const double *u, size_t stride, size_t except,
                           bool usable_only, double *square) {
    size_t nearest = 0;
    *square = INFINITY;
    for (size_t run = 0; run < runs->count; run++) {
        const double *point = tr_runs_point(runs, run);
        double sum = 0;
        for (size_t i = 0; i < runs->inputs; i++) {
            sum += (point[i] - u[i * stride]) * (point[i] - u[i * stride]);
        }
        if (sum < *square && run != except && !(usable_only && tr_runs_has_failed(runs, run))) {
            *square = sum;
            nearest = run;
        }
    }
    return nearest;
}

double tr_runs_squared_gap(const tr_runs *runs, const double *u, size_t stride) {
    double square = 0;
    find_nearest(runs, u, stride, runs->count, false, &square);
    return square;
}

size_t tr_runs_nearest_usable(const tr_runs *runs, const double *u) {
    double square = 0;
    return find_nearest(runs, u, 1, runs->count, true, &square);
}

bool tr_runs_near_failure(const tr_runs *runs, const double *u, size_t stride) {
    double square = 0;
    return runs->failed_count > 0 &&
           tr_runs_has_failed(runs, find_nearest(runs, u, stride, runs->count, false, &square));
}

static size_t neighbour_of(const tr_runs *runs, size_t run) {
    double square = 0;
    return find_nearest(runs, tr_runs_point(runs, run), 1, run, false, &square);
}

/* A binomial test on the failed runs whose nearest neighbour failed too. Two that are each other's
 * nearest count once. */
static bool do_failures_cluster(const tr_runs *runs) {
    if (runs->failed_count < 2) {
        return false;
    }
    unsigned trials = 0;
    unsigned pairs = 0;
    for (size_t run = 0; run < runs->count; run++) {
        if (!tr_runs_has_failed(runs, run)) {
            continue;
        }
        const size_t other = neighbour_of(runs, run);
        const bool paired = tr_runs_has_failed(runs, other);
        if (!paired || other > run || neighbour_of(runs, other) != run) {
            trials++;
            pairs += paired;
        }
    }
    const double chance = (double)(runs->failed_count - 1) / (double)(runs->count - 1);
    return pairs > 0 && gsl_cdf_binomial_Q(pairs - 1, chance, trials) < CLUSTER_SIGNIFICANCE;
}

tr_status tr_runs_add(tr_runs *runs, size_t rows, size_t count, const double *u, const double *y) {
    const size_t width = runs->dimension + runs->outputs;
    if (runs->count + count > runs->capacity) {
        double *larger = TR_NEW_BLOCK(2 * (runs->count + count), width);
        if (larger == NULL) {
            return TR_FAIL_MEMORY();
        }
        if (runs->count > 0) {
            memcpy(larger, runs->records, runs->count * width * sizeof *larger);
        }
        free(runs->records);
        runs->records = larger;
        runs->capacity = 2 * (runs->count + count);
    }
    for (size_t k = 0; k < count; k++) {
        double *record = runs->records + runs->count * width;
        tr_copy_point(rows, u + k, count, record, 1);
        tr_copy_point(runs->outputs, y + k, count, record + runs->dimension, 1);
        runs->failed_count += tr_runs_has_failed(runs, runs->count++);
    }
    runs->failures_cluster = do_failures_cluster(runs);
    return TR_OK;
}

void tr_runs_gather(const tr_runs *runs, double *u, double *y) {
    const size_t usable = tr_runs_usable(runs);
    for (size_t run = 0, k = 0; run < runs->count; run++) {
        if (!tr_runs_has_failed(runs, run)) {
            const double *record = tr_runs_point(runs, run);
            tr_copy_point(runs->dimension, record, 1, u + k, usable);
            tr_copy_point(runs->outputs, record + runs->dimension, 1, y + k, usable);
            k++;
        }
    }
}
