/* The store's list of jobs that are on the cluster. A job is entered before it is submitted, and
 * leaves in the transaction that stores its runs, so a runner may die at any moment between. */
#ifndef RUNNER_EXECUTOR_SLURM_LEDGER_H
#define RUNNER_EXECUTOR_SLURM_LEDGER_H

#include "executor/job.h"
#include "store/store.h"

typedef struct {
    solver_job *job;
    char *submission; /* the name of its job array, and of that array's folder */
    size_t task;      /* its index there */
    bool inherited;   /* from an earlier runner */
    double missed;    /* when it was first missed in the queue, or 0 */
} queued_job;

void queued_job_free(queued_job *entry);

/* `entries` are of queued_job. */
bool ledger_add(run_store *store, size_t width, const GPtrArray *entries, GError **error);
/* By the name of the job's folder. */
bool ledger_remove(run_store *store, const char *folder, GError **error);
/* Adds this model's jobs to `own`, and those of other models, without points, to `foreign`. */
bool ledger_load(run_store *store, size_t width, const char *workspace, GPtrArray *own,
                 GPtrArray *foreign, GError **error);

#endif
