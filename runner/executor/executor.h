/* Where jobs run: on this machine, or on a cluster. An executor borrows each job from `start` until
 * it hands it back, with its end filled in. Every `error` here must be given. */
#ifndef RUNNER_EXECUTOR_EXECUTOR_H
#define RUNNER_EXECUTOR_EXECUTOR_H

#include "executor/job.h"

typedef struct executor executor;

/* The first member of each kind of executor. */
struct executor {
    size_t capacity, in_flight;
    /* It may hold the job back until the next `wait`. If it fails, the job is not in flight. */
    bool (*start)(executor *self, solver_job *job, GError **error);
    /* Hands back the jobs that have ended; with `lingers`, after waiting a moment for some. */
    bool (*wait)(executor *self, bool lingers, GQueue *ended, GError **error);
    /* Hands back every job, as JOB_WITHDRAWN. Without `cancels`, those on a cluster are JOB_LEFT.
     */
    void (*abandon)(executor *self, bool cancels, GQueue *ended);
    void (*free)(executor *self); /* after `abandon` */
};

/* All that these point to is borrowed. */
typedef struct {
    char **environment;
    double timeout;   /* seconds, not counting pauses; 0 for none */
    bool reads_input; /* from JOB_STDIN */
    size_t at_once;   /* the most jobs that may run; on a cluster, 0 for any number */
} executor_settings;

executor *local_executor_new(const executor_settings *settings);

typedef struct {
    const char *workspace; /* holds the jobs' folders */
    char *const *options;  /* for sbatch; ends with NULL */
    size_t cores;          /* for each task; 0 if not asked for */
    size_t jobs_per_task;
    /* Gets the jobs of an array before it is submitted, so that a runner may die at any moment and
     * the next still find them. A job may come again, with another submission or cluster. */
    bool (*record)(void *context, const GPtrArray *jobs, GError **error);
    void *context;
} slurm_settings;

/* Its `start` takes a job that has a submission as one that an earlier runner left in the queue. */
executor *slurm_executor_new(const executor_settings *settings, const slurm_settings *slurm);

#endif
