/* All that a study found, in memory. A figure that does not apply is NaN. */
#ifndef RUNNER_ANALYSIS_RESULTS_RESULTS_H
#define RUNNER_ANALYSIS_RESULTS_RESULTS_H

#include "analysis/alternatives/alternatives_row.h"
#include "analysis/results/estimate.h"
#include "model/simulator.h"
#include "study/saved/saved.h"

/* Whether an event depends on an output, directly or through its limit state. */
bool event_uses_output(const study_spec *study, size_t event, size_t output);

typedef struct {
    size_t output;
    result_source source;
    any_surrogate surrogate;
    /* Where the surrogate is not a function of the study's standard space as it stands, the step
     * from there to its own variables: analysis/surrogates/view.h. Otherwise NULL. */
    struct surrogate_view *view;
    bool is_over_designs; /* it spans a sweep's or an optimisation's designs, and is not saved */
    double rank, degree, q, terms;
    double err_design, err_validation, err_empirical;
    uint64_t failed_runs;    /* of its design, left out of the fit */
    uint64_t collapsed_runs; /* likewise */
} surrogate_row;

/* The validation error, or without validation the design's. */
double surrogate_error(const surrogate_row *row);
/* Whether it misses too much of the variance to say anything of a tail. */
bool surrogate_is_poor(const surrogate_row *row);
/* Whether the study has a larger fixed design than this source's. */
bool has_larger_design(const study_spec *study, result_source source);
/* A small design that misses a feature of the model fits itself best, so only validation can put
 * it before a larger one. */
bool surrogate_is_superseded(const study_spec *study, const surrogate_row *row);

/* The estimate that stands for an event. */
typedef struct {
    const reliability_row *row; /* in `reliability` or in `counts` */
    /* The estimate that would have stood, had the model's runs not contradicted it; or NULL. */
    const reliability_row *overruled;
    const char *reason; /* why this one, as a clause */
    bool is_cautious;   /* it was taken only because it is the higher of two probabilities */
    target_verdict verdict;
} answer_row;

typedef struct {
    size_t event;
    result_source source;
    uint64_t points;
    double error;
    uint64_t failed_runs; /* of the validation set */
} conditional_row;

typedef struct {
    size_t event;
    result_source source;
    size_t input; /* in inputs.all */
    double x, u, importance;
} design_point_row;

typedef struct {
    size_t output;
    result_source source;
    double mean, std;
    uint64_t failed_runs;
} moment_row;

typedef struct {
    size_t output;
    result_source source;
    size_t input; /* in inputs.all */
    double first, total;
    const char *note; /* why the indices are NaN, or that they were sampled; else NULL */
    uint64_t failed_runs;
} sensitivity_row;

typedef struct {
    size_t output;
    result_source source;
    double probability, value;
    uint64_t failed_runs;
} quantile_row;

/* The adaptive design's estimate of one event after estimate.runs runs. */
typedef struct {
    size_t event;
    tr_estimate estimate;
} adaptive_row;

/* The probability that an output's series passes the threshold at one element, and up to it. */
typedef struct {
    size_t event;
    size_t index; /* from 1 */
    double along, pf, pf_cumulative;
} series_row;

enum {
    MOST_RUN_ROWS = 2000
};

/* A run of the model. Owns its arrays. */
typedef struct {
    run_outcome outcome;
    double *y;         /* output_count */
    double *predicted; /* output_count: by the adaptive surrogate, before it learnt the run */
    /* event_count: each event's output or limit state, with the inputs outside the model at their
     * medians. NaN for a run of another design than the one that the tables describe. */
    double *responses;
} run_row;

/* Points to plot. Owns x and y, of `count` each. */
typedef struct {
    size_t output;
    result_source source;
    size_t count;
    double *x, *y;
    bool at_design; /* of a tail: no validation point was at hand */
} result_curve;

typedef struct {
    const char *step; /* design, fit, validation, reliability, statistics, adaptive */
    result_source source;
    double seconds;
} timing_row;

/* Each array is in the order of its table. Warnings are in console_warnings(). */
typedef struct {
    const study_spec *study; /* borrowed */
    uint64_t seed;
    const char *model_version; /* its `version` or fingerprint, or NULL; borrowed */
    const char *command;       /* as it was typed; borrowed */
    GArray *surrogates;        /* surrogate_row */
    GArray *reliability;       /* reliability_row */
    /* reliability_row: each event's share of the validation set, and of the fixed design */
    GArray *counts;
    GArray *answers;       /* answer_row, for each event that has an estimate */
    struct ranking *ranks; /* analysis/judge/ranking.h */
    GArray *conditional;   /* conditional_row */
    GArray *design_points; /* design_point_row */
    GArray *moments;       /* moment_row */
    GArray *sensitivity;   /* sensitivity_row */
    GArray *quantiles;     /* quantile_row */
    GArray *adaptive;      /* adaptive_row */
    GArray *series;        /* series_row */
    GArray *model_runs; /* run_row: the latest that the adaptive design learnt, or else the design's
                           first */
    GArray *alternatives; /* alternative_row, input by input */
    GArray *densities;    /* result_curve: the response, and its density */
    /* result_curve: the model's response and the surrogate's, at a bounded number of validation
     * points in the tails that the thresholds look at; without validation, at the design. */
    GArray *tails;
    GArray *timings;    /* timing_row */
    GArray *importance; /* event_importance, of analysis/importance/importance.h; or NULL */
    struct sizing_results *sizing; /* of a sweep or an optimisation; or NULL */
    void (*free_sizing)(struct sizing_results *sizing);
    run_counts runs; /* of this invocation, so not for the tables */
} study_results;

study_results *study_results_new(const study_spec *study, uint64_t seed);
void study_results_free(study_results *results);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(study_results, study_results_free)

/* Puts the tables in order. Methods, inputs and probabilities stay in the study's order. */
void study_results_sort(study_results *results);

#endif
