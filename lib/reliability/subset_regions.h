/* The failure regions that the chains of subset simulation have passed by. Their part of the space
 * is sampled on its own, and the chains answer for the rest. */
#ifndef TR_RELIABILITY_SUBSET_REGIONS_H
#define TR_RELIABILITY_SUBSET_REGIONS_H

#include <tailrank/reliability.h>

#include "reliability/failures.h"
#include "reliability/region_search.h"
#include "reliability/subset_level.h"

/* All zero is none. */
typedef struct {
    tr_mixture mixture;
    bool incomplete; /* there may be more */
    double pf, variance;
    double lost; /* the probability of a run without a result */
} tr_missed_regions;

/* After a pass whose last level is `level`. `known` is its probability, or its bound if no point
 * failed, and `variance` is relative. The regions' failures take up to half of the room in
 * `failures`. */
tr_status tr_missed_regions_estimate(tr_level *level, double known, double variance,
                                     const tr_sampling_options *options,
                                     tr_search_listener listener, tr_missed_regions *missed,
                                     tr_failures *failures);
void tr_missed_regions_close(const tr_missed_regions *missed);

/* u: the point's first coordinate, in a block of `stride` points. */
bool tr_missed_regions_hold(const tr_missed_regions *missed, const double *u, size_t stride);
/* Marks the level's failures in the regions as safe, so that none is counted twice. */
void tr_missed_regions_exclude(const tr_missed_regions *missed, const tr_level *level);

#endif
