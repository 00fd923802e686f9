/* What the steps of an analysis share. */
#ifndef RUNNER_ANALYSIS_CONTEXT_H
#define RUNNER_ANALYSIS_CONTEXT_H

#include "analysis/results.h"

typedef struct {
    const study_spec *study;
    simulator *simulator;
    study_results *results;
    GError **error; /* set by the step that returns false */
    /* The largest fixed design, of which the smaller ones are the start. */
    size_t design_count;
    double *design_u; /* inputs.model_dimension x design_count */
    double *design_y; /* output_count x design_count */
} analysis_context;

/* The labels are part of every stored design and sample: never renumber them. */
typedef enum {
    STREAM_DESIGN = 1,
    STREAM_FOLDS = 2,
    STREAM_SAMPLE = 3, /* validation and Monte Carlo alike, so that they share their runs */
    STREAM_RARE_EVENTS = 4,
    STREAM_SENSITIVITY = 5,
    STREAM_ADAPTIVE = 6
} stream_use;

tr_stream analysis_stream(uint64_t seed, stream_use use);

/* Records the time since `started`, a reading of g_get_monotonic_time(). */
void analysis_record_time(const analysis_context *analysis, const char *step, result_source source,
                          gint64 started);

/* Starts a step of progress, as in "fitting lra (n = 50)". */
void analysis_announce(const char *doing, result_source source);

/* A row for a new surrogate, with no figures yet. */
surrogate_row analysis_surrogate_row(size_t output, result_source source);

/* The surrogate of an output, which must have been built. */
const surrogate_row *analysis_surrogate(const analysis_context *analysis, size_t output,
                                        result_source source);

/* The events as the library takes them. The caller frees them. */
tr_event *analysis_events(const study_spec *study);

#endif
