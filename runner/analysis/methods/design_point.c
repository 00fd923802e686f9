#include "analysis/methods/design_point.h"

#include <math.h>
#include <string.h>

enum {
    LOCATING_SAMPLES = 300,
    LOCATING_SAMPLES_ON_SURROGATE = 10000
};

/* One event's search. */
typedef struct {
    responses *evaluator;
    const study_method *method;
    size_t index;
    tr_event event;
    tr_model model;
    tr_reliability_options *options;
    const tr_reliability_result *result; /* FORM's */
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

/* With all the study's axes; NULL if there is none. */
static double *copy_design_point(const search *found) {
    const double *point = tr_reliability_result_design_point(found->result);
    if (!point) {
        return NULL;
    }
    double *u = g_new0(double, found->evaluator->analysis->study->inputs.dimension);
    return memcpy(u, point, found->model.inputs * sizeof *u);
}

static void record_design_point(const search *found) {
    const input_space *inputs = &found->evaluator->analysis->study->inputs;
    g_autofree double *u = copy_design_point(found);
    g_autofree double *x = g_new(double, inputs->count);
    input_space_to_physical(inputs, 1, u, x);
    for (size_t i = 0; i < inputs->count; i++) {
        const study_input *input = &inputs->all[i];
        if (input->axis_count > 0 && input->axis < found->model.inputs) {
            /* A field has many axes: its importance is their sum, and it has no one value. */
            const double *alpha = tr_reliability_result_alpha(found->result) + input->axis;
            design_point_row row = {found->index,
                                    found->evaluator->source,
                                    i,
                                    x[i],
                                    input->field ? (double)NAN : u[input->axis],
                                    0};
            for (size_t axis = 0; axis < input->axis_count; axis++) {
                row.importance += alpha[axis] * alpha[axis];
            }
            g_array_append_val(found->evaluator->analysis->results->design_points, row);
        }
    }
}

/* Each method's cost includes the search for its design point. */
static reliability_row row_after_form(const search *found, estimator method, tr_estimate estimate) {
    estimate.runs += found->form.runs;
    estimate.failed_runs += found->form.failed_runs;
    reliability_row row = estimates_row(found->evaluator, found->index, method, estimate);
    row.nearest_failure = found->form.beta;
    row.design_point = copy_design_point(found);
    return row;
}

static tr_status apply_sorm(const search *found) {
    tr_reliability_options_set_max_runs(found->options, found->method->max_runs - found->form.runs);
    found->evaluator->request.purpose = tr_method_name(TR_METHOD_SORM);
    g_autoptr(tr_reliability_result) result = NULL;
    const tr_status status =
        tr_reliability_sorm(&found->model, &found->event, found->result, found->options, &result);
    if (status == TR_OK) {
        estimates_record(found->evaluator, row_after_form(found, ESTIMATOR_SORM,
                                                          tr_reliability_result_estimate(result)));
        estimates_record(found->evaluator,
                         row_after_form(found, ESTIMATOR_SORM_HOHENBICHLER,
                                        tr_reliability_result_hohenbichler(result)));
    }
    return status;
}

static tr_status apply_importance_sampling(const search *found) {
    estimates_prepare_sampling(found->evaluator, found->method, &found->event, found->options);
    tr_reliability_options_set_max_runs(found->options, found->method->max_runs - found->form.runs);
    G_GNUC_UNUSED g_autoptr(failure_log) log =
        estimates_log_failures(found->evaluator, &found->model);
    g_autoptr(tr_reliability_result) result = NULL;
    tr_status status = tr_reliability_importance(&found->model, &found->event, found->result,
                                                 found->options, &result);
    if (status == TR_OK) {
        reliability_row row =
            row_after_form(found, ESTIMATOR_IS, tr_reliability_result_estimate(result));
        const bool had_room = row.evaluations + found->method->batch <= found->method->max_runs;
        row.cause = had_room ? CAUSE_MISSED_REGION : CAUSE_RUN_LIMIT;
        status = estimates_keep_failures(found->evaluator, found->model.inputs, result, &row);
        estimates_record(found->evaluator, row);
    }
    found->evaluator->failures = NULL;
    return status;
}

static bool has_discrete_input(const search *found) {
    const input_space *inputs = &found->evaluator->analysis->study->inputs;
    for (size_t axis = 0; axis < found->model.inputs; axis++) {
        if (inputs->on_axis[axis]->is_discrete) {
            return true;
        }
    }
    return false;
}

/* The search's own outcome stands for the method. */
static void record_search(const search *found) {
    const estimator method = (estimator)found->method->method;
    /* One more gradient would not have fitted. */
    const bool spent = found->form.runs + 2 * found->model.inputs >= found->method->max_runs;
    const estimator rows[] = {method, ESTIMATOR_SORM_HOHENBICHLER};
    for (size_t r = 0; r < (method == ESTIMATOR_SORM ? 2U : 1U); r++) {
        reliability_row row = estimates_row(found->evaluator, found->index, rows[r], found->form);
        row.nearest_failure = found->form.beta;
        row.design_point = copy_design_point(found);
        row.cause = spent ? CAUSE_RUN_LIMIT : CAUSE_SEARCH_STALLED;
        row.cause = has_discrete_input(found) ? CAUSE_DISCRETE_INPUT : row.cause;
        estimates_record(found->evaluator, row);
    }
}

/* With no slope to follow, one small pass of subset simulation finds where to sample. */
static tr_status sample_around_failures(const search *found) {
    study_method pass = *found->method;
    pass.method = TR_METHOD_SUBSET;
    pass.samples = found->evaluator->surrogates ? LOCATING_SAMPLES_ON_SURROGATE : LOCATING_SAMPLES;
    pass.cov = 0;
    pass.max_runs -= found->form.runs;
    estimates_prepare_sampling(found->evaluator, &pass, &found->event, found->options);
    g_autoptr(tr_reliability_result) result = NULL;
    const tr_status status =
        tr_reliability_subset(&found->model, &found->event, found->options, &result);
    if (status != TR_OK) {
        return status;
    }
    const tr_estimate estimate = tr_reliability_result_estimate(result);
    if (!(estimate.pf > 0)) {
        estimates_record(found->evaluator, row_after_form(found, ESTIMATOR_IS, estimate));
        return TR_OK;
    }
    search located = *found;
    located.result = result;
    located.form.runs += estimate.runs;
    located.form.failed_runs += estimate.failed_runs;
    return apply_importance_sampling(&located);
}

static tr_status conclude(const search *found) {
    const tr_method method = found->method->method;
    /* A corner of the limit state has no tangent plane, but is still the place to sample. */
    const bool located = tr_reliability_result_design_point(found->result) != NULL;
    if (located && !has_design_point(found)) {
        record_design_point(found);
    }
    if (found->form.verdict == TR_VERDICT_OK && method == TR_METHOD_SORM) {
        return apply_sorm(found);
    }
    if (located && method == TR_METHOD_IS) {
        return apply_importance_sampling(found);
    }
    const study_model *model = &found->evaluator->analysis->study->model;
    if (method == TR_METHOD_IS &&
        (has_discrete_input(found) || collapse_rule_is_set(&model->collapse))) {
        return sample_around_failures(found);
    }
    record_search(found);
    return TR_OK;
}

static bool follows_same_response(const study_spec *study, size_t e) {
    return e > 0 && study->events[e - 1].event.output == study->events[e].event.output &&
           study->events[e - 1].event.above == study->events[e].event.above;
}

tr_status design_point_estimate(responses *evaluator, const study_method *method,
                                tr_reliability_options *options) {
    const study_spec *study = evaluator->analysis->study;
    tr_reliability_options_set_step(options, method->step);
    tr_reliability_options_set_tolerance(options, method->tolerance);
    g_autoptr(tr_reliability_result) converged = NULL; /* the search before, if it did */
    tr_status status = TR_OK;
    for (size_t e = 0; e < study->event_count && status == TR_OK; e++) {
        estimates_announce(evaluator, method->method, e);
        search found = {.evaluator = evaluator, .method = method, .index = e, .options = options};
        found.model = responses_for_event(evaluator, e, &found.event);
        const double *start = converged && follows_same_response(study, e)
                                  ? tr_reliability_result_design_point(converged)
                                  : NULL;
        evaluator->request = (run_request){
            .purpose = tr_method_name(TR_METHOD_FORM), .store = true, .probing = true};
        tr_reliability_options_set_max_runs(options, method->max_runs);
        tr_reliability_options_set_discrete(options, has_discrete_input(&found));
        g_autoptr(tr_reliability_result) result = NULL;
        status = tr_reliability_form(&found.model, &found.event, start, options, &result);
        g_clear_pointer(&converged, tr_reliability_result_free);
        if (status == TR_OK) {
            found.result = result;
            found.form = tr_reliability_result_estimate(result);
            status = conclude(&found);
            converged = found.form.verdict == TR_VERDICT_OK ? g_steal_pointer(&result) : NULL;
        }
    }
    return status;
}
