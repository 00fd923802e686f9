#include "adaptive/batch.h"

bool tr_batch_is_new(const tr_batch *batch, const double *u, size_t stride) {
    for (size_t k = 0; k < tr_batch_known(batch); k++) {
        if (tr_is_same_point(batch->runs->inputs, u, stride, tr_batch_known_point(batch, k))) {
            return false;
        }
    }
    return true;
}

size_t tr_batch_find_twin(const tr_batch *batch, size_t run) {
    const tr_runs *runs = batch->runs;
    for (size_t k = 0; k < tr_batch_known(batch); k++) {
        const double *other = tr_batch_known_point(batch, k);
        if (k != run && tr_squared_distance(runs->inputs, tr_runs_point(runs, run), 1, other) <
                            4 * TR_TWIN_DISTANCE * TR_TWIN_DISTANCE) {
            return k;
        }
    }
    return tr_batch_known(batch);
}

bool tr_batch_offer(tr_batch *batch) {
    tr_runs_snap(batch->runs, 1, tr_batch_next(batch));
    const bool is_new = tr_batch_is_new(batch, tr_batch_next(batch), 1);
    batch->count += is_new;
    return is_new;
}
