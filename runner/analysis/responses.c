#include "analysis/responses.h"

#include <string.h>

responses responses_of(const analysis *work, result_source source) {
    responses of = {.work = work, .source = source};
    if (source.kind != SOURCE_ORIGINAL) {
        of.surrogates = g_new(tr_model, work->plan->output_count);
        for (size_t output = 0; output < work->plan->output_count; output++) {
            of.surrogates[output] =
                any_surrogate_model(&analysis_surrogate(work, output, source)->surrogate);
        }
    }
    return of;
}

void responses_clear(responses *of) {
    g_free(of->surrogates);
}

static tr_status run_original(responses *of, size_t count, const double *u, double *y) {
    const input_space *inputs = &of->work->plan->inputs;
    g_autofree double *x = g_malloc_n(count, inputs->model_count * sizeof *x);
    input_space_model_to_physical(inputs, count, u, x);
    if (!simulator_run(of->work->simulator, &of->request, count, x, y, of->work->error)) {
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
    for (size_t output = 0; output < of->work->plan->output_count && status == TR_OK; output++) {
        const tr_model *surrogate = &of->surrogates[output];
        status = surrogate->evaluate(surrogate->context, count, u, y + output * count);
    }
    return status;
}

static tr_status evaluate_limit_states(void *context, size_t count, const double *u,
                                       const double *y, double *g) {
    const responses *of = context;
    const study *plan = of->work->plan;
    g_autofree double *values =
        g_malloc_n(count, (plan->inputs.count + plan->output_count) * sizeof *values);
    input_space_to_physical(&plan->inputs, count, u, values);
    memcpy(values + plan->inputs.count * count, y, plan->output_count * count * sizeof *y);
    for (size_t j = 0; j < plan->limit_state_count; j++) {
        formula_evaluate(plan->limit_states[j].formula, count, values, g + j * count);
    }
    return TR_OK;
}

static tr_status evaluate_all(void *context, size_t count, const double *u, double *y) {
    const responses *of = context;
    const tr_status status = evaluate_outputs(context, count, u, y);
    if (status != TR_OK) {
        return status;
    }
    return evaluate_limit_states(context, count, u, y, y + of->work->plan->output_count * count);
}

tr_model responses_outputs(responses *of) {
    return (tr_model){.inputs = of->work->plan->inputs.model_dimension,
                      .outputs = of->work->plan->output_count,
                      .evaluate = evaluate_outputs,
                      .context = of,
                      .concurrent = of->surrogates != NULL};
}

tr_model responses_all(responses *of) {
    const study *plan = of->work->plan;
    tr_model model = responses_outputs(of);
    if (plan->limit_state_count > 0) {
        model.inputs = plan->inputs.dimension;
        model.outputs += plan->limit_state_count;
        model.evaluate = evaluate_all;
    }
    return model;
}

tr_model responses_for_event(responses *of, size_t index, tr_event *event) {
    *event = of->work->plan->events[index].event;
    const size_t output = event->output;
    if (output >= of->work->plan->output_count) {
        return responses_all(of);
    }
    if (!of->surrogates) {
        return responses_outputs(of);
    }
    event->output = 0;
    return of->surrogates[output];
}

tr_limit_states responses_limit_states(responses *of) {
    return (tr_limit_states){.inputs = of->work->plan->inputs.dimension,
                             .functions = of->work->plan->limit_state_count,
                             .evaluate = evaluate_limit_states,
                             .context = of};
}
