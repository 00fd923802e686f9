/* The user's model or a set of surrogates, with the limit states on top, as a library model.
 *
 * A collapsed run has no outputs, yet has failed every event. So the methods get each event's own
 * response, which for such a run is infinite on the side of failure. */
#ifndef RUNNER_ANALYSIS_RUNS_RESPONSES_H
#define RUNNER_ANALYSIS_RUNS_RESPONSES_H

#include "analysis/context.h"

typedef struct {
    const analysis_context *analysis;
    result_source source;
    tr_model *surrogates; /* one for each output; NULL for the original model */
    /* How the original model is run. The caller sets it before each method; `done` counts up. */
    run_request request;
    failure_log *failures; /* if not NULL, gets the original model's failures; borrowed */
    bool has_event;        /* the last model was that of responses_for_event */
    size_t event;
} responses;

responses responses_of(const analysis_context *analysis, result_source source);
void responses_clear(responses *source);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(responses, responses_clear)

/* The axes that the outputs and limit states need together. */
size_t responses_dimension(const study_spec *study);

/* Runs of the original model. */
typedef struct {
    size_t rows, count; /* rows: the model's own axes, or more; any further ones are at zero */
    const double *u;    /* rows x count */
    double *y;          /* output_count x count */
    bool *collapsed;    /* count */
} run_block;

/* Notes which events finished runs have failed. values: event_count x count, for each event's
 * response; or NULL. */
void responses_observe(const analysis_context *analysis, const run_block *runs, double *values);
/* Makes the runs, which fills in y and `collapsed`, and observes them. */
tr_status responses_run(responses *original, const run_block *runs, double *values);

/* These models borrow `source`. */

/* A model for all events, and those in its terms. events: event_count. */
tr_model responses_for_events(responses *source, tr_event *events);
/* The least that one event needs, and that event in its terms. It holds until the next call. */
tr_model responses_for_event(responses *source, size_t index, tr_event *event);

/* The study's limit states alone, over given outputs. They borrow the study. */
tr_limit_states responses_limit_states(const study_spec *study);

#endif
