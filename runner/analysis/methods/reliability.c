#include "analysis/methods/reliability.h"

#include "analysis/methods/design_point.h"
#include "analysis/methods/estimates.h"
#include "analysis/methods/method_defaults.h"
#include "base/console.h"
#include "base/fault.h"

static const double AUTOMATIC_COV = 0.05;

/* The validation set is the start of the same sample. */
static void copy_validation(const responses *evaluator, bool cut_short) {
    const study_spec *study = evaluator->analysis->study;
    for (size_t e = 0; e < study->event_count; e++) {
        const reliability_row *count =
            analysis_count(evaluator->analysis->results, ESTIMATOR_VALIDATION, e);
        const failure_sample *failures = &count->failures;
        reliability_row row = estimates_row(evaluator, e, ESTIMATOR_MC, count->estimate);
        row.failures =
            failure_sample_new(study, failures->count, failures->dimension, failures->u, NULL);
        for (size_t k = 0; k < failures->count * study->output_count; k++) {
            row.failures.y[k] = failures->y[k];
        }
        row.estimate.verdict = cut_short ? TR_VERDICT_UNCONVERGED : row.estimate.verdict;
        estimates_record(evaluator, row);
    }
}

typedef tr_status method_for_all(const tr_model *model, size_t event_count, const tr_event *events,
                                 const tr_reliability_options *options,
                                 tr_reliability_result **results);

static tr_status estimate_all(responses *evaluator, method_for_all *method,
                              const tr_reliability_options *options, bool cut_short) {
    const study_spec *study = evaluator->analysis->study;
    g_autofree tr_event *events = g_new(tr_event, study->event_count);
    const tr_model model = responses_for_events(evaluator, events);
    G_GNUC_UNUSED g_autoptr(failure_log) log = evaluator->failures =
        evaluator->surrogates ? NULL
                              : failure_log_new(study, model.inputs, failure_sample_limit(study));
    g_autofree tr_reliability_result **results =
        g_new0(tr_reliability_result *, study->event_count);
    tr_status status = method(&model, study->event_count, events, options, results);
    for (size_t e = 0; e < study->event_count; e++) {
        g_autoptr(tr_reliability_result) result = results[e];
        if (status == TR_OK) {
            reliability_row row =
                estimates_row(evaluator, e, (estimator)tr_reliability_result_method(result),
                              tr_reliability_result_estimate(result));
            row.estimate.verdict = cut_short ? TR_VERDICT_UNCONVERGED : row.estimate.verdict;
            status = estimates_keep_failures(evaluator, model.inputs, result, &row);
            estimates_record(evaluator, row);
        }
    }
    evaluator->failures = NULL;
    return status;
}

static tr_status monte_carlo(responses *evaluator, const study_method *method,
                             tr_reliability_options *options) {
    const uint64_t samples = MIN(method->samples, method->max_runs);
    const bool cut_short = samples < method->samples;
    analysis_announce("mc on", evaluator->source);
    if (!evaluator->surrogates && samples == evaluator->analysis->study->validation_size) {
        copy_validation(evaluator, cut_short);
        return TR_OK;
    }
    estimates_prepare_sampling(evaluator, method, NULL, options);
    tr_reliability_options_set_samples(options, samples);
    evaluator->request.total = samples;
    return estimate_all(evaluator, tr_reliability_monte_carlo, options, cut_short);
}

static tr_status subset_simulation(responses *evaluator, const study_method *method,
                                   tr_reliability_options *options) {
    tr_status status = TR_OK;
    for (size_t e = 0; e < evaluator->analysis->study->event_count && status == TR_OK; e++) {
        estimates_announce(evaluator, method->method, e);
        tr_event event;
        const tr_model model = responses_for_event(evaluator, e, &event);
        estimates_prepare_sampling(evaluator, method, &event, options);
        G_GNUC_UNUSED g_autoptr(failure_log) log = estimates_log_failures(evaluator, &model);
        g_autoptr(tr_reliability_result) result = NULL;
        status = tr_reliability_subset(&model, &event, options, &result);
        if (status == TR_OK) {
            const tr_estimate estimate = tr_reliability_result_estimate(result);
            reliability_row row = estimates_row(evaluator, e, ESTIMATOR_SUBSET, estimate);
            const bool had_room = estimate.runs + method->samples <= method->max_runs;
            row.cause = had_room ? CAUSE_MISSED_REGION : CAUSE_RUN_LIMIT;
            status = estimates_keep_failures(evaluator, model.inputs, result, &row);
            estimates_record(evaluator, row);
        }
        evaluator->failures = NULL;
    }
    return status;
}

static tr_status choose_methods(responses *evaluator, tr_reliability_options *options) {
    const study_method any = {.method = TR_METHOD_MC, .cov = AUTOMATIC_COV};
    estimates_prepare_sampling(evaluator, &any, NULL, options);
    analysis_announce("estimating on", evaluator->source);
    return estimate_all(evaluator, tr_reliability_choose, options, false);
}

/* With no method, one is chosen. */
static tr_status apply(responses *evaluator, const study_method *asked) {
    g_autoptr(tr_reliability_options) options = NULL;
    const tr_status status = tr_reliability_options_create(&options);
    if (status != TR_OK) {
        return status;
    }
    if (!asked) {
        return choose_methods(evaluator, options);
    }
    const study_method method =
        method_with_defaults(evaluator->analysis->study, *asked, !evaluator->surrogates);
    switch (method.method) {
    case TR_METHOD_MC:
        return monte_carlo(evaluator, &method, options);
    case TR_METHOD_SUBSET:
        return subset_simulation(evaluator, &method, options);
    default:
        return design_point_estimate(evaluator, &method, options);
    }
}

static bool note_finished(const analysis_context *analysis, const study_method *method) {
    g_autofree char *name = method_note(analysis->study, analysis->results->seed, method);
    return simulator_set_note(analysis->simulator, name, "finished", analysis->error);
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
    tr_status status = asked->count == 0 ? apply(&evaluator, NULL) : TR_OK;
    for (size_t m = 0; m < asked->count && status == TR_OK; m++) {
        status = apply(&evaluator, &asked->methods[m]);
        if (status == TR_OK && on_model && !note_finished(analysis, &asked->methods[m])) {
            return false;
        }
    }
    analysis_record_time(analysis, "reliability", source, started);
    return fault_check(status, analysis->error);
}
