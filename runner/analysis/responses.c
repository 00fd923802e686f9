#include "analysis/responses.h"

#include <string.h>

responses responses_of(const analysis_context *analysis, result_source source) {
    responses of = {.analysis = analysis, .source = source};
    if (source.kind != SOURCE_ORIGINAL) {
        of.surrogates = g_new(tr_model, analysis->study->output_count);
        for (size_t output = 0; output < analysis->study->output_count; output++) {
            of.surrogates[output] =
                any_surrogate_model(&analysis_surrogate(analysis, output, source)->surrogate);
        }
    }
    return of;
}

void responses_clear(responses *of) {
    g_free(of->surrogates);
}

static tr_status run_original(responses *of, size_t count, const double *u, double *y) {
    const input_space *inputs = &of->analysis->study->inputs;
    g_autofree double *x = g_malloc_n(count, inputs->model_count * sizeof *x);
    input_space_model_to_physical(inputs, count, u, x);
    if (!simulator_run(of->analysis->simulator, &of->request, count, x, y, of->analysis->error)) {
        return TR_STOPPED;
    }
    of->request.done += of->request.total > 0 ? count : 0;
    return TR_OK;
}

static tr_status evaluate_outputs(void *context, size_t count, const double *u, double *y) {
    responses *of = context;
    if (!of->surrogates) {
        return run_original(of, count, u, y);
    }
    tr_status status = TR_OK;
    for (size_t output = 0; output < of->analysis->study->output_count && status == TR_OK;
         output++) {
        const tr_model *surrogate = &of->surrogates[output];
        status = surrogate->evaluate(surrogate->context, count, u, y + output * count);
    }
    return status;
}

static tr_status evaluate_limit_states(void *context, size_t count, const double *u,
                                       const double *y, double *g) {
    const responses *of = context;
    const study_spec *study = of->analysis->study;
    g_autofree double *values =
        g_malloc_n(count, (study->inputs.count + study->output_count) * sizeof *values);
    input_space_to_physical(&study->inputs, count, u, values);
    memcpy(values + study->inputs.count * count, y, study->output_count * count * sizeof *y);
    for (size_t j = 0; j < study->limit_state_count; j++) {
        formula_evaluate(study->limit_states[j].formula, count, values, g + j * count);
    }
    return TR_OK;
}

static tr_status evaluate_all(void *context, size_t count, const double *u, double *y) {
    const responses *of = context;
    const tr_status status = evaluate_outputs(context, count, u, y);
    if (status != TR_OK) {
        return status;
    }
    return evaluate_limit_states(context, count, u, y,
                                 y + of->analysis->study->output_count * count);
}

tr_model responses_outputs(responses *of) {
    return (tr_model){.inputs = of->analysis->study->inputs.model_dimension,
                      .outputs = of->analysis->study->output_count,
                      .evaluate = evaluate_outputs,
                      .context = of,
                      .concurrent = of->surrogates != NULL};
}

tr_model responses_all(responses *of) {
    const study_spec *study = of->analysis->study;
    tr_model model = responses_outputs(of);
    if (study->limit_state_count > 0) {
        model.inputs = study->inputs.dimension;
        model.outputs += study->limit_state_count;
        model.evaluate = evaluate_all;
    }
    return model;
}

tr_model responses_for_event(responses *of, size_t index, tr_event *event) {
    *event = of->analysis->study->events[index].event;
    const size_t output = event->output;
    if (output >= of->analysis->study->output_count) {
        return responses_all(of);
    }
    if (!of->surrogates) {
        return responses_outputs(of);
    }
    event->output = 0;
    return of->surrogates[output];
}

tr_limit_states responses_limit_states(responses *of) {
    return (tr_limit_states){.inputs = of->analysis->study->inputs.dimension,
                             .functions = of->analysis->study->limit_state_count,
                             .evaluate = evaluate_limit_states,
                             .context = of};
}
