/* What the parts of the simulator share. A request passes through them in this order: recall.c
 * finds what is stored, dispatch.c runs the rest, and settle.c deals with each job that ends.
 * Every `error` here must be given. */
#ifndef RUNNER_MODEL_SIMULATOR_INTERNAL_H
#define RUNNER_MODEL_SIMULATOR_INTERNAL_H

#include "executor/executor.h"
#include "model/batch_size.h"
#include "model/simulator.h"
#include "solver/recipe.h"

struct simulator {
    const study_spec *study;
    simulator_options options;
    int lock; /* a descriptor, or -1 */
    extractor *reader;
    char *fingerprint;
    run_store *store;
    run_counts counts;

    /* For a command alone. */
    run_recipe *recipe;
    char *workspace;
    executor *executor;
    batch_size batch;
    uint64_t last_number; /* of a job */
    bool has_succeeded;
    unsigned failures_before_success;
    bool told_of_failure, told_of_outputs;
    parsed_value *parsed_values; /* output_count: of the last single run */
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
} open_request;

/* The whole request, for a formula model. */
bool run_formulas(open_request *task, GError **error);

/* Fills in what is stored, and takes it off `missing`. */
bool lookup_stored(open_request *task, GError **error);
/* Runs what is missing, and sees through what is in flight. */
bool dispatch_missing(open_request *task, GError **error);
/* Reads, stores and hands over the results of a job, or has it tried again. Takes the job. */
bool finish_job(open_request *task, solver_job *job, GError **error);

/* Whether a failed run gives NaN, rather than ending the study. */
bool request_tolerates_failure(const open_request *task);
/* point: inputs.model_count. */
void request_get_point(const open_request *task, size_t slot, double *point);
/* NULL outputs for a failed run. */
void request_deliver(open_request *task, size_t slot, const double *outputs);
/* Reports a failed run, and decides whether the study goes on. */
void request_fail(open_request *task, const solver_job *job, size_t point, run_status status,
                  const char *cause);
void request_show_progress(const open_request *task);

#endif
