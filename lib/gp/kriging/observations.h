/* What a regression is fitted to. */
#ifndef TR_GP_KRIGING_OBSERVATIONS_H
#define TR_GP_KRIGING_OBSERVATIONS_H

#include "core/scratch.h"

#include <tailrank/adaptive.h>

typedef struct {
    size_t inputs, count;
    const double *u; /* inputs x count */
    /* Several columns share one covariance, each times an amplitude of its own. */
    size_t columns;
    const double *y; /* columns x count; no column is constant */
    /* For each column, its logarithm, or a warp of width 0 where it has none. */
    const tr_gp_warp *logarithms;
    bool same_warp; /* either all columns take their logarithms, or none */

    /* The rest is for a single column. */
    double lowest_threshold, highest_threshold; /* NaN where there are none */
    /* NULL, or for each run the bounds of its value, which are equal where it is exact. */
    const double *low, *high;
    size_t exact;    /* after tr_observations_select, so many runs are exact, and they come first */
    bool branch;     /* the bounds are from runs of other branches, and tell little of this one */
    bool two_valued; /* no warp can make a difference */
    const tr_gp_warp *fixed; /* NULL, or the warp to use, where the runs are too few to scale */
} tr_observations;

/* Up to so many of the exact runs and of the bounded ones, copied into `storage`. */
tr_status tr_observations_select(const tr_observations *all, size_t most_exact, size_t most_bounded,
                                 tr_scratch *storage, tr_observations *part);

/* Of any observations, selected or not. */
size_t tr_observations_count_exact(const tr_observations *all);

/* The runs whose values are those of this function, and not of other branches. They come first. */
static inline size_t tr_observations_own(const tr_observations *observations) {
    return observations->branch ? observations->exact : observations->count;
}

static inline size_t tr_observations_bounded(const tr_observations *observations) {
    return observations->count - observations->exact;
}

/* Whether the runs give too few values to fix a plane, and otherwise tell only on which side of
 * something they lie. */
static inline bool tr_observations_tell_sides(const tr_observations *observations) {
    return observations->two_valued ||
           (observations->branch && observations->exact <= observations->inputs + 1);
}

#endif
