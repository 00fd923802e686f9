#include "analysis/estimates.h"

#include "base/console.h"

#include <math.h>
#include <string.h>

bool estimate_is_finished(const tr_estimate *estimate) {
    return estimate->verdict == TR_VERDICT_OK || estimate->verdict == TR_VERDICT_NO_FAILURES ||
           estimate->verdict == TR_VERDICT_FEW_FAILURES;
}

/* On a surrogate the cost and the failed runs are its design's. */
static void account_for_surrogates(const responses *of, reliability_row *row) {
    const study_spec *study = of->analysis->study;
    const bool undefined = row->estimate.failed_runs > 0 && !isnan(row->estimate.pf_high);
    bool poor = false;
    row->estimate.runs = of->source.n;
    row->estimate.failed_runs = 0;
    for (size_t output = 0; output < study->output_count; output++) {
        if (event_uses_output(study, row->event, output)) {
            const surrogate_row *surrogate = analysis_surrogate(of->analysis, output, of->source);
            row->estimate.failed_runs = MAX(row->estimate.failed_runs, surrogate->failed_runs);
            poor = poor || surrogate_is_poor(surrogate);
        }
    }
    if (undefined) {
        console_warn("%s has no value at some points of the %s surrogate (n = %zu). Its "
                     "interval counts them both ways.",
                     study->events[row->event].name, source_name(of->source.kind), of->source.n);
    }
    if (poor && estimate_is_finished(&row->estimate)) {
        row->status = "poor_surrogate";
    }
}

void estimates_record(const responses *of, size_t event, const char *method, tr_estimate estimate) {
    reliability_row row = {.event = event,
                           .source = of->source,
                           .method = method,
                           .estimate = estimate,
                           .evaluations = estimate.runs,
                           .status = tr_verdict_name(estimate.verdict)};
    if (of->surrogates) {
        account_for_surrogates(of, &row);
    }
    g_array_append_val(of->analysis->results->reliability, row);
}

void estimates_announce(const responses *of, tr_method method, size_t event) {
    g_autofree char *doing =
        g_strdup_printf("event %zu of %zu, %s on", event + 1, of->analysis->study->event_count,
                        tr_method_name(method));
    if (of->surrogates) {
        analysis_announce(doing, of->source);
    } else {
        /* How many batches will follow is not known. */
        console_step("%s the model, this batch", doing);
    }
}

tr_sampling_options estimates_prepare_sampling(responses *of, const study_method *method,
                                               const tr_event *event) {
    /* Storing a formula's sample would cost far more than computing it again. */
    of->request = (run_request){.purpose = tr_method_name(method->method),
                                .store = of->analysis->study->model.kind != MODEL_FORMULA};
    tr_sampling_options options = {
        .batch = method->method == TR_METHOD_IS ? method->batch : (size_t)method->samples,
        .cov = method->cov,
        .max_runs = method->max_runs,
        .stream = analysis_stream(of->analysis->results->seed, STREAM_SAMPLE)};
    if (event) {
        /* By threshold, not by position: another threshold in the list leaves these runs in use. */
        uint64_t threshold_bits = 0;
        memcpy(&threshold_bits, &event->threshold, sizeof threshold_bits);
        options.stream = tr_stream_branch(
            analysis_stream(of->analysis->results->seed, STREAM_RARE_EVENTS), threshold_bits);
    }
    /* The original model shows the progress of its runs itself. */
    if (of->surrogates) {
        options.progress = method->method == TR_METHOD_SUBSET ? console_search_callback()
                                                              : console_progress_callback();
    }
    return options;
}
