#include "gp/processes.h"

#include <math.h>

tr_status tr_processes_create(size_t count, tr_processes *set) {
    *set = (tr_processes){.count = count, .each = TR_NEW(tr_process, count)};
    return set->each == NULL ? TR_FAIL_MEMORY() : TR_OK;
}

void tr_processes_clear(tr_processes *set) {
    for (size_t output = 0; set->each != NULL && output < set->count; output++) {
        tr_process_clear(&set->each[output]);
    }
    free(set->each);
}

tr_status tr_processes_update(tr_processes *set, const tr_atlas *atlas, const double *u,
                              const tr_responses *responses) {
    tr_status status = TR_OK;
    for (size_t output = 0; output < set->count && status == TR_OK; output++) {
        if (responses[output].count > 0) {
            status = tr_process_update(&set->each[output], atlas, u, &responses[output]);
        }
    }
    return status;
}

tr_status tr_processes_forecast(const tr_processes *set, size_t count, const double *u,
                                tr_scratch *scratch, double *means, double *deviations) {
    const tr_query query = {.count = count, .u = u, .level = {.y = NAN}};
    tr_status status = TR_OK;
    for (size_t output = 0; output < set->count && status == TR_OK; output++) {
        status = tr_process_forecast(&set->each[output], &query, scratch, means + output * count,
                                     deviations + output * count);
    }
    return status;
}
