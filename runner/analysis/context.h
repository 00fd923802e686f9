/* What the steps of an analysis share. */
#ifndef RUNNER_ANALYSIS_CONTEXT_H
#define RUNNER_ANALYSIS_CONTEXT_H

#include "analysis/results/results.h"
#include "analysis/runs/observed_failures.h"

typedef struct {
    const study_spec *study;
    simulator *simulator;
    const char *folder; /* of the results */
    const char *payer;  /* of all runs but the adaptive design's: analysis/cost/question.h */
    study_results *results;
    observed_failures *failures; /* among the runs of every step */
    GError **error;              /* set by the step that returns false */
    /* The largest fixed design, of which the smaller ones are the start. */
    size_t design_count;
    double *design_u;         /* inputs.model_dimension x design_count */
    double *design_y;         /* output_count x design_count */
    bool *design_collapsed;   /* design_count */
    GPtrArray *design_series; /* kept_run, for each point; NULL if no series is to be learnt */
    /* The adaptive design, which lasts until the analysis ends; or NULL. Its first events are the
     * study's. The map leads from the study's standard space to its own, and is NULL if they agree.
     */
    struct tr_learner *learner;
    tr_status (*learner_map)(void *context, size_t count, const double *u, double *learner_u);
    void *learner_map_context;
    size_t free_runs;     /* stored runs of other studies that it learnt from */
    uint64_t stored_runs; /* all that the store held, before this invocation */
    GHashTable *learnt;   /* their validation_mark, if the study has a validation set */
} analysis_context;

/* The labels are part of every stored design and sample: never renumber them. */
typedef enum {
    STREAM_DESIGN = 1,
    STREAM_FOLDS = 2,
    STREAM_SAMPLE = 3, /* validation and Monte Carlo alike, so that they share their runs */
    STREAM_RARE_EVENTS = 4,
    STREAM_SENSITIVITY = 5,
    STREAM_ADAPTIVE = 6,
    STREAM_DESIGN_COUNT = 7 /* the inputs outside the model, at the points of the design */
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

/* Counts a block of the events' responses (event_count x count). tallies: event_count. */
void analysis_tally(const study_spec *study, size_t count, const double *values, tr_tally *tallies);
/* Adds them to the results' `counts`. */
void analysis_record_counts(const analysis_context *analysis, estimator sample,
                            const tr_tally *tallies, const failure_log *failures);
/* One of those, or NULL. */
const reliability_row *analysis_count(const study_results *results, estimator sample, size_t event);

#endif
