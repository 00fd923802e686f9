#include "analysis/methods/reliability.h"

#include "analysis/methods/design_point.h"
#include "analysis/methods/estimates.h"
#include "analysis/methods/method_defaults.h"
#include "base/console.h"
#include "base/fault.h"

static const double AUTOMATIC_COV = 0.05;

static tr_status monte_carlo(responses *evaluator, const study_method *method) {
    const analysis_context *analysis = evaluator->analysis;
    const study_spec *study = analysis->study;
    const uint64_t samples = MIN(method->samples, method->max_runs);
    g_autofree tr_estimate *estimates = g_new(tr_estimate, study->event_count);
    tr_status status = TR_OK;
    if (!evaluator->surrogates && samples == study->validation_size) {
        for (size_t e = 0; e < study->event_count; e++) {
            estimates[e] = analysis_count(analysis->results, ESTIMATOR_VALIDATION, e)->estimate;
        }
    } else {
        const tr_sampling_options options = estimates_prepare_sampling(evaluator, method, NULL);
        g_autofree tr_event *events = g_new(tr_event, study->event_count);
        const tr_model model = responses_for_events(evaluator, events);
        evaluator->request.total = samples;
        status = tr_monte_carlo(&model, study->event_count, events, options.stream, samples,
                                options.progress, estimates);
    }
    for (size_t e = 0; e < study->event_count && status == TR_OK; e++) {
        reliability_row row = estimates_row(evaluator, e, ESTIMATOR_MC, estimates[e]);
        if (samples < method->samples) {
            row.estimate.verdict = TR_VERDICT_UNCONVERGED;
            row.cause = CAUSE_RUN_LIMIT;
        }
        estimates_record(evaluator, row);
    }
    return status;
}

static tr_status subset_simulation(responses *evaluator, const study_method *method) {
    tr_status status = TR_OK;
    for (size_t e = 0; e < evaluator->analysis->study->event_count && status == TR_OK; e++) {
        estimates_announce(evaluator, method->method, e);
        tr_event event;
        const tr_model model = responses_for_event(evaluator, e, &event);
        const tr_sampling_options options = estimates_prepare_sampling(evaluator, method, &event);
        tr_estimate estimate;
        status = tr_subset_simulation(&model, &event, &options, &estimate);
        if (status == TR_OK) {
            reliability_row row = estimates_row(evaluator, e, ESTIMATOR_SUBSET, estimate);
            const bool had_room = estimate.runs + method->samples <= method->max_runs;
            row.cause = had_room ? CAUSE_MISSED_REGION : CAUSE_RUN_LIMIT;
            estimates_record(evaluator, row);
        }
    }
    return status;
}

static tr_status choose_methods(responses *evaluator) {
    const study_spec *study = evaluator->analysis->study;
    g_autofree tr_event *events = g_new(tr_event, study->event_count);
    const tr_model model = responses_for_events(evaluator, events);
    g_autofree tr_estimate *estimates = g_new(tr_estimate, study->event_count);
    g_autofree tr_method *methods = g_new(tr_method, study->event_count);
    analysis_announce("estimating on", evaluator->source);
    const tr_status status =
        tr_reliability_auto(&model, study->event_count, events, AUTOMATIC_COV,
                            analysis_stream(evaluator->analysis->results->seed, STREAM_SAMPLE),
                            console_progress_callback(), estimates, methods);
    for (size_t e = 0; e < study->event_count && status == TR_OK; e++) {
        estimates_record(evaluator,
                         estimates_row(evaluator, e, (estimator)methods[e], estimates[e]));
    }
    return status;
}

static tr_status apply(responses *evaluator, study_method asked) {
    const study_method method =
        method_with_defaults(evaluator->analysis->study, asked, !evaluator->surrogates);
    if (method.method == TR_METHOD_MC) {
        analysis_announce("mc on", evaluator->source);
        return monte_carlo(evaluator, &method);
    }
    return method.method == TR_METHOD_SUBSET ? subset_simulation(evaluator, &method)
                                             : design_point_estimate(evaluator, &method);
}

bool reliability_estimate(const analysis_context *analysis, result_source source) {
    const study_spec *study = analysis->study;
    const bool on_model = source.kind == SOURCE_ORIGINAL;
    const study_methods *asked = on_model ? &study->on_model : &study->on_surrogates;
    /* The adaptive design has given its own estimates, with its own error in them. */
    const bool only_if_asked = on_model || source.kind == SOURCE_ADAPTIVE;
    if (study->event_count == 0 || (only_if_asked && asked->count == 0)) {
        return true;
    }
    const gint64 started = g_get_monotonic_time();
    g_auto(responses) evaluator = responses_of(analysis, source);
    tr_status status = asked->count == 0 ? choose_methods(&evaluator) : TR_OK;
    for (size_t m = 0; m < asked->count && status == TR_OK; m++) {
        status = apply(&evaluator, asked->methods[m]);
    }
    analysis_record_time(analysis, "reliability", source, started);
    return fault_check(status, analysis->error);
}
