/* The points of one level of subset simulation, and the Markov chains that make the next. */
#ifndef TR_RELIABILITY_SUBSET_LEVEL_H
#define TR_RELIABILITY_SUBSET_LEVEL_H

#include <tailrank/random.h>

#include "reliability/limit_state.h"

typedef struct {
    double *u;     /* inputs x size */
    double *g;     /* NaN where the run gave no result */
    size_t *roots; /* each point's ancestor in the first level */
} tr_level_points;

typedef struct {
    tr_limit_state limit;
    size_t size;
    size_t chains; /* point k belongs to chain k % chains */
    tr_level_points points, previous;
    double stride; /* of the proposals, carried from level to level */
    double *candidates, *values, *spreads;
    size_t *picks;
} tr_level;

/* Close it whatever the status. */
tr_status tr_level_open(const tr_model *model, const tr_event *event, size_t size,
                        uint64_t max_runs, tr_level *level);
void tr_level_close(const tr_level *level);

/* Independent points: the first level. */
tr_status tr_level_start(tr_level *level, tr_stream stream);
size_t tr_level_count(const tr_level *level, double bound);
/* The bound on g of the next level: zero for the last, and NaN if all the points are alike. */
double tr_level_next_bound(const tr_level *level);
/* Grows a chain from each point with g <= bound, until the level is full again. */
tr_status tr_level_advance(tr_level *level, double bound, tr_stream stream);

/* The squared CoV of the share of points with g <= bound, from the scatter between chains; and
 * that of the whole product of shares, from the scatter between roots. */
double tr_level_chain_variance(const tr_level *level, double bound);
double tr_level_root_variance(const tr_level *level, double bound);

#endif
