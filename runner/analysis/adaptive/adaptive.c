#include "analysis/adaptive/adaptive.h"

#include "analysis/responses.h"
#include "base/console.h"
#include "base/fault.h"

/* Takes the surrogates out of `found`. */
static result_source record(const analysis_context *analysis, tr_adaptive_result *found) {
    study_results *results = analysis->results;
    const tr_estimate *answers = found->history + (found->steps - 1) * found->event_count;
    const result_source source = {SOURCE_ADAPTIVE, analysis->design_count + answers[0].runs};
    for (size_t output = 0; output < found->outputs; output++) {
        surrogate_row row = analysis_surrogate_row(output, source);
        row.surrogate.gp = g_steal_pointer(&found->surrogates[output]);
        row.err_design = tr_gp_error(row.surrogate.gp);
        row.failed_runs = answers[0].failed_runs;
        g_array_append_val(results->surrogates, row);
    }
    for (size_t e = 0; e < found->event_count; e++) {
        const reliability_row answer = {.event = e,
                                        .source = source,
                                        .estimator = ESTIMATOR_ADAPTIVE,
                                        .estimate = answers[e],
                                        .evaluations = answers[e].runs,
                                        .nearest_failure =
                                            observed_failures_nearest(analysis->failures, e),
                                        .cause = CAUSE_WIDE};
        g_array_append_val(results->reliability, answer);
        for (size_t step = 0; step < found->steps; step++) {
            const adaptive_row row = {e, found->history[step * found->event_count + e]};
            g_array_append_val(results->adaptive, row);
        }
    }
    return source;
}

static tr_status run_model(void *context, size_t count, const double *u, double *y) {
    responses *original = context;
    g_autofree bool *collapsed = g_new(bool, count);
    const size_t rows = original->analysis->study->inputs.model_dimension;
    return responses_run(original, &(run_block){rows, count, u, y, collapsed}, NULL);
}

bool adaptive_spend_budget(const analysis_context *analysis) {
    const study_spec *study = analysis->study;
    if (study->adaptive.budget == 0) {
        return true;
    }
    const gint64 started = g_get_monotonic_time();
    tr_adaptive_options options = study->adaptive;
    options.known_count = analysis->design_count;
    options.known_u = analysis->design_u;
    options.known_y = analysis->design_y;
    options.stream = analysis_stream(analysis->results->seed, STREAM_ADAPTIVE);
    options.joint = study->inputs.joint;
    options.progress = console_progress_callback();

    g_auto(responses) original = responses_of(analysis, (result_source){SOURCE_ORIGINAL, 0});
    original.request = (run_request){.purpose = "adaptive", .store = true, .total = options.budget};
    const tr_model model = {study->inputs.model_dimension, study->output_count, run_model,
                            &original, false};
    const tr_limit_states limit_states = responses_limit_states(study);
    g_autofree tr_event *events = g_new(tr_event, study->event_count);
    for (size_t e = 0; e < study->event_count; e++) {
        events[e] = study->events[e].event;
    }
    tr_adaptive_result *found = NULL;
    console_step("adaptive design");
    const tr_status status =
        tr_adaptive_run(&model, study->limit_state_count > 0 ? &limit_states : NULL,
                        study->event_count, events, &options, &found);
    if (status == TR_NUMERICAL && simulator_counts(analysis->simulator).failed > 0) {
        return FAULT(analysis->error, FAULT_MODEL, "%s: %s", study->path, tr_error_message());
    }
    if (!fault_check(status, analysis->error)) {
        return false;
    }
    analysis_record_time(analysis, "adaptive", record(analysis, found), started);
    tr_adaptive_result_free(found);
    return true;
}
