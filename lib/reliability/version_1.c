/* The methods as release 1.0 offered them. */
#include <tailrank/monte_carlo.h>

#include <string.h>

#include "reliability/handles.h"
#include "reliability/sampling.h"

tr_status tr_form(const tr_model *model, const tr_event *event, const double *start,
                  const tr_form_options *options, tr_design_point *point, tr_estimate *estimate) {
    tr_reliability_result *result = NULL;
    const tr_status status = tr_reliability_form(
        model, event, start, &(tr_reliability_options){.form = *options}, &result);
    if (status == TR_OK) {
        memcpy(point->u, result->point.u, model->inputs * sizeof *point->u);
        memcpy(point->alpha, result->point.alpha, model->inputs * sizeof *point->alpha);
        *estimate = result->estimate;
    }
    tr_reliability_result_free(result);
    return status;
}

tr_status tr_sorm(const tr_model *model, const tr_event *event, const tr_design_point *point,
                  const tr_form_options *options, tr_estimate *breitung,
                  tr_estimate *hohenbichler) {
    const tr_reliability_result form = {
        .inputs = model->inputs, .point = *point, .has_point = true};
    tr_reliability_result *result = NULL;
    const tr_status status = tr_reliability_sorm(
        model, event, &form, &(tr_reliability_options){.form = *options}, &result);
    if (status == TR_OK) {
        *breitung = result->estimate;
        *hohenbichler = result->hohenbichler;
    }
    tr_reliability_result_free(result);
    return status;
}

tr_status tr_monte_carlo(const tr_model *model, size_t event_count, const tr_event *events,
                         tr_stream stream, uint64_t samples, tr_progress progress,
                         tr_estimate *estimates) {
    return tr_sample_plainly(model, event_count, events, stream, samples, progress, estimates,
                             NULL);
}

tr_status tr_importance_sampling(const tr_model *model, const tr_event *event,
                                 const tr_design_point *point, const tr_sampling_options *options,
                                 tr_estimate *estimate) {
    return tr_sample_around(model, event, point, options, (tr_search_listener){0}, estimate,
                            &(tr_failures){0});
}

tr_status tr_subset_simulation(const tr_model *model, const tr_event *event,
                               const tr_sampling_options *options, tr_estimate *estimate) {
    return tr_sample_by_levels(model, event, options, NULL, estimate, &(tr_failures){0});
}

tr_status tr_reliability_auto(const tr_model *model, size_t event_count, const tr_event *events,
                              double cov, tr_stream stream, tr_progress progress,
                              tr_estimate *estimates, tr_method *methods) {
    return tr_sample_as_needed(model, event_count, events, cov, stream, progress, estimates,
                               methods, NULL);
}
