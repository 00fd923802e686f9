/* The search for failure regions that a sampling method would pass by.
 *
 * Points on a sphere near the design point's distance seldom meet a half-space among many inputs.
 * But if every input is that far out at once, the distance along any direction has that size as its
 * standard deviation, so about one such corner in seven lies in the half-space, however many the
 * inputs. A corner that fails proves nothing, being so far out. It is followed to the nearest point
 * of its region, whose distance tells whether the region matters. */
#ifndef TR_RELIABILITY_REGION_SEARCH_H
#define TR_RELIABILITY_REGION_SEARCH_H

#include <tailrank/random.h>

#include "reliability/limit_state.h"
#include "reliability/mixture.h"

/* Tells the model's owner when the corners begin and end. `announce` may be NULL. */
typedef struct {
    void (*announce)(void *context, bool searching);
    void *context;
} tr_search_listener;

typedef struct {
    tr_limit_state *limit;
    tr_stream stream;
    tr_search_listener listener;
    double index; /* the reliability index of what is known */
    double ratio; /* a region that is this many times less likely does not matter */
    /* If not NULL, whether the caller's sample already stands for the region that lies beyond this
     * distance along the unit vector. */
    bool (*is_sampled)(const void *context, const double *direction, double distance);
    const void *context;
} tr_region_search;

/* Adds a centre for each further region to those that are known. It is not `complete` if the runs
 * are spent, or the regions are too many. */
tr_status tr_search_regions(const tr_region_search *search, tr_mixture *regions, bool *complete);

#endif
