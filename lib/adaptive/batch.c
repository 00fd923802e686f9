#include "adaptive/batch.h"

/* Points this near are one point: a run's inputs come back through a solver's printed digits. */
static const double SAME_POINT = 1e-4;

bool tr_batch_is_new(const tr_batch *batch, const double *u, size_t stride) {
    const double least = SAME_POINT * SAME_POINT;
    for (size_t k = 0; k < batch->count; k++) {
        if (tr_squared_distance(batch->runs->inputs, u, stride, tr_batch_point(batch, k)) < least) {
            return false;
        }
    }
    return tr_runs_squared_gap(batch->runs, u, stride) >= least;
}

bool tr_batch_offer(tr_batch *batch) {
    tr_runs_snap(batch->runs, 1, tr_batch_next(batch));
    const bool is_new = tr_batch_is_new(batch, tr_batch_next(batch), 1);
    batch->count += is_new;
    return is_new;
}
