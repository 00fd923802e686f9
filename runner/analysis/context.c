#include "analysis/context.h"

#include "analysis/results/rows.h"
#include "base/console.h"

#include <math.h>

tr_stream analysis_stream(uint64_t seed, stream_use use) {
    return tr_stream_branch(tr_stream_from_seed(seed), use);
}

void analysis_record_time(const analysis_context *analysis, const char *step, result_source source,
                          gint64 started) {
    const timing_row row = {step, source,
                            (double)(g_get_monotonic_time() - started) / G_USEC_PER_SEC};
    g_array_append_val(analysis->results->timings, row);
}

void analysis_announce(const char *doing, result_source source) {
    if (source.kind == SOURCE_ORIGINAL) {
        console_step("%s the model", doing);
    } else {
        console_step("%s %s (n = %zu)", doing, source_name(source.kind), source.n);
    }
}

surrogate_row analysis_surrogate_row(size_t output, result_source source) {
    return (surrogate_row){.output = output,
                           .source = source,
                           .rank = NAN,
                           .degree = NAN,
                           .q = NAN,
                           .terms = NAN,
                           .err_design = NAN,
                           .err_validation = NAN,
                           .err_empirical = NAN};
}

const surrogate_row *analysis_surrogate(const analysis_context *analysis, size_t output,
                                        result_source source) {
    const surrogate_row *row = &g_array_index(analysis->results->surrogates, surrogate_row, 0);
    while (row->output != output || !source_equal(row->source, source)) {
        row++;
    }
    return row;
}

void analysis_tally(const study_spec *study, size_t count, const double *values,
                    tr_tally *tallies) {
    for (size_t e = 0; e < study->event_count; e++) {
        tr_event event = study->events[e].event;
        event.output = e;
        tr_tally_add(&tallies[e], &event, count, values);
    }
}

void analysis_record_counts(const analysis_context *analysis, estimator sample,
                            const tr_tally *tallies, const failure_log *failures) {
    for (size_t e = 0; e < analysis->study->event_count; e++) {
        const reliability_row row = {.event = e,
                                     .estimator = sample,
                                     .estimate = tr_tally_estimate(&tallies[e]),
                                     .evaluations = tallies[e].samples,
                                     .failures = failure_log_sample(failures, e)};
        g_array_append_val(analysis->results->counts, row);
    }
}

const reliability_row *analysis_count(const study_results *results, estimator sample,
                                      size_t event) {
    FOR_EACH(reliability_row, row, results->counts) {
        if (row->estimator == sample && row->event == event) {
            return row;
        }
    }
    return NULL;
}
