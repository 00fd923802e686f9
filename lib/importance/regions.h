/* Tells the regions of a failure apart.
 *
 * The failed points of a plane limit state scatter with unit variance along the plane. So regions
 * are fitted as a mixture of normal densities of unit variance, by the EM algorithm of Dempster,
 * Laird and Rubin (1977), and one is split for as long as its halves stay apart. */
#ifndef TR_IMPORTANCE_REGIONS_H
#define TR_IMPORTANCE_REGIONS_H

#include <stdbool.h>
#include <stddef.h>
#include <tailrank/status.h>

enum {
    TR_MAX_REGIONS = 12
};

typedef struct {
    size_t dimension, count;
    double *points;  /* for each point in turn, its variables */
    double *weights; /* they add up to 1 */
    double effective_count;
    double pf;
} tr_failure_sample;

typedef struct {
    size_t count;
    double shares[TR_MAX_REGIONS];
    double *centres; /* for each region in turn, its variables; the caller provides the room */
} tr_regions;

tr_status tr_regions_find(const tr_failure_sample *sample, tr_regions *regions);

/* The region to which a point most likely belongs. */
size_t tr_regions_assign(const tr_regions *regions, size_t dimension, const double *point);

/* Whether a region wraps around the origin, so that its centre is no typical failure. */
bool tr_regions_is_scattered(const tr_failure_sample *sample, const tr_regions *regions,
                             size_t region);

#endif
