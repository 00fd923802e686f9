#include "reliability/limit_state.h"

#include <math.h>
#include <string.h>

#include "core/error.h"
#include "core/memory.h"
#include "core/parallel.h"
#include "sampling/sampler.h"

enum {
    /* On a busy machine, thousands of short waits for threads cost more than the threads save. */
    THREADED_POINTS = 4096
};

tr_status tr_limit_state_open(const tr_model *model, const tr_event *event, size_t largest,
                              uint64_t max_runs, tr_limit_state *limit) {
    *limit = (tr_limit_state){.model = model, .event = event, .sign = 1, .max_runs = max_runs};
    if (model->inputs == 0) {
        return TR_FAIL(TR_INVALID, "the model has no random inputs");
    }
    if (event->output >= model->outputs || isnan(event->threshold)) {
        return TR_FAIL(TR_INVALID, "no event has the threshold %g on output %zu of %zu",
                       event->threshold, event->output, model->outputs);
    }
    tr_libraries_prepare();
    const size_t workers = model->concurrent ? tr_threads_get() : 1;
    limit->block = largest < tr_sampler_block(model) ? largest : tr_sampler_block(model);
    limit->u = TR_NEW_BLOCK(model->inputs, workers * limit->block);
    limit->y = TR_NEW_BLOCK(model->outputs, workers * limit->block);
    return limit->u && limit->y ? TR_OK : TR_FAIL_MEMORY();
}

void tr_limit_state_close(const tr_limit_state *limit) {
    free(limit->u);
    free(limit->y);
}

bool tr_limit_state_affords(const tr_limit_state *limit, uint64_t count) {
    return count <= limit->max_runs - limit->runs;
}

typedef struct {
    const tr_limit_state *limit;
    size_t count;
    const double *u;
    double *g;
} request;

static tr_status evaluate_block(void *context, size_t index, size_t worker) {
    const request *all = context;
    const tr_limit_state *limit = all->limit;
    const tr_model *model = limit->model;
    const size_t first = index * limit->block;
    const size_t count = all->count - first < limit->block ? all->count - first : limit->block;
    double *u = &limit->u[worker * model->inputs * limit->block];
    double *y = &limit->y[worker * model->outputs * limit->block];
    for (size_t i = 0; i < model->inputs; i++) {
        memcpy(&u[i * count], &all->u[i * all->count + first], count * sizeof *u);
    }
    const tr_status status = model->evaluate(model->context, count, u, y);
    const double *output = &y[limit->event->output * count];
    for (size_t k = 0; status == TR_OK && k < count; k++) {
        all->g[first + k] = limit->sign * tr_event_margin(limit->event, output[k]);
    }
    return status;
}

tr_status tr_limit_state_evaluate(tr_limit_state *limit, size_t count, const double *u, double *g) {
    request all = {.limit = limit, .count = count, .u = u};
    all.g = g;
    const size_t blocks = (count + limit->block - 1) / limit->block;
    tr_status status = TR_OK;
    if (limit->model->concurrent && count >= THREADED_POINTS) {
        status = tr_parallel_for(blocks, evaluate_block, &all);
    } else {
        for (size_t index = 0; status == TR_OK && index < blocks; index++) {
            status = evaluate_block(&all, index, 0);
        }
    }
    limit->runs += count;
    for (size_t k = 0; status == TR_OK && k < count; k++) {
        limit->failed_runs += isnan(g[k]) != 0;
    }
    return status;
}

tr_estimate tr_limit_state_estimate(const tr_limit_state *limit, tr_verdict verdict) {
    return (tr_estimate){.pf = NAN,
                         .beta = NAN,
                         .cov = NAN,
                         .pf_low = NAN,
                         .pf_high = NAN,
                         .runs = limit->runs,
                         .failed_runs = limit->failed_runs,
                         .verdict = verdict};
}
