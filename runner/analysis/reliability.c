#include "analysis/reliability.h"

#include "analysis/design_point.h"
#include "analysis/estimates.h"
#include "analysis/method_defaults.h"
#include "base/console.h"
#include "base/fault.h"

static const double AUTOMATIC_COV = 0.05;

static tr_status monte_carlo(responses *of, const study_method *method) {
    const analysis_context *analysis = of->analysis;
    const study_spec *study = analysis->study;
    const uint64_t samples = MIN(method->samples, method->max_runs);
    g_autofree tr_estimate *estimates = g_new(tr_estimate, study->event_count);
    tr_status status = TR_OK;
    if (!of->surrogates && samples == study->validation_size) {
        for (size_t e = 0; e < study->event_count; e++) {
            estimates[e] = g_array_index(analysis->results->validated, tr_estimate, e);
        }
    } else {
        const tr_sampling_options options = estimates_prepare_sampling(of, method, NULL);
        const tr_model model = responses_all(of);
        g_autofree tr_event *events = analysis_events(study);
        of->request.total = samples;
        status = tr_monte_carlo(&model, study->event_count, events, options.stream, samples,
                                options.progress, estimates);
    }
    for (size_t e = 0; e < study->event_count && status == TR_OK; e++) {
        estimates_record(of, e, tr_method_name(TR_METHOD_MC), estimates[e]);
    }
    return status;
}

static tr_status subset_simulation(responses *of, const study_method *method) {
    tr_status status = TR_OK;
    for (size_t e = 0; e < of->analysis->study->event_count && status == TR_OK; e++) {
        estimates_announce(of, method->method, e);
        tr_event event;
        const tr_model model = responses_for_event(of, e, &event);
        const tr_sampling_options options = estimates_prepare_sampling(of, method, &event);
        tr_estimate estimate;
        status = tr_subset_simulation(&model, &event, &options, &estimate);
        if (status == TR_OK) {
            estimates_record(of, e, tr_method_name(TR_METHOD_SUBSET), estimate);
        }
    }
    return status;
}

static tr_status choose_methods(responses *of) {
    const study_spec *study = of->analysis->study;
    const tr_model model = responses_all(of);
    g_autofree tr_event *events = analysis_events(study);
    g_autofree tr_estimate *estimates = g_new(tr_estimate, study->event_count);
    g_autofree tr_method *methods = g_new(tr_method, study->event_count);
    analysis_announce("estimating on", of->source);
    const tr_status status =
        tr_reliability_auto(&model, study->event_count, events, AUTOMATIC_COV,
                            analysis_stream(of->analysis->results->seed, STREAM_SAMPLE),
                            console_progress_callback(), estimates, methods);
    for (size_t e = 0; e < study->event_count && status == TR_OK; e++) {
        estimates_record(of, e, tr_method_name(methods[e]), estimates[e]);
    }
    return status;
}

static tr_status apply(responses *of, study_method asked) {
    const study_method method = method_with_defaults(of->analysis->study, asked, !of->surrogates);
    if (method.method == TR_METHOD_MC) {
        analysis_announce("mc on", of->source);
        return monte_carlo(of, &method);
    }
    return method.method == TR_METHOD_SUBSET ? subset_simulation(of, &method)
                                             : design_point_estimate(of, &method);
}

bool reliability_estimate(const analysis_context *analysis, result_source source) {
    const study_spec *study = analysis->study;
    const bool on_model = source.kind == SOURCE_ORIGINAL;
    const study_methods *asked = on_model ? &study->on_model : &study->on_surrogates;
    if (study->event_count == 0 || (on_model && asked->count == 0)) {
        return true;
    }
    const gint64 started = g_get_monotonic_time();
    g_auto(responses) of = responses_of(analysis, source);
    tr_status status = asked->count == 0 ? choose_methods(&of) : TR_OK;
    for (size_t m = 0; m < asked->count && status == TR_OK; m++) {
        status = apply(&of, asked->methods[m]);
    }
    analysis_record_time(analysis, "reliability", source, started);
    return fault_check(status, analysis->error);
}
