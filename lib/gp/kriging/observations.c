#include "gp/kriging/observations.h"

/* Where run k of `kept` is taken from: the latest half are all kept, as they lie where it matters,
 * and the others are evenly spaced. */
static size_t spaced(size_t k, size_t kept, size_t count) {
    const size_t latest = kept / 2;
    return k + latest >= kept ? count - (kept - k) : k * (count - latest) / (kept - latest);
}

static bool is_exact(const tr_observations *all, size_t run) {
    return all->low == NULL || all->low[run] == all->high[run];
}

size_t tr_observations_count_exact(const tr_observations *all) {
    size_t exact = 0;
    for (size_t run = 0; run < all->count; run++) {
        exact += is_exact(all, run) ? 1 : 0;
    }
    return exact;
}

/* Lists `kept` of the `count` runs of one kind. The lowest and the highest response take the places
 * of their neighbours, so that those kept are not all equal. runs: count. */
static void list_runs(const tr_observations *all, bool exact, size_t kept, size_t count,
                      size_t *runs) {
    size_t extremes[2] = {0, 0};
    for (size_t run = 0, k = 0; run < all->count; run++) {
        if (is_exact(all, run) == exact) {
            runs[k] = run;
            extremes[0] = all->y[run] < all->y[runs[extremes[0]]] ? k : extremes[0];
            extremes[1] = all->y[run] > all->y[runs[extremes[1]]] ? k : extremes[1];
            k++;
        }
    }
    for (size_t k = 0; k < kept; k++) {
        size_t at = spaced(k, kept, count);
        const size_t next = spaced(k + 1, kept, count);
        for (size_t e = 0; e < 2; e++) {
            at = extremes[e] > at && extremes[e] < next ? extremes[e] : at;
        }
        runs[k] = runs[at];
    }
}

tr_status tr_observations_select(const tr_observations *all, size_t most_exact, size_t most_bounded,
                                 tr_scratch *storage, tr_observations *part) {
    const size_t all_exact = tr_observations_count_exact(all);
    const size_t exact = tr_smaller(all_exact, most_exact);
    const size_t count = exact + tr_smaller(all->count - all_exact, most_bounded);
    const tr_status status = tr_scratch_reserve(storage, (all->inputs + all->columns + 2) * count);
    size_t *runs = status == TR_OK ? TR_NEW(size_t, all->count) : NULL;
    if (runs == NULL) {
        return TR_FAIL_MEMORY();
    }
    list_runs(all, true, exact, all_exact, runs);
    list_runs(all, false, count - exact, all->count - all_exact, runs + exact);
    double *rest = storage->values;
    double *u = tr_carve(&rest, all->inputs * count);
    double *y = tr_carve(&rest, all->columns * count);
    double *low = tr_carve(&rest, count);
    double *high = rest;
    for (size_t k = 0; k < count; k++) {
        tr_copy_point(all->inputs, all->u + runs[k], all->count, u + k, count);
        tr_copy_point(all->columns, all->y + runs[k], all->count, y + k, count);
        low[k] = all->low == NULL ? y[k] : all->low[runs[k]];
        high[k] = all->low == NULL ? y[k] : all->high[runs[k]];
    }
    free(runs);
    *part = *all;
    part->count = count;
    part->exact = exact;
    part->u = u;
    part->y = y;
    part->low = low;
    part->high = high;
    return TR_OK;
}
