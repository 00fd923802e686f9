/* One estimate of one event, and what the judge made of it. */
#ifndef RUNNER_ANALYSIS_RESULTS_ESTIMATE_H
#define RUNNER_ANALYSIS_RESULTS_ESTIMATE_H

#include "analysis/results/failure_sample.h"

#include <stddef.h>
#include <tailrank/reliability.h>

typedef enum {
    SOURCE_ORIGINAL,
    SOURCE_LRA,
    SOURCE_PCE,
    SOURCE_ADAPTIVE
} source_kind;

/* Where a figure comes from: the tables' `model` and `n`. A row that has one starts with its output
 * or event and then its source, and is sorted by those. */
typedef struct {
    source_kind kind;
    size_t n; /* the design's size; 0 for the original model */
} result_source;

/* The tables' `method`. A tr_method converts to it. */
typedef enum {
    ESTIMATOR_MC = TR_METHOD_MC,
    ESTIMATOR_FORM = TR_METHOD_FORM,
    ESTIMATOR_SORM = TR_METHOD_SORM, /* by Breitung's formula */
    ESTIMATOR_IS = TR_METHOD_IS,
    ESTIMATOR_SUBSET = TR_METHOD_SUBSET,
    ESTIMATOR_SORM_HOHENBICHLER,
    ESTIMATOR_ADAPTIVE,
    /* Counts of failures among runs that were made for another end. The tables call them mc. */
    ESTIMATOR_VALIDATION,
    ESTIMATOR_DESIGN
} estimator;

/* A tr_verdict converts to it. */
typedef enum {
    STATUS_OK = TR_VERDICT_OK,
    STATUS_UNCONVERGED = TR_VERDICT_UNCONVERGED,
    STATUS_NO_FAILURES = TR_VERDICT_NO_FAILURES,
    STATUS_FEW_FAILURES = TR_VERDICT_FEW_FAILURES,
    STATUS_NO_DESIGN_POINT = TR_VERDICT_NO_DESIGN_POINT,
    STATUS_NOT_APPLICABLE = TR_VERDICT_NOT_APPLICABLE,
    STATUS_POOR_SURROGATE
} estimate_status;

typedef enum {
    EVIDENCE_BOUNDED,     /* the interval includes the method's whole error */
    EVIDENCE_UNBOUNDED,   /* there is no interval, or it leaves a surrogate's error out */
    EVIDENCE_CONTRADICTED /* runs of the model speak against it */
} estimate_evidence;

/* Why a status is not ok. analysis/judge/causes.h has the words, and the next step. */
typedef enum {
    CAUSE_NONE,
    CAUSE_NO_RESULTS,
    /* Of the methods. */
    CAUSE_RUN_LIMIT,
    CAUSE_SMALL_SAMPLE,
    CAUSE_MISSED_REGION,
    CAUSE_SEARCH_STALLED,
    CAUSE_NO_CROSSING,
    CAUSE_NOT_SMOOTH,
    CAUSE_DISCRETE_INPUT,
    /* Of a surrogate. */
    CAUSE_POOR_FIT,
    CAUSE_COLLAPSE_UNSEEN,
    CAUSE_BLIND_SPOT,
    CAUSE_UNRUN_VALUE,
    CAUSE_ON_THRESHOLD,
    /* Of the adaptive design. */
    CAUSE_FEW_RUNS,
    CAUSE_FAR_FROM_RUNS,
    CAUSE_WIDE,
    CAUSE_NOT_REACHED,
    CAUSE_NO_FAILURE_FOUND,
    CAUSE_UNEXPLORED,
    CAUSE_MANY_MODES,
    CAUSE_ROUNDED,
    CAUSE_JUMP,
    CAUSE_NOISE,
    CAUSE_MISPREDICTED,
    CAUSE_CONSTANT,
    CAUSE_NEW_REGION,
    CAUSE_ERRATIC,
    CAUSE_COUNT
} estimate_cause;

typedef enum {
    TARGET_NONE,
    TARGET_MET,
    TARGET_MISSED,
    TARGET_UNDECIDED
} target_verdict;

typedef struct {
    size_t event; /* in the study's events */
    result_source source;
    estimator estimator;
    /* runs and failed_runs are those of the original model, FORM's included: on a surrogate, its
     * design's. The verdict is the method's own opinion; readers get `status`. */
    tr_estimate estimate;
    uint64_t evaluations; /* of the source, whichever it is */
    uint64_t undefined; /* those of a surrogate's evaluations at which a limit state had no value */
    /* For FORM, SORM and the adaptive design: how far from the origin of standard space the nearest
     * failure lies that the method knows of. */
    double nearest_failure;
    failure_sample failures; /* owned by the results; empty for FORM and SORM */
    double *design_point;    /* FORM's, where the method began with it: inputs.dimension; owned */
    bool is_far_from_runs;   /* in a sweep or a search: too few runs are near its design */
    /* The judge sets these three, and keeps a cause that the method gave. */
    estimate_status status;
    estimate_evidence evidence;
    estimate_cause cause;
} reliability_row;

/* The tables' words. */
const char *source_name(source_kind kind);
const char *estimator_name(estimator method);
const char *status_name(estimate_status status);
const char *evidence_name(estimate_evidence evidence);
const char *verdict_name(target_verdict verdict); /* empty for TARGET_NONE */

bool source_equal(result_source a, result_source b);
/* FORM or SORM. */
bool estimator_is_approximation(estimator method);
/* Whether the figure comes from a surrogate, and leaves that surrogate's error out. */
bool estimate_trusts_surrogate(const reliability_row *row);
/* Whether the method did all that it was asked, even if that gave only a bound. */
bool estimate_is_finished(const tr_estimate *estimate);
bool estimate_has_interval(const tr_estimate *estimate);
/* How far the further end of the interval of beta lies from beta, over the size of beta or 1. */
double estimate_halfwidth(const tr_estimate *estimate);
/* The factor by which `high` lies above `low`, between the near ends of their intervals. One with
 * no interval counts as its probability. Up to 1, they overlap. */
double estimate_gap(const tr_estimate *low, const tr_estimate *high);

#endif
