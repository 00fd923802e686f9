#include "analysis/methods/estimates.h"

#include "base/console.h"

#include <math.h>
#include <string.h>

/* On a surrogate the cost and the runs without a result are its design's. */
static void account_for_surrogates(const responses *evaluator, reliability_row *row) {
    const study_spec *study = evaluator->analysis->study;
    row->undefined = row->estimate.failed_runs;
    row->estimate.runs = evaluator->source.n;
    row->estimate.failed_runs = 0;
    for (size_t output = 0; output < study->output_count; output++) {
        if (event_uses_output(study, row->event, output)) {
            const surrogate_row *surrogate =
                analysis_surrogate(evaluator->analysis, output, evaluator->source);
            row->estimate.failed_runs =
                MAX(row->estimate.failed_runs, surrogate->failed_runs - surrogate->collapsed_runs);
        }
    }
}

reliability_row estimates_row(const responses *evaluator, size_t event, estimator method,
                              tr_estimate estimate) {
    reliability_row row = {.event = event,
                           .source = evaluator->source,
                           .estimator = method,
                           .method = estimator_name(method),
                           .estimate = estimate,
                           .evaluations = estimate.runs};
    if (evaluator->surrogates) {
        account_for_surrogates(evaluator, &row);
    }
    return row;
}

void estimates_record(const responses *evaluator, reliability_row row) {
    g_array_append_val(evaluator->analysis->results->reliability, row);
}

void estimates_announce(const responses *evaluator, tr_method method, size_t event) {
    g_autofree char *doing =
        g_strdup_printf("event %zu of %zu, %s on", event + 1,
                        evaluator->analysis->study->event_count, tr_method_name(method));
    if (evaluator->surrogates) {
        analysis_announce(doing, evaluator->source);
    } else {
        /* How many batches will follow is not known. */
        console_step("%s the model, this batch", doing);
    }
}

tr_sampling_options estimates_prepare_sampling(responses *evaluator, const study_method *method,
                                               const tr_event *event) {
    /* Storing a formula's sample would cost far more than computing it again. */
    evaluator->request =
        (run_request){.purpose = tr_method_name(method->method),
                      .store = evaluator->analysis->study->model.kind != MODEL_FORMULA};
    tr_sampling_options options = {
        .batch = method->method == TR_METHOD_IS ? method->batch : (size_t)method->samples,
        .cov = method->cov,
        .max_runs = method->max_runs,
        .stream = analysis_stream(evaluator->analysis->results->seed, STREAM_SAMPLE)};
    if (event) {
        /* By threshold, not by position: another threshold in the list leaves these runs in use. */
        uint64_t threshold_bits = 0;
        memcpy(&threshold_bits, &event->threshold, sizeof threshold_bits);
        options.stream = tr_stream_branch(
            analysis_stream(evaluator->analysis->results->seed, STREAM_RARE_EVENTS),
            threshold_bits);
    }
    /* The original model shows the progress of its runs itself. */
    if (evaluator->surrogates) {
        options.progress = method->method == TR_METHOD_SUBSET ? console_search_callback()
                                                              : console_progress_callback();
    }
    return options;
}
