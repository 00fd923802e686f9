/* The adaptive design in one call: a learner, and a loop that runs the model for it. */
#include "adaptive/growth.h"

#include <math.h>
#include <tailrank/learner.h>

enum {
    MAX_BATCH = 100000,
    FIRST_HISTORY_ROOM = 64
};

tr_adaptive_options tr_adaptive_defaults(size_t budget) {
    return (tr_adaptive_options){.budget = budget, .stream = tr_stream_from_seed(1)};
}

void tr_adaptive_result_free(tr_adaptive_result *result) {
    if (result == NULL) {
        return;
    }
    for (size_t output = 0; result->surrogates != NULL && output < result->outputs; output++) {
        tr_gp_free(result->surrogates[output]);
    }
    free(result->surrogates);
    free(result->history);
    free(result);
}

static tr_status check_options(const tr_adaptive_options *options, size_t inputs) {
    if (options->budget <
        TR_ADAPTIVE_MIN_RUNS - tr_smaller(options->known_count, TR_ADAPTIVE_MIN_RUNS)) {
        return TR_FAIL(TR_INVALID, "an adaptive design needs a budget of at least %d runs, not %zu",
                       TR_ADAPTIVE_MIN_RUNS, options->budget);
    }
    if (options->batch > MAX_BATCH) {
        return TR_FAIL(TR_INVALID, "a batch of %zu runs is more than the limit of %d",
                       options->batch, MAX_BATCH);
    }
    if (options->known_count > 0 && (options->known_u == NULL || options->known_y == NULL)) {
        return TR_FAIL(TR_INVALID, "the %zu known runs are missing", options->known_count);
    }
    for (size_t k = 0; k < inputs * options->known_count; k++) {
        if (!isfinite(options->known_u[k])) {
            return TR_FAIL(TR_INVALID, "known run %zu has the input %g", k % options->known_count,
                           options->known_u[k]);
        }
    }
    return TR_OK;
}

typedef struct {
    const tr_model *model;
    const tr_adaptive_options *options;
    tr_learner *learner;
    size_t spent, without_result; /* of the budget */
    tr_scratch blocks, point;
    tr_adaptive_result *result;
} design_loop;

/* u: inputs x count; y: outputs x count. */
static tr_status add_runs(design_loop *loop, size_t count, const double *u, const double *y) {
    const size_t inputs = loop->model->inputs;
    tr_status status = tr_scratch_reserve(&loop->point, inputs + loop->model->outputs);
    for (size_t k = 0; k < count && status == TR_OK; k++) {
        double *point = loop->point.values;
        tr_copy_point(inputs, u + k, count, point, 1);
        tr_copy_point(loop->model->outputs, y + k, count, point + inputs, 1);
        status = tr_learner_add_run(loop->learner, point, point + inputs, TR_RUN_RESULT);
    }
    return status;
}

static tr_status start_learner(design_loop *loop, const tr_limit_states *limit_states,
                               size_t event_count, const tr_event *events) {
    const tr_model *model = loop->model;
    const tr_adaptive_options *options = loop->options;
    tr_status status = tr_learner_create(model->inputs, model->outputs, options->joint,
                                         options->stream, &loop->learner);
    if (status != TR_OK) {
        return status;
    }
    tr_learner_set_budget(loop->learner, options->budget);
    tr_learner_set_progress(loop->learner, options->progress);
    status = tr_learner_set_precision(loop->learner, options->precision);
    if (status == TR_OK) {
        const size_t dimension = limit_states == NULL ? model->inputs : limit_states->inputs;
        status = tr_learner_add_case(loop->learner, dimension, NULL, NULL, limit_states);
    }
    for (size_t e = 0; e < event_count && status == TR_OK; e++) {
        status = tr_learner_add_event(loop->learner, 0, events[e]);
    }
    return status == TR_OK
               ? add_runs(loop, options->known_count, options->known_u, options->known_y)
               : status;
}

static tr_status run_batch(design_loop *loop) {
    const tr_model *model = loop->model;
    const size_t advised = tr_learner_batch_size(loop->learner);
    const size_t chosen = loop->options->batch;
    const bool first = !tr_learner_is_ready(loop->learner);
    const size_t size = chosen == 0 ? advised : first ? tr_round_up(advised, chosen) : chosen;
    const size_t count = tr_smaller(size, loop->options->budget - loop->spent);
    tr_status status = tr_scratch_reserve(&loop->blocks, (model->inputs + model->outputs) * count);
    if (status != TR_OK) {
        return status;
    }
    double *u = loop->blocks.values;
    double *y = u + model->inputs * count;
    const uint64_t earlier = tr_learner_estimate(loop->learner, 0).failed_runs;
    status = tr_learner_propose(loop->learner, 0, NULL, count, u);
    status = status == TR_OK ? model->evaluate(model->context, count, u, y) : status;
    status = status == TR_OK ? add_runs(loop, count, u, y) : status;
    loop->spent += count;
    loop->without_result += tr_learner_estimate(loop->learner, 0).failed_runs - earlier;
    return status == TR_OK ? tr_progress_report(loop->options->progress, (double)loop->spent,
                                                (double)loop->options->budget)
                           : status;
}

/* Adds a step to the history, whose room doubles each time it is full. */
static tr_status record_step(const design_loop *loop) {
    tr_adaptive_result *result = loop->result;
    const size_t steps = result->steps;
    if (steps == 0 || (steps >= FIRST_HISTORY_ROOM && (steps & (steps - 1)) == 0)) {
        tr_estimate *larger = tr_reallocate(
            result->history, steps * result->event_count,
            tr_larger(FIRST_HISTORY_ROOM, 2 * steps) * result->event_count, sizeof *larger);
        if (larger == NULL) {
            return TR_FAIL_MEMORY();
        }
        result->history = larger;
    }
    tr_estimate *step = result->history + result->steps++ * result->event_count;
    for (size_t e = 0; e < result->event_count; e++) {
        step[e] = tr_learner_estimate(loop->learner, e);
        step[e].runs = loop->spent;
        step[e].failed_runs = loop->without_result;
    }
    return TR_OK;
}

static tr_status spend_budget(design_loop *loop) {
    tr_status status = TR_OK;
    for (bool done = false; status == TR_OK && !done;) {
        status = tr_learner_update(loop->learner);
        done = loop->spent == loop->options->budget || tr_learner_is_precise(loop->learner);
        status = status == TR_OK && done ? tr_learner_sample_closely(loop->learner) : status;
        status = status == TR_OK && tr_learner_is_ready(loop->learner) ? record_step(loop) : status;
        status = status == TR_OK && !done ? run_batch(loop) : status;
    }
    for (size_t output = 0; output < loop->model->outputs && status == TR_OK; output++) {
        status = tr_learner_surrogate(loop->learner, output, &loop->result->surrogates[output]);
    }
    return status;
}

static tr_status create_result(size_t outputs, size_t event_count, tr_adaptive_result **result) {
    *result = TR_NEW(tr_adaptive_result, 1);
    if (*result == NULL) {
        return TR_FAIL_MEMORY();
    }
    **result = (tr_adaptive_result){
        .outputs = outputs, .event_count = event_count, .surrogates = TR_NEW(tr_gp *, outputs)};
    return (*result)->surrogates == NULL ? TR_FAIL_MEMORY() : TR_OK;
}

tr_status tr_adaptive_run(const tr_model *model, const tr_limit_states *limit_states,
                          size_t event_count, const tr_event *events,
                          const tr_adaptive_options *options, tr_adaptive_result **result) {
    design_loop loop = {.model = model, .options = options};
    tr_status status = check_options(options, model->inputs);
    status = status == TR_OK ? start_learner(&loop, limit_states, event_count, events) : status;
    status = status == TR_OK ? create_result(model->outputs, event_count, &loop.result) : status;
    status = status == TR_OK ? spend_budget(&loop) : status;
    tr_learner_free(loop.learner);
    free(loop.blocks.values);
    free(loop.point.values);
    *result = status == TR_OK ? loop.result : NULL;
    if (status != TR_OK) {
        tr_adaptive_result_free(loop.result);
    }
    return status;
}
