/* Where jobs run: on this machine, or on a cluster. Every `error` here must be given. */
#ifndef RUNNER_EXECUTOR_EXECUTOR_H
#define RUNNER_EXECUTOR_EXECUTOR_H

#include "executor/job.h"
#include "store/store.h"

typedef struct executor executor;

/* The first member of each kind of executor. It owns the jobs in flight. */
struct executor {
    size_t capacity, in_flight;
    /* Takes a prepared job, even if it fails. It may hold it back until the next `wait`. */
    bool (*start)(executor *self, solver_job *job, GError **error);
    /* Waits a moment at most, and hands over the jobs that have ended. */
    bool (*wait)(executor *self, GQueue *ended, GError **error);
    /* Ends the jobs in flight after an interrupt or a fault. */
    void (*abandon)(executor *self, bool interrupted);
    void (*free)(executor *self);
};

executor *local_executor_new(const study_spec *study, size_t jobs);

/* `runs` holds the jobs' folders. The jobs that an earlier runner left are in flight at once. */
executor *slurm_executor_new(const study_spec *study, run_store *store, const char *runs,
                             GError **error);

#endif
