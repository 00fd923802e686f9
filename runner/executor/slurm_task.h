/* What a task does on its node, where it needs a shell and coreutils, but not tailrank. It tells of
 * each job through files in the job's folder. */
#ifndef RUNNER_EXECUTOR_SLURM_TASK_H
#define RUNNER_EXECUTOR_SLURM_TASK_H

#include "executor/executor.h"

/* Writes the script of an array into its folder, and each job's command into the job's. The jobs
 * come by rising task. */
bool slurm_task_write(const executor_settings *settings, const char *folder, const GPtrArray *jobs,
                      GError **error);

/* Whether the job has ended on its node. If so, fills in how. */
bool slurm_task_collect(solver_job *job, double timeout);
/* Fills in the end of a job whose task has gone without ending it: lost, or withdrawn if it never
 * started. */
void slurm_task_mark_gone(solver_job *job);
/* Whether a Unix time lies between the submission and the end of a job that has ended. */
bool slurm_task_spans(const solver_job *job, double time);

#endif
