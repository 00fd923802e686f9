#include "analysis/runs/responses.h"

#include "analysis/results/rows.h"
#include "analysis/surrogates/view.h"

#include <math.h>
#include <string.h>

enum {
    MOST_MODEL_NUMBERS = 1 << 23 /* 64 MB at a time, though a field gives a run 100,000 values */
};

responses responses_of(const analysis_context *analysis, result_source source) {
    responses made = {.analysis = analysis, .source = source};
    if (source.kind != SOURCE_ORIGINAL) {
        made.surrogates = g_new(tr_model, analysis->study->output_count);
        for (size_t output = 0; output < analysis->study->output_count; output++) {
            made.surrogates[output] = surrogate_model(analysis_surrogate(analysis, output, source));
        }
    }
    return made;
}

void responses_clear(responses *source) {
    g_free(source->surrogates);
}

size_t responses_dimension(const study_spec *study) {
    return study->limit_state_count > 0 ? study->inputs.dimension : study->inputs.model_dimension;
}

static tr_status evaluate_limit_states(void *context, size_t count, const double *u,
                                       const double *y, double *g) {
    const study_spec *study = context;
    g_autofree double *values =
        g_malloc_n(count, (study->inputs.count + study->output_count) * sizeof *values);
    input_space_to_physical(&study->inputs, count, u, values);
    memcpy(values + study->inputs.count * count, y, study->output_count * count * sizeof *y);
    for (size_t j = 0; j < study->limit_state_count; j++) {
        formula_evaluate(study->limit_states[j].formula, count, values, g + j * count);
    }
    return TR_OK;
}

tr_limit_states responses_limit_states(const study_spec *study) {
    return (tr_limit_states){.inputs = study->inputs.dimension,
                             .functions = study->limit_state_count,
                             .evaluate = evaluate_limit_states,
                             .context =
                                 (void *)(uintptr_t)study}; /* NOLINT(performance-no-int-to-ptr) */
}

/* limit_state_count x count. The caller frees them. */
static double *limit_states_of_runs(const study_spec *study, const run_block *runs) {
    if (study->limit_state_count == 0) {
        return NULL;
    }
    g_autofree double *u = g_malloc0_n(runs->count, study->inputs.dimension * sizeof *u);
    memcpy(u, runs->u, runs->rows * runs->count * sizeof *u);
    double *g = g_malloc_n(runs->count, study->limit_state_count * sizeof *g);
    const tr_limit_states limit_states = responses_limit_states(study);
    limit_states.evaluate(limit_states.context, runs->count, u, runs->y, g);
    return g;
}

void responses_observe(const analysis_context *analysis, const run_block *runs, double *values) {
    const study_spec *study = analysis->study;
    const size_t count = runs->count;
    if (count == 0) {
        return;
    }
    g_autofree double *g = limit_states_of_runs(study, runs);
    g_autofree double *spare = g_new(double, count);
    for (size_t e = 0; e < study->event_count; e++) {
        const tr_event *event = &study->events[e].event;
        const double *given = g && is_limit_state(study, e)
                                  ? g + (event->output - study->output_count) * count
                                  : runs->y + event->output * count;
        const double failed = event->above ? HUGE_VAL : -HUGE_VAL;
        double *response = values ? values + e * count : spare;
        for (size_t k = 0; k < count; k++) {
            response[k] = runs->collapsed[k] ? failed : given[k];
        }
        observed_failures_offer(analysis->failures, e, runs->rows, count, runs->u, response);
    }
}

/* Runs points `first` onwards of the block. */
static bool run_part(const responses *original, const run_block *runs, size_t first, size_t count) {
    const analysis_context *analysis = original->analysis;
    const input_space *inputs = &analysis->study->inputs;
    const size_t outputs = analysis->study->output_count;
    g_autofree double *u = g_malloc_n(count, inputs->model_dimension * sizeof *u);
    g_autofree double *x = g_malloc_n(count, inputs->model_count * sizeof *x);
    g_autofree double *y = g_malloc_n(count, outputs * sizeof *y);
    for (size_t i = 0; i < inputs->model_dimension; i++) {
        memcpy(u + i * count, runs->u + i * runs->count + first, count * sizeof *u);
    }
    input_space_model_to_physical(inputs, count, u, x);
    run_request request = original->request;
    request.total = request.total == 0 && count < runs->count ? runs->count : request.total;
    request.done += first;
    request.collapsed = runs->collapsed + first;
    if (!simulator_run(analysis->simulator, &request, count, x, y, analysis->error)) {
        return false;
    }
    for (size_t i = 0; i < outputs; i++) {
        memcpy(runs->y + i * runs->count + first, y + i * count, count * sizeof *y);
    }
    return true;
}

tr_status responses_run(responses *original, const run_block *runs, double *values) {
    const analysis_context *analysis = original->analysis;
    const size_t part = MAX(1, MOST_MODEL_NUMBERS / MAX(1, analysis->study->inputs.model_count));
    memset(runs->collapsed, 0, runs->count * sizeof *runs->collapsed);
    for (size_t first = 0; first < runs->count; first += part) {
        if (!run_part(original, runs, first, MIN(part, runs->count - first))) {
            return TR_STOPPED;
        }
    }
    original->request.done += original->request.total > 0 ? runs->count : 0;
    responses_observe(analysis, runs, values);
    for (size_t e = 0; original->failures && e < analysis->study->event_count; e++) {
        if (!original->has_event || e == original->event) {
            failure_log_offer(original->failures, e, runs->count, runs->u, runs->y,
                              values + e * runs->count);
        }
    }
    return TR_OK;
}

static tr_status run_for_values(responses *original, size_t rows, size_t count, const double *u,
                                double *values) {
    g_autofree double *y = g_malloc_n(count, original->analysis->study->output_count * sizeof *y);
    g_autofree bool *collapsed = g_new(bool, count);
    return responses_run(original, &(run_block){rows, count, u, y, collapsed}, values);
}

static tr_status run_for_events(void *context, size_t count, const double *u, double *y) {
    responses *original = context;
    return run_for_values(original, responses_dimension(original->analysis->study), count, u, y);
}

static size_t event_dimension(const study_spec *study, size_t event) {
    return is_limit_state(study, event) ? study->inputs.dimension : study->inputs.model_dimension;
}

static tr_status run_for_event(void *context, size_t count, const double *u, double *y) {
    responses *original = context;
    const study_spec *study = original->analysis->study;
    g_autofree double *values = g_malloc_n(count, study->event_count * sizeof *values);
    const tr_status status =
        run_for_values(original, event_dimension(study, original->event), count, u, values);
    if (status == TR_OK) {
        memcpy(y, values + original->event * count, count * sizeof *y);
    }
    return status;
}

/* The outputs, and then the limit states. */
static tr_status evaluate_surrogates(void *context, size_t count, const double *u, double *y) {
    const responses *source = context;
    const study_spec *study = source->analysis->study;
    tr_status status = TR_OK;
    for (size_t output = 0; output < study->output_count && status == TR_OK; output++) {
        const tr_model *surrogate = &source->surrogates[output];
        status = surrogate->evaluate(surrogate->context, count, u, y + output * count);
    }
    if (status != TR_OK || study->limit_state_count == 0) {
        return status;
    }
    const tr_limit_states limit_states = responses_limit_states(study);
    return limit_states.evaluate(limit_states.context, count, u, y,
                                 y + study->output_count * count);
}

static tr_model surrogates_model(responses *source) {
    const study_spec *study = source->analysis->study;
    return (tr_model){.inputs = responses_dimension(study),
                      .outputs = study->output_count + study->limit_state_count,
                      .evaluate = evaluate_surrogates,
                      .context = source,
                      .concurrent = true};
}

tr_model responses_for_events(responses *source, tr_event *events) {
    const study_spec *study = source->analysis->study;
    for (size_t e = 0; e < study->event_count; e++) {
        events[e] = study->events[e].event;
        events[e].output = source->surrogates ? events[e].output : e;
    }
    source->has_event = false;
    return source->surrogates ? surrogates_model(source)
                              : (tr_model){.inputs = responses_dimension(study),
                                           .outputs = study->event_count,
                                           .evaluate = run_for_events,
                                           .context = source};
}

tr_model responses_for_event(responses *source, size_t index, tr_event *event) {
    const study_spec *study = source->analysis->study;
    *event = study->events[index].event;
    if (source->surrogates && is_limit_state(study, index)) {
        return surrogates_model(source);
    }
    const size_t output = event->output;
    event->output = 0;
    source->event = index;
    source->has_event = true;
    return source->surrogates ? source->surrogates[output]
                              : (tr_model){.inputs = event_dimension(study, index),
                                           .outputs = 1,
                                           .evaluate = run_for_event,
                                           .context = source};
}
