/* One call of a shell command, in a folder of its own. */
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
    JOB_LOST,      /* it started, and then its task on the cluster or its supervisor was gone */
    JOB_WITHDRAWN, /* it never started, or was ended on request: it says nothing of the command */
    JOB_LEFT       /* it goes on, on the cluster */
} job_end;

/* What was seen of the disk while a job ran. Starts as zeros; times are Unix times. */
typedef struct {
    double seen;                  /* when it was last looked at */
    double free_bytes;            /* then */
    double full_from, full_until; /* it was not seen full outside these; 0 if it never was */
    bool was_tight;               /* nearly full, at some look */
} disk_watch;

typedef struct {
    char *folder; /* absolute */
    char *command;
    bool is_urgent; /* it waits behind no other job in a cluster's task */

    /* On a cluster, once it is about to be submitted. */
    char *submission; /* the name of its job array, and of that array's folder */
    size_t task;      /* its index there */
    char *cluster;    /* as for --clusters; NULL for the usual one */

    job_end end;
    int status; /* the exit status or the signal */
    double seconds;
    char *remark; /* what is known of why it was lost or withdrawn, or NULL */
    disk_watch disk;
} solver_job;

/* Frees its texts. */
void job_clear(solver_job *job);

/* A file in the job's folder. The caller frees it. */
char *job_path(const solver_job *job, const char *name);
/* The end of one of its files as UTF-8, with nothing in it that a terminal would obey. NULL if
 * there is none. The caller frees it. */
char *job_file_tail(const solver_job *job, const char *name);

#endif
