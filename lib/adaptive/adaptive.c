#include "adaptive/learner.h"
#include "core/parallel.h"

#include <math.h>
#include <string.h>

enum {
    MAX_BATCH = 100000,
    FIRST_HISTORY_ROOM = 64
};

/* A precision must hold over this growth in the runs, so that one lucky step does not end them. */
static const double CONFIRMING_GROWTH = 1.2;
static const double CONFIRMING_RUNS = 6;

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

static tr_status check_problem(const tr_model *model, const tr_limit_states *limit_states,
                               size_t event_count, const tr_event *events) {
    if (model->inputs == 0 || model->outputs == 0) {
        return TR_FAIL(TR_INVALID, "an adaptive design needs a model with inputs and outputs");
    }
    if (limit_states != NULL && limit_states->inputs < model->inputs) {
        return TR_FAIL(TR_INVALID, "the limit states have %zu inputs, fewer than the model's %zu",
                       limit_states->inputs, model->inputs);
    }
    const size_t quantities = model->outputs + (limit_states == NULL ? 0 : limit_states->functions);
    for (size_t e = 0; e < event_count; e++) {
        if (events[e].output >= quantities) {
            return TR_FAIL(TR_INVALID, "event %zu names output %zu, but there are %zu", e,
                           events[e].output, quantities);
        }
        if (!isfinite(events[e].threshold)) {
            return TR_FAIL(TR_INVALID, "event %zu has the threshold %g", e, events[e].threshold);
        }
    }
    return TR_OK;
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
    if (!(options->precision >= 0)) {
        return TR_FAIL(TR_INVALID, "the precision %g is not 0 or more", options->precision);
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

/* Adds a step to the history, whose room doubles each time it is full. */
static tr_status add_step(tr_adaptive_result *result, tr_estimate **step) {
    const size_t steps = result->steps;
    if (steps == 0 || (steps >= FIRST_HISTORY_ROOM && (steps & (steps - 1)) == 0)) {
        tr_estimate *larger = tr_allocate(tr_larger(FIRST_HISTORY_ROOM, 2 * steps),
                                          result->event_count, sizeof *larger);
        if (larger == NULL) {
            return TR_FAIL_MEMORY();
        }
        if (steps > 0) {
            memcpy(larger, result->history, steps * result->event_count * sizeof *larger);
        }
        free(result->history);
        result->history = larger;
    }
    *step = result->history + result->steps++ * result->event_count;
    return TR_OK;
}

/* Whether the surrogates are precise enough, leaving the noise of a glance aside. */
static bool look_precise(const tr_learner *learner) {
    for (size_t e = 0; e < learner->survey.count; e++) {
        const tr_event_state *state = &learner->survey.states[e];
        if (!state->approached || tr_event_state_doubt(state) > learner->options->precision) {
            return false;
        }
    }
    return learner->survey.count > 0 && learner->options->precision > 0;
}

static bool are_precise(size_t count, const tr_estimate *estimates, double precision) {
    for (size_t e = 0; e < count; e++) {
        if (estimates[e].verdict != TR_VERDICT_OK ||
            !tr_estimate_is_within(&estimates[e], precision, 1)) {
            return false;
        }
    }
    return true;
}

static tr_status spend_budget(tr_learner *learner, tr_adaptive_result *result) {
    const tr_adaptive_options *options = learner->options;
    double stopping_runs = INFINITY;
    for (bool done = false; !done;) {
        tr_estimate *step = NULL;
        tr_status status = tr_learner_advance(learner);
        if (status == TR_OK && !learner->surveyed) {
            continue;
        }
        status = status == TR_OK ? add_step(result, &step) : status;
        if (status != TR_OK) {
            return status;
        }
        const double spent = (double)learner->spent;
        const double confirmed = CONFIRMING_GROWTH * spent + CONFIRMING_RUNS;
        stopping_runs = look_precise(learner) ? fmin(stopping_runs, confirmed) : (double)INFINITY;
        done = learner->spent == options->budget;
        const bool may_stop = spent >= stopping_runs;
        status = done || may_stop ? tr_learner_settle(learner) : TR_OK;
        if (status != TR_OK) {
            return status;
        }
        tr_learner_estimate(learner, step);
        if (may_stop) {
            done |= are_precise(result->event_count, step, options->precision);
            stopping_runs = confirmed;
        }
    }
    return TR_OK;
}

tr_status tr_adaptive_run(const tr_model *model, const tr_limit_states *limit_states,
                          size_t event_count, const tr_event *events,
                          const tr_adaptive_options *options, tr_adaptive_result **result) {
    *result = NULL;
    tr_status status = check_problem(model, limit_states, event_count, events);
    status = status == TR_OK ? check_options(options, model->inputs) : status;
    if (status != TR_OK) {
        return status;
    }
    tr_libraries_prepare();
    tr_adaptive_result *made = TR_NEW(tr_adaptive_result, 1);
    if (made == NULL) {
        return TR_FAIL_MEMORY();
    }
    *made = (tr_adaptive_result){.outputs = model->outputs,
                                 .event_count = event_count,
                                 .surrogates = TR_NEW(tr_gp *, model->outputs)};
    tr_learner learner;
    status = tr_learner_start(model, limit_states, event_count, events, options, &learner);
    if (status == TR_OK && made->surrogates == NULL) {
        status = TR_FAIL_MEMORY();
    }
    status = status == TR_OK ? spend_budget(&learner, made) : status;
    status = status == TR_OK ? tr_learner_export(&learner, made->surrogates) : status;
    tr_learner_clear(&learner);
    if (status == TR_OK) {
        *result = made;
    } else {
        tr_adaptive_result_free(made);
    }
    return status;
}
