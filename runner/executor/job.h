/* One call of the model's command, in a folder of its own: one run, or a batch of them. */
#ifndef RUNNER_EXECUTOR_JOB_H
#define RUNNER_EXECUTOR_JOB_H

#include <glib.h>
#include <stdbool.h>

/* The command's standard streams are files, so that no flood can block it or fill memory. */
#define JOB_STDIN "tailrank.in"
#define JOB_STDOUT "tailrank.out"
#define JOB_STDERR "tailrank.err"

typedef enum {
    JOB_EXITED,
    JOB_SIGNALLED,
    JOB_TIMED_OUT,
    JOB_LOST,     /* its task left the cluster's queue without a result */
    JOB_WITHDRAWN /* an earlier runner's, which never started */
} job_end;

typedef struct {
    size_t count;
    double *points; /* count x inputs.model_count: point after point */
    size_t *slots;  /* count: where the results go in the request; NULL for an earlier runner's */
    char *purpose;
    unsigned attempt; /* from 0 */
    char *folder;     /* absolute; NULL until it is prepared */
    char *command;

    job_end end;
    int status; /* the exit status or the signal */
    double seconds;
    char *remark; /* what the cluster said of a lost task, or NULL */
} solver_job;

/* The caller fills in the points, and the slots or NULL. */
solver_job *job_new(size_t count, size_t width, const char *purpose);
/* Some of a job's points, as a new job. */
solver_job *job_part(const solver_job *whole, size_t width, size_t first, size_t count);
void job_free(solver_job *job);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(solver_job, job_free)

/* A file in the job's folder. The caller frees it. */
char *job_path(const solver_job *job, const char *name);
/* Removes the job's folder too. */
void job_discard(solver_job *job);

#endif
