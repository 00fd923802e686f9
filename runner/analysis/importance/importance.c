#include "analysis/importance/importance.h"

#include "analysis/importance/modes.h"
#include "analysis/results/rows.h"
#include "analysis/runs/responses.h"
#include "base/console.h"
#include "base/fault.h"
#include "base/interrupt.h"

#include <math.h>
#include <string.h>

/* An alpha within so many standard errors of zero, or within this much, has no sign to go by. */
static const double SIGN_ERRORS = 2.5;
static const double LEAST_ALPHA = 0.005;

/* An event's margin on a surrogate, as a function of the first `rows` axes. */
typedef struct {
    size_t rows, index;
    tr_learner *learner; /* if the surrogate is its own; otherwise `model` and `event` serve */
    tr_model model;
    tr_event event;
} cheap_margin;

static tr_status evaluate_margin(void *context, size_t count, const double *u, double *g) {
    const cheap_margin *margin = context;
    g_autofree double *padded = g_malloc0_n(count, margin->model.inputs * sizeof *padded);
    memcpy(padded, u, margin->rows * count * sizeof *u);
    if (margin->learner) {
        return tr_learner_margins(margin->learner, margin->index, count, padded, g, NULL);
    }
    g_autofree double *y = g_malloc_n(count, margin->model.outputs * sizeof *y);
    const tr_status status = margin->model.evaluate(margin->model.context, count, padded, y);
    for (size_t k = 0; k < count && status == TR_OK; k++) {
        g[k] = tr_event_margin(&margin->event, y[margin->event.output * count + k]);
    }
    return status;
}

static size_t event_axes(const study_spec *study, size_t event) {
    return is_limit_state(study, event) ? study->inputs.dimension : study->inputs.model_dimension;
}

static tr_status diagnose_sample(const analysis_context *analysis, const reliability_row *answer,
                                 tr_importance **found) {
    const study_spec *study = analysis->study;
    const bool adaptive = answer->source.kind == SOURCE_ADAPTIVE;
    const bool has_surrogate = adaptive
                                   ? !tr_learner_samples_model(analysis->learner, answer->event)
                                   : answer->source.kind != SOURCE_ORIGINAL;
    cheap_margin margin = {.rows = event_axes(study, answer->event),
                           .index = answer->event,
                           .learner = adaptive ? analysis->learner : NULL,
                           .model = {.inputs = responses_dimension(study)}};
    g_auto(responses) source = {0};
    if (has_surrogate && !adaptive) {
        source = responses_of(analysis, answer->source);
        margin.model = responses_for_event(&source, answer->event, &margin.event);
    }
    const tr_model model = {
        .inputs = margin.rows, .outputs = 1, .evaluate = evaluate_margin, .context = &margin};
    const failure_sample *failures = &answer->failures;
    return tr_importance_create(study->inputs.joint, margin.rows, failures->count, failures->u,
                                failures->weights, answer->estimate.pf,
                                has_surrogate ? &model : NULL, found);
}

/* Leaves *found NULL where FORM gave no design point on the answer's source. */
static tr_status diagnose_design_point(const analysis_context *analysis,
                                       const reliability_row *answer, tr_importance **found) {
    const study_spec *study = analysis->study;
    const double *point = answer->design_point;
    const size_t rows = event_axes(study, answer->event);
    const double side = answer->estimate.pf > 0.5 ? -1 : 1;
    g_autofree double *direction = g_new(double, rows);
    double square = 0;
    for (size_t a = 0; point && a < rows; a++) {
        direction[a] = side * point[a];
        square += point[a] * point[a];
    }
    const double pf = erfc(side * sqrt(square) / G_SQRT2) / 2;
    return square > 0 && pf > 0 && pf < 1 ? tr_importance_create(study->inputs.joint, rows, 1,
                                                                 direction, NULL, pf, NULL, found)
                                          : TR_OK;
}

/* The mean over a field's points, at a point of standard space. */
static double field_level(const input_space *inputs, const study_input *input, const double *u) {
    g_autofree double *x = g_new(double, inputs->model_count);
    input_space_model_to_physical(inputs, 1, u, x);
    double sum = 0;
    for (size_t k = 0; k < input->field->point_count; k++) {
        sum += x[input->first_row + k];
    }
    return sum / (double)input->field->point_count;
}

/* A field is a resistance if failure lowers it on the whole. */
static double field_alpha(const input_space *inputs, const study_input *input,
                          const tr_importance *found, size_t region) {
    g_autofree double *u = g_new0(double, inputs->dimension);
    const double median = field_level(inputs, input, u);
    double square = 0;
    for (size_t a = input->axis; a < input->axis + input->axis_count; a++) {
        u[a] = tr_importance_alpha(found, region, a);
        square += u[a] * u[a];
    }
    return isnan(square) ? square : copysign(sqrt(square), field_level(inputs, input, u) - median);
}

static double partial_factor(const design_value *value, double alpha_error) {
    const study_input *input = value->input;
    const bool has_sign = fabs(value->alpha) > fmax(LEAST_ALPHA, SIGN_ERRORS * alpha_error);
    const bool resists = has_sign ? value->alpha > 0 : input->fractile < 0.5;
    const double factor = resists ? input->characteristic / value->design_value
                                  : value->design_value / input->characteristic;
    return factor > 0 && isfinite(factor) && !input->field && !isnan(value->alpha) ? factor
                                                                                   : (double)NAN;
}

static failure_region describe_region(const input_space *inputs, size_t rows,
                                      const tr_importance *found, size_t index) {
    double *u = g_new0(double, inputs->dimension);
    const failure_region region = {tr_importance_share(found, index),
                                   tr_importance_point_kind(found, index),
                                   tr_importance_alpha_error(found, index), u,
                                   g_array_new(FALSE, FALSE, sizeof(design_value))};
    g_autofree double *x = g_new(double, inputs->count);
    memcpy(u, tr_importance_point(found, index), rows * sizeof *u);
    input_space_to_physical(inputs, 1, u, x);
    for (size_t i = 0; i < inputs->count; i++) {
        const study_input *input = &inputs->all[i];
        if (input->axis_count == 0) {
            continue;
        }
        design_value value = {.input = input, .design_value = x[i]};
        for (size_t a = input->axis; a < MIN(rows, input->axis + input->axis_count); a++) {
            value.alpha = tr_importance_alpha(found, index, a);
            value.importance += tr_importance_factor(found, a);
        }
        if (input->field) {
            value.alpha = field_alpha(inputs, input, found, index);
            value.design_value = field_level(inputs, input, u);
        }
        value.partial_factor = partial_factor(&value, region.alpha_error);
        g_array_append_val(region.values, value);
    }
    return region;
}

static bool has_copula_group(const input_space *inputs) {
    for (size_t a = 0; a < inputs->dimension; a++) {
        if (tr_joint_group(inputs->joint, a)) {
            return true;
        }
    }
    return false;
}

static tr_status find_regions(const analysis_context *analysis, event_importance *event) {
    const study_spec *study = analysis->study;
    const reliability_row *answer = event->answer;
    if (!(answer->estimate.pf > 0 && answer->estimate.pf < 1)) {
        return TR_OK;
    }
    tr_importance *found = NULL;
    tr_status status =
        answer->failures.count > 1 ? diagnose_sample(analysis, answer, &found) : TR_OK;
    /* The point around which the model was sampled is sharper than the mean of so small a sample.
     */
    const bool was_centred =
        found && answer->estimator == ESTIMATOR_IS && answer->source.kind == SOURCE_ORIGINAL &&
        tr_importance_region_count(found) == 1 && !has_copula_group(&study->inputs);
    if (was_centred || estimator_is_approximation(answer->estimator)) {
        tr_importance *by_form = NULL;
        status = diagnose_design_point(analysis, answer, &by_form);
        tr_importance_free(by_form ? found : NULL);
        found = by_form ? by_form : found;
    }
    for (size_t r = 0; found && r < tr_importance_region_count(found); r++) {
        const failure_region region =
            describe_region(&study->inputs, event_axes(study, answer->event), found, r);
        g_array_append_val(event->regions, region);
        event->is_diffuse = tr_importance_is_diffuse(found);
    }
    tr_importance_free(found);
    return status;
}

static void clear_region(void *region) {
    g_free(((failure_region *)region)->u);
    g_array_unref(((failure_region *)region)->values);
}

static void clear_event(void *event) {
    g_array_unref(((event_importance *)event)->regions);
    g_array_unref(((event_importance *)event)->modes);
}

bool importance_find(const analysis_context *analysis) {
    GArray *events = g_array_new(FALSE, FALSE, sizeof(event_importance));
    analysis->results->importance = events;
    g_array_set_clear_func(events, clear_event);
    console_step("finding what drives the failures");
    tr_status status = TR_OK;
    FOR_EACH(answer_row, answer, analysis->results->answers) {
        event_importance event = {.answer = answer->row,
                                  .regions = g_array_new(FALSE, FALSE, sizeof(failure_region)),
                                  .modes = g_array_new(FALSE, FALSE, sizeof(failure_mode))};
        g_array_set_clear_func(event.regions, clear_region);
        if (status == TR_OK && !interrupt_check(analysis->error)) {
            status = TR_STOPPED;
        }
        status = status == TR_OK ? find_regions(analysis, &event) : status;
        status = status == TR_OK ? modes_find(analysis, answer->row, event.modes) : status;
        g_array_append_val(events, event);
    }
    console_step_end();
    return fault_check(status, analysis->error);
}

static int compare_importance(const void *left, const void *right) {
    const double a = ((const design_value *)left)->importance;
    const double b = ((const design_value *)right)->importance;
    return (a < b) - (a > b);
}

GArray *design_values_by_importance(const event_importance *event) {
    GArray *values = g_array_copy(g_array_index(event->regions, failure_region, 0).values);
    g_array_sort(values, compare_importance);
    return values;
}
