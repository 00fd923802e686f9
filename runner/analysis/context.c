#include "analysis/context.h"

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

tr_event *analysis_events(const study_spec *study) {
    tr_event *events = g_new(tr_event, study->event_count);
    for (size_t e = 0; e < study->event_count; e++) {
        events[e] = study->events[e].event;
    }
    return events;
}
