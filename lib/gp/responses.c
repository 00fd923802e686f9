#include "gp/responses.h"

tr_status tr_gp_runs_with_label(const tr_gp_runs *all, const double *labels, double label,
                                tr_scratch *storage, tr_gp_runs *part) {
    const tr_responses *from = &all->responses;
    size_t count = 0;
    for (size_t k = 0; k < from->count; k++) {
        count += labels[k] == label ? 1 : 0;
    }
    const tr_status status = tr_scratch_reserve(storage, (all->inputs + 1 + from->length) * count);
    if (status != TR_OK) {
        return status;
    }
    double *u = storage->values;
    double *y = u + all->inputs * count;
    double *elements = y + count;
    for (size_t k = 0, to = 0; k < from->count; k++) {
        if (labels[k] == label) {
            tr_copy_point(all->inputs, all->u + k, from->count, u + to, count);
            if (from->length > 0) {
                tr_copy_point(from->length, from->elements + k, from->count, elements + to, count);
            }
            y[to++] = from->y[k];
        }
    }
    *part = *all;
    part->u = u;
    part->responses.count = count;
    part->responses.y = y;
    part->responses.elements = elements;
    return TR_OK;
}
