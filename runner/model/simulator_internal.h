/* What the parts of the simulator share. A request passes through them in this order: lookup.c
 * finds what is stored, and has review.c bring it up to date with the study; dispatch.c runs the
 * rest; finish_job.c deals with each job that ends; and delivery.c hands each run to its request.
 * Every `error` here must be given. */
#ifndef RUNNER_MODEL_SIMULATOR_INTERNAL_H
#define RUNNER_MODEL_SIMULATOR_INTERNAL_H

#include "executor/executor.h"
#include "model/batch_size.h"
#include "model/run_job.h"
#include "model/simulator.h"
#include "store/store.h"

typedef struct review_state review_state;

struct simulator {
    const study_spec *study;
    simulator_options options;
    int lock;         /* a descriptor, or -1 */
    bool is_recorded; /* for `tailrank status`, so the lock stays until the process ends */
    extractor *reader;
    size_t measured;   /* outputs */
    char *fingerprint; /* of the files alone */
    char *version;
    const char *collapse; /* the rule as the store has it, interned; or NULL */
    const char *payer;    /* interned */
    run_store *store;
    review_state *review;
    run_counts counts;
    GQueue requests; /* of open_request: the one that is being run, or those submitted */
    bool has_succeeded;

    /* For a command alone. */
    run_recipe *recipe;
    char *workspace;
    char **environment;
    executor *executor;
    int64_t run_to_repeat; /* stand_in.c's, before any new run is made; or 0 */
    batch_size batch;
    uint64_t last_number; /* of a job */
    uint64_t ended_jobs;
    GQueue again;    /* of run_job: further tries, and the parts of failed batches */
    GQueue spent;    /* of run_job: with folders that are no longer needed */
    GQueue unstored; /* finish_job.c's: what found no room in the store */
    int reserve;     /* a descriptor that holds room for those, or -1 */
    double first_start, last_seconds;

    /* With any of these, nothing more starts. */
    bool stops;     /* for a run without a result */
    GError *fault;  /* of any other kind */
    bool gives_up;  /* the fault makes it pointless to wait for the jobs in flight */
    bool is_edited; /* the fault is that the model has changed, so no further job counts */

    char *failure; /* the report of the first run without a result */
    unsigned failures_before_success;
    bool told_of_failure, told_of_outputs, told_of_size;
};

struct open_request {
    run_request asked;
    size_t count;
    const double *x;
    double *y;
    size_t settled;  /* points that have their run */
    GArray *missing; /* of size_t: the points to run */
    guint started;   /* how many of those have had a job */

    /* A submitted point owns its x and y, and holds its run until it is collected. */
    bool is_submitted;
    known_run held;
    output_series *held_series;
};

void request_free_submitted(const simulator *model, open_request *request);

/* The whole request, for a formula model. */
bool formulas_run(simulator *model, open_request *request, GError **error);

/* Delivers what is stored, and takes it off `missing`. */
bool lookup_stored(simulator *model, open_request *request, GError **error);

/* For a store that has opened at a stand-in (store/models.h). False if none of its runs can serve.
 */
bool stand_in_accept(simulator *model, GError **error);
/* Repeats run_to_repeat, and fails unless it gives what is stored. */
bool stand_in_test(simulator *model, GError **error);

/* Takes over the jobs that an earlier runner left on a cluster, and clears away what else it left.
 */
bool inherit_jobs(simulator *model, GError **error);
/* For slurm_settings.record, with the simulator as its context. */
bool inherit_record_jobs(void *context, const GPtrArray *jobs, GError **error);

/* Starts what it can. */
void dispatch_start(simulator *model);
/* The same, and finishes the jobs that have ended. */
void dispatch_step(simulator *model, bool lingers);
bool dispatch_is_halted(const simulator *model);
/* Runs all that is missing and sees through what is in flight, unless it is halted. Leaves no job
 * behind, and gives any fault or interrupt. */
bool dispatch_all(simulator *model, GError **error);
/* Stores what has just finished, ends the other jobs, and frees the executor. */
void dispatch_close(simulator *model);
/* Takes the error as the simulator's fault, unless there is one already. */
void dispatch_fail(simulator *model, GError *error);

/* Reads, stores and delivers the runs of a job, or has it tried again. Takes the job. */
void finish_job(simulator *model, run_job *job);
/* Takes jobs that were abandoned, or that an earlier runner left and that have been cancelled. */
void finish_abandoned(simulator *model, GQueue *jobs);
/* One more try for the runs that found no room in the store. */
void finish_unstored(simulator *model);

/* Whether a run without a result gives NaN, rather than ending the study. `request` may be NULL. */
bool delivery_tolerates(const simulator *model, const open_request *request);
/* point: inputs.model_count. */
void delivery_get_point(const simulator *model, const open_request *request, size_t slot,
                        double *point);
/* A run as the simulator's callers see it. It borrows its arguments; y: output_count. */
known_run delivery_describe(const simulator *model, const stored_run *run, const double *point,
                            double *y);
void delivery_hand_over(simulator *model, open_request *request, size_t slot, const double *point,
                        const stored_run *run);
/* Whether delivery_note_failure has any use for a report. */
bool delivery_wants_report(const simulator *model);
/* Decides whether the study goes on after a run without a result. `report` may be NULL. */
void delivery_note_failure(simulator *model, bool tolerated, run_status status, const char *report);
/* False, with FAULT_MODEL, if such runs end the study. */
bool delivery_check(simulator *model, GError **error);
void delivery_show_progress(const simulator *model);

#endif
