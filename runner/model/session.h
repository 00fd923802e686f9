/* What the parts of the simulator share. A request passes through them in this order: recall.c
 * finds what is stored, dispatch.c runs the rest, and settle.c deals with each job that ends.
 * Every `error` here must be given. */
#ifndef RUNNER_MODEL_SESSION_H
#define RUNNER_MODEL_SESSION_H

#include "model/batch_size.h"
#include "model/executor.h"
#include "model/recipe.h"
#include "model/simulator.h"

struct simulator {
    const study *plan;
    simulator_options options;
    int lock; /* a descriptor, or -1 */
    extractor *reader;
    char *fingerprint;
    run_store *store;
    run_counts counts;

    /* For a command alone. */
    recipe *how;
    char *workspace;
    executor *executor;
    batch_size batch;
    uint64_t last_number; /* of a job */
    bool has_succeeded;
    unsigned failures_before_success;
    bool told_of_failure, told_of_outputs;
    finding *findings; /* output_count: of the last single run */
    double last_seconds;
};

/* A request under way. */
typedef struct {
    simulator *model;
    const run_request *request;
    size_t count;
    const double *x;
    double *y;
    size_t settled;  /* points that have their result */
    GArray *missing; /* of size_t: the points to run */
    GQueue again;    /* of job: second tries, and the parts of failed batches */
    GQueue spent;    /* of job: settled, with folders that are no longer needed */
    char *failure;   /* the report of the first failed run */
    bool stops;      /* start nothing more */
} errand;

/* The whole request, for a formula model. */
bool run_formulas(errand *task, GError **error);

/* Fills in what is stored, and takes it off `missing`. */
bool recall_stored(errand *task, GError **error);
/* Runs what is missing, and sees through what is in flight. */
bool dispatch_missing(errand *task, GError **error);
/* Reads, stores and hands over the results of a job, or has it tried again. Takes the job. */
bool settle_job(errand *task, job *work, GError **error);

/* Whether a failed run gives NaN, rather than ending the study. */
bool errand_tolerates_failure(const errand *task);
/* point: inputs.model_count. */
void errand_get_point(const errand *task, size_t slot, double *point);
/* NULL outputs for a failed run. */
void errand_deliver(errand *task, size_t slot, const double *outputs);
/* Reports a failed run, and decides whether the study goes on. */
void errand_fail(errand *task, const job *work, size_t point, run_status status, const char *cause);
void errand_show_progress(const errand *task);

#endif
