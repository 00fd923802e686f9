/* The points that are being run, and after them those that are being proposed. */
#ifndef TR_ADAPTIVE_BATCH_H
#define TR_ADAPTIVE_BATCH_H

#include "adaptive/runs.h"

/* The distance between two runs that tell a model's noise from its shape. */
#define TR_TWIN_DISTANCE 0.02

typedef struct {
    const tr_runs *runs;
    size_t count;
    double *points; /* point by point */
} tr_batch;

static inline double *tr_batch_point(const tr_batch *batch, size_t index) {
    return batch->points + index * batch->runs->inputs;
}

/* The runs, and then the batch's points, in one list. */
static inline size_t tr_batch_known(const tr_batch *batch) {
    return batch->runs->count + batch->count;
}

static inline const double *tr_batch_known_point(const tr_batch *batch, size_t index) {
    const tr_runs *runs = batch->runs;
    return index < runs->count ? tr_runs_point(runs, index)
                               : tr_batch_point(batch, index - runs->count);
}

/* Where the next point is written before it is offered. */
static inline double *tr_batch_next(const tr_batch *batch) {
    return tr_batch_point(batch, batch->count);
}

/* Whether a point, whose variables are `stride` apart, repeats neither a run nor a batch's point.
 */
bool tr_batch_is_new(const tr_batch *batch, const double *u, size_t stride);

/* The first known point that is a twin of the run, or tr_batch_known if none is. */
size_t tr_batch_find_twin(const tr_batch *batch, size_t run);

/* Takes the next point if it is new, and says whether it did. */
bool tr_batch_offer(tr_batch *batch);

#endif
