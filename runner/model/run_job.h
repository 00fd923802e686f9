/* A job with the points that it is for: one run, or a batch of them. */
#ifndef RUNNER_MODEL_RUN_JOB_H
#define RUNNER_MODEL_RUN_JOB_H

#include "executor/job.h"

#include <stdint.h>

typedef struct open_request open_request;

typedef struct {
    solver_job call;             /* first, so that what an executor hands back is this */
    open_request *request;       /* NULL for an earlier runner's */
    int64_t model;               /* in the store */
    const char *purpose, *payer; /* interned by GLib */
    size_t count, width;
    double *points;      /* count x width: point after point */
    uint64_t *positions; /* count */

    unsigned attempt;      /* from 0 */
    double not_before;     /* by clock_now() */
    bool is_last_try;      /* whatever `retries` says */
    bool was_doubted;      /* an earlier try looked cut off */
    unsigned withdrawals;  /* in a row, with no other job ending meanwhile */
    uint64_t ended_before; /* jobs, when this one started */
} run_job;

/* The caller fills in the points and positions. */
run_job *run_job_new(size_t count, size_t width);
/* Some of a job's points, as a new job. */
run_job *run_job_part(const run_job *whole, size_t first, size_t count);
void run_job_free(run_job *job);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(run_job, run_job_free)
/* Removes the job's folder too. */
void run_job_discard(run_job *job);

#endif
