/* The options and results as handles, and each method in their terms. */
#include <tailrank/reliability_methods.h>

#include <math.h>

#include "core/dot.h"
#include "core/error.h"
#include "core/memory.h"
#include "reliability/approximations.h"
#include "reliability/handles.h"
#include "reliability/limit_state.h"
#include "reliability/sampling.h"

tr_status tr_reliability_options_create(tr_reliability_options **options) {
    *options = TR_NEW(tr_reliability_options, 1);
    if (!*options) {
        return TR_FAIL_MEMORY();
    }
    **options = (tr_reliability_options){
        .form = tr_form_defaults(), .samples = 1000, .cov = 0.1, .stream = tr_stream_from_seed(1)};
    (*options)->form.max_runs = 100000;
    return TR_OK;
}

void tr_reliability_options_free(tr_reliability_options *options) {
    free(options);
}

void tr_reliability_options_set_step(tr_reliability_options *options, double step) {
    options->form.step = step;
}

void tr_reliability_options_set_tolerance(tr_reliability_options *options, double tolerance) {
    options->form.tolerance = tolerance;
}

void tr_reliability_options_set_samples(tr_reliability_options *options, uint64_t samples) {
    options->samples = samples;
}

void tr_reliability_options_set_cov(tr_reliability_options *options, double cov) {
    options->cov = cov;
}

void tr_reliability_options_set_stream(tr_reliability_options *options, tr_stream stream) {
    options->stream = stream;
}

void tr_reliability_options_set_progress(tr_reliability_options *options, tr_progress progress) {
    options->progress = progress;
}

void tr_reliability_options_set_search_listener(tr_reliability_options *options,
                                                void (*announce)(void *context, bool searching),
                                                void *context) {
    options->listener = (tr_search_listener){announce, context};
}

void tr_reliability_options_set_discrete(tr_reliability_options *options, bool discrete) {
    options->discrete = discrete;
}

void tr_reliability_options_set_max_runs(tr_reliability_options *options, uint64_t max_runs) {
    options->form.max_runs = max_runs;
}

void tr_reliability_options_set_kept_failures(tr_reliability_options *options, size_t most) {
    options->kept_failures = most;
}

void tr_reliability_result_free(tr_reliability_result *result) {
    if (result) {
        free(result->point.u);
        tr_failures_close(&result->failures);
        free(result);
    }
}

tr_method tr_reliability_result_method(const tr_reliability_result *result) {
    return result->method;
}

tr_estimate tr_reliability_result_estimate(const tr_reliability_result *result) {
    return result->estimate;
}

tr_estimate tr_reliability_result_hohenbichler(const tr_reliability_result *result) {
    return result->method == TR_METHOD_SORM ? result->hohenbichler : result->estimate;
}

const double *tr_reliability_result_design_point(const tr_reliability_result *result) {
    return result->has_point ? result->point.u : NULL;
}

const double *tr_reliability_result_alpha(const tr_reliability_result *result) {
    return result->has_point ? result->point.alpha : NULL;
}

size_t tr_reliability_result_failures(const tr_reliability_result *result, const double **u,
                                      const double **weights) {
    *u = result->failures.u;
    *weights = result->failures.weights;
    return result->failures.count;
}

/* Give the result to end_result, whatever the status. */
static tr_status begin_result(tr_method method, size_t inputs, size_t kept_failures,
                              tr_reliability_result **result) {
    tr_reliability_result *made = *result = TR_NEW(tr_reliability_result, 1);
    if (!made) {
        return TR_FAIL_MEMORY();
    }
    *made = (tr_reliability_result){.method = method, .inputs = inputs};
    made->point.u = TR_NEW_BLOCK(2, inputs);
    if (!made->point.u) {
        return TR_FAIL_MEMORY();
    }
    made->point.alpha = made->point.u + inputs;
    return tr_failures_open(inputs, kept_failures, &made->failures);
}

static tr_status end_result(tr_status status, tr_reliability_result **result) {
    if (status == TR_OK) {
        tr_failures_pack(&(*result)->failures);
    } else {
        tr_reliability_result_free(*result);
        *result = NULL;
    }
    return status;
}

static tr_sampling_options sampling_options(const tr_reliability_options *options) {
    return (tr_sampling_options){(size_t)options->samples, options->cov, options->form.max_runs,
                                 options->stream, options->progress};
}

static tr_status check_design_point(const tr_model *model, const tr_reliability_result *form) {
    if (!form->has_point || form->inputs != model->inputs) {
        return TR_FAIL(TR_INVALID, "the method needs a design point of %zu inputs from FORM",
                       model->inputs);
    }
    return TR_OK;
}

tr_status tr_reliability_form(const tr_model *model, const tr_event *event, const double *start,
                              const tr_reliability_options *options,
                              tr_reliability_result **result) {
    tr_status status = begin_result(TR_METHOD_FORM, model->inputs, 0, result);
    tr_reliability_result *made = *result;
    if (status == TR_OK && options->discrete) {
        made->estimate = tr_limit_state_estimate(&(tr_limit_state){0}, TR_VERDICT_NOT_APPLICABLE);
    } else if (status == TR_OK) {
        status = tr_find_design_point(model, event, start, &options->form, &made->point,
                                      &made->estimate);
        made->has_point = status == TR_OK && !isnan(made->point.u[0]);
    }
    return end_result(status, result);
}

tr_status tr_reliability_sorm(const tr_model *model, const tr_event *event,
                              const tr_reliability_result *form,
                              const tr_reliability_options *options,
                              tr_reliability_result **result) {
    tr_status status = begin_result(TR_METHOD_SORM, model->inputs, 0, result);
    status = status == TR_OK ? check_design_point(model, form) : status;
    if (status == TR_OK) {
        status = tr_correct_for_curvature(model, event, &form->point, &options->form,
                                          &(*result)->estimate, &(*result)->hohenbichler);
    }
    return end_result(status, result);
}

/* The mean of the failures is the centre that minimises the cross-entropy to them. The normal is
 * only read for its side, so it need not have unit length. */
static tr_status centre_on_failures(const tr_failures *failures, size_t inputs,
                                    const tr_design_point *centre) {
    if (failures->count == 0 || failures->inputs != inputs) {
        return TR_FAIL(TR_INVALID,
                       "importance sampling needs a design point or failures, of %zu inputs",
                       inputs);
    }
    double total = 0;
    for (size_t k = 0; k < failures->count; k++) {
        total += failures->weights[k];
    }
    for (size_t i = 0; i < inputs; i++) {
        centre->u[i] = centre->alpha[i] =
            tr_dot(failures->count, failures->weights, failures->u + i * failures->count) / total;
    }
    return TR_OK;
}

tr_status tr_reliability_importance(const tr_model *model, const tr_event *event,
                                    const tr_reliability_result *earlier,
                                    const tr_reliability_options *options,
                                    tr_reliability_result **result) {
    const tr_sampling_options sampling = sampling_options(options);
    tr_status status = begin_result(TR_METHOD_IS, model->inputs, options->kept_failures, result);
    tr_reliability_result *made = *result;
    if (status == TR_OK) {
        status = earlier->has_point
                     ? check_design_point(model, earlier)
                     : centre_on_failures(&earlier->failures, model->inputs, &made->point);
    }
    if (status == TR_OK) {
        status = tr_sample_around(model, event, earlier->has_point ? &earlier->point : &made->point,
                                  &sampling, options->listener, &made->estimate, &made->failures);
    }
    return end_result(status, result);
}

tr_status tr_reliability_subset(const tr_model *model, const tr_event *event,
                                const tr_reliability_options *options,
                                tr_reliability_result **result) {
    const tr_sampling_options sampling = sampling_options(options);
    tr_status status =
        begin_result(TR_METHOD_SUBSET, model->inputs, options->kept_failures, result);
    if (status == TR_OK) {
        status = tr_sample_by_levels(model, event, &sampling, &options->listener,
                                     &(*result)->estimate, &(*result)->failures);
    }
    return end_result(status, result);
}

static tr_status estimate_all(const tr_model *model, size_t event_count, const tr_event *events,
                              const tr_reliability_options *options, bool chooses,
                              tr_reliability_result **results) {
    tr_estimate *estimates = TR_NEW(tr_estimate, event_count);
    tr_method *methods = TR_NEW(tr_method, event_count);
    tr_failures *failures = TR_NEW(tr_failures, event_count);
    tr_status status = estimates && methods && failures ? TR_OK : TR_FAIL_MEMORY();
    for (size_t e = 0; e < event_count; e++) {
        results[e] = NULL;
        status = status == TR_OK ? begin_result(TR_METHOD_MC, model->inputs, options->kept_failures,
                                                &results[e])
                                 : status;
    }
    if (status == TR_OK) {
        for (size_t e = 0; e < event_count; e++) {
            failures[e] = results[e]->failures;
        }
        status =
            chooses ? tr_sample_as_needed(model, event_count, events, options->cov, options->stream,
                                          options->progress, estimates, methods, failures)
                    : tr_sample_plainly(model, event_count, events, options->stream,
                                        options->samples, options->progress, estimates, failures);
        for (size_t e = 0; e < event_count; e++) {
            results[e]->failures = failures[e];
            results[e]->estimate = estimates[e];
            results[e]->method = chooses ? methods[e] : TR_METHOD_MC;
        }
    }
    for (size_t e = 0; e < event_count; e++) {
        end_result(status, &results[e]);
    }
    free(failures);
    free(methods);
    free(estimates);
    return status;
}

tr_status tr_reliability_monte_carlo(const tr_model *model, size_t event_count,
                                     const tr_event *events, const tr_reliability_options *options,
                                     tr_reliability_result **results) {
    return estimate_all(model, event_count, events, options, false, results);
}

tr_status tr_reliability_choose(const tr_model *model, size_t event_count, const tr_event *events,
                                const tr_reliability_options *options,
                                tr_reliability_result **results) {
    return estimate_all(model, event_count, events, options, true, results);
}
