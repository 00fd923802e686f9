#include "analysis/methods/design_point.h"

#include "analysis/methods/estimates.h"

#include <math.h>

/* One event's search. */
typedef struct {
    responses *evaluator;
    const study_method *method;
    size_t index;
    tr_event event;
    tr_model model;
    tr_design_point point;
    tr_estimate form;
} search;

static bool has_design_point(const search *found) {
    const GArray *rows = found->evaluator->analysis->results->design_points;
    for (size_t r = 0; r < rows->len; r++) {
        const design_point_row *row = &g_array_index(rows, design_point_row, r);
        if (row->event == found->index && source_equal(row->source, found->evaluator->source)) {
            return true;
        }
    }
    return false;
}

static void record_design_point(const search *found) {
    const input_space *inputs = &found->evaluator->analysis->study->inputs;
    g_autofree double *u = g_new0(double, inputs->dimension);
    g_autofree double *x = g_new(double, inputs->count);
    for (size_t axis = 0; axis < found->model.inputs; axis++) {
        u[axis] = found->point.u[axis];
    }
    input_space_to_physical(inputs, 1, u, x);
    for (size_t i = 0; i < inputs->count; i++) {
        const study_input *input = &inputs->all[i];
        if (!input->is_constant && input->axis < found->model.inputs) {
            const double alpha = found->point.alpha[input->axis];
            const design_point_row row = {found->index, found->evaluator->source, i,
                                          x[i],         u[input->axis],           alpha * alpha};
            g_array_append_val(found->evaluator->analysis->results->design_points, row);
        }
    }
}

static void record(const search *found, estimator method, tr_estimate estimate,
                   estimate_cause cause) {
    reliability_row row = estimates_row(found->evaluator, found->index, method, estimate);
    row.nearest_failure = found->form.beta;
    row.cause = cause;
    estimates_record(found->evaluator, row);
}

/* Each method's cost includes the search for its design point. */
static void record_after_form(const search *found, estimator method, tr_estimate estimate) {
    estimate.runs += found->form.runs;
    estimate.failed_runs += found->form.failed_runs;
    record(found, method, estimate, CAUSE_RUN_LIMIT);
}

static tr_form_options form_options(const study_method *method, uint64_t spent) {
    tr_form_options options = tr_form_defaults();
    options.step = method->step;
    options.tolerance = method->tolerance;
    options.max_runs = method->max_runs - spent;
    return options;
}

static tr_status apply_sorm(const search *found) {
    const tr_form_options options = form_options(found->method, found->form.runs);
    tr_estimate breitung;
    tr_estimate hohenbichler;
    found->evaluator->request.purpose = tr_method_name(TR_METHOD_SORM);
    const tr_status status =
        tr_sorm(&found->model, &found->event, &found->point, &options, &breitung, &hohenbichler);
    if (status == TR_OK) {
        record_after_form(found, ESTIMATOR_SORM, breitung);
        record_after_form(found, ESTIMATOR_SORM_HOHENBICHLER, hohenbichler);
    }
    return status;
}

static tr_status apply_importance_sampling(const search *found) {
    tr_sampling_options options =
        estimates_prepare_sampling(found->evaluator, found->method, &found->event);
    options.max_runs -= found->form.runs;
    tr_estimate estimate;
    const tr_status status =
        tr_importance_sampling(&found->model, &found->event, &found->point, &options, &estimate);
    if (status == TR_OK) {
        record_after_form(found, ESTIMATOR_IS, estimate);
    }
    return status;
}

/* The search's own outcome stands for the method. */
static void record_search(const search *found, estimate_cause cause) {
    record(found, (estimator)found->method->method, found->form, cause);
    if (found->method->method == TR_METHOD_SORM) {
        record(found, ESTIMATOR_SORM_HOHENBICHLER, found->form, cause);
    }
}

static tr_status conclude(const search *found) {
    const tr_method method = found->method->method;
    const bool converged = found->form.verdict == TR_VERDICT_OK;
    /* A corner of the limit state has no tangent plane, but is still the place to sample. */
    const bool located = converged || found->form.verdict == TR_VERDICT_NOT_APPLICABLE;
    if (located && !has_design_point(found)) {
        record_design_point(found);
    }
    if (converged && method == TR_METHOD_SORM) {
        return apply_sorm(found);
    }
    if (located && method == TR_METHOD_IS) {
        return apply_importance_sampling(found);
    }
    /* One more gradient would not have fitted. */
    const bool spent = found->form.runs + 2 * found->model.inputs >= found->method->max_runs;
    record_search(found, spent ? CAUSE_RUN_LIMIT : CAUSE_SEARCH_STALLED);
    return TR_OK;
}

static bool follows_same_response(const study_spec *study, size_t e) {
    return e > 0 && study->events[e - 1].event.output == study->events[e].event.output &&
           study->events[e - 1].event.above == study->events[e].event.above;
}

tr_status design_point_estimate(responses *evaluator, const study_method *method) {
    const study_spec *study = evaluator->analysis->study;
    const tr_form_options options = form_options(method, 0);
    g_autofree double *u = g_new(double, study->inputs.dimension);
    g_autofree double *alpha = g_new(double, study->inputs.dimension);
    bool previous_converged = false;
    tr_status status = TR_OK;
    for (size_t e = 0; e < study->event_count && status == TR_OK; e++) {
        estimates_announce(evaluator, method->method, e);
        search found = {.evaluator = evaluator, .method = method, .index = e, .point = {u, alpha}};
        found.model = responses_for_event(evaluator, e, &found.event);
        g_autofree double *start = previous_converged && follows_same_response(study, e)
                                       ? g_memdup2(u, found.model.inputs * sizeof *u)
                                       : NULL;
        evaluator->request = (run_request){
            .purpose = tr_method_name(TR_METHOD_FORM), .store = true, .probing = true};
        status = tr_form(&found.model, &found.event, start, &options, &found.point, &found.form);
        if (status == TR_OK) {
            previous_converged = found.form.verdict == TR_VERDICT_OK;
            status = conclude(&found);
        }
    }
    return status;
}
