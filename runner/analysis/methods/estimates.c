#include "analysis/methods/estimates.h"

#include "base/console.h"

#include <math.h>
#include <string.h>

enum {
    LOGGED_NUMBERS = 1 << 23
};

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

/* A solver may well give up where all inputs are extreme, and that must not stop the study. */
static void tolerate_while_searching(void *context, bool searching) {
    responses *evaluator = context;
    evaluator->request.probing = searching;
}

void estimates_prepare_sampling(responses *evaluator, const study_method *method,
                                const tr_event *event, tr_reliability_options *options) {
    const study_spec *study = evaluator->analysis->study;
    const uint64_t seed = evaluator->analysis->results->seed;
    /* Storing a formula's sample would cost far more than computing it again. */
    evaluator->request = (run_request){.purpose = tr_method_name(method->method),
                                       .store = study->model.kind != MODEL_FORMULA};
    tr_stream stream = analysis_stream(seed, STREAM_SAMPLE);
    if (event) {
        /* By threshold, not by position: another threshold in the list leaves these runs in use. */
        uint64_t threshold_bits = 0;
        memcpy(&threshold_bits, &event->threshold, sizeof threshold_bits);
        stream = tr_stream_branch(analysis_stream(seed, STREAM_RARE_EVENTS), threshold_bits);
    }
    tr_reliability_options_set_stream(options, stream);
    tr_reliability_options_set_samples(options, method->method == TR_METHOD_IS ? method->batch
                                                                               : method->samples);
    tr_reliability_options_set_cov(options, method->cov);
    tr_reliability_options_set_max_runs(options, method->max_runs);
    tr_reliability_options_set_kept_failures(options, failure_sample_limit(study));
    tr_reliability_options_set_search_listener(options, tolerate_while_searching, evaluator);
    /* The original model shows the progress of its runs itself. */
    if (evaluator->surrogates) {
        tr_reliability_options_set_progress(options, method->method == TR_METHOD_SUBSET
                                                         ? console_search_callback()
                                                         : console_progress_callback());
    }
}

/* The points that a method keeps are among its first failures, but its chains may repeat or reorder
 * them. */
failure_log *estimates_log_failures(responses *evaluator, const tr_model *model) {
    const study_spec *study = evaluator->analysis->study;
    const size_t most = MAX(LOGGED_NUMBERS / (model->inputs + study->output_count),
                            2 * failure_sample_limit(study));
    evaluator->failures =
        evaluator->surrogates ? NULL : failure_log_new(study, model->inputs, most);
    return evaluator->failures;
}

tr_status estimates_keep_failures(const responses *evaluator, size_t dimension,
                                  const tr_reliability_result *result, reliability_row *row) {
    const study_spec *study = evaluator->analysis->study;
    const double *u = NULL;
    const double *weights = NULL;
    const size_t count = tr_reliability_result_failures(result, &u, &weights);
    row->failures = failure_sample_new(study, count, dimension, u, weights);
    if (!evaluator->surrogates) {
        failure_log_fill(evaluator->failures, row->event, &row->failures);
        return TR_OK;
    }
    tr_status status = TR_OK;
    for (size_t output = 0; output < study->output_count && count > 0 && status == TR_OK;
         output++) {
        const tr_model *surrogate = &evaluator->surrogates[output];
        if (event_uses_output(study, row->event, output)) {
            status =
                surrogate->evaluate(surrogate->context, count, u, row->failures.y + output * count);
        }
    }
    return status;
}
