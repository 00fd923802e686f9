/* What a task does on its node, where it needs a shell and coreutils, but not tailrank. It tells of
 * each job through files in the job's folder. */
#ifndef RUNNER_EXECUTOR_SLURM_TASK_H
#define RUNNER_EXECUTOR_SLURM_TASK_H

#include "executor/slurm_ledger.h"

/* Writes the script of an array into its folder, and each job's command into the job's. `entries`
 * are of queued_job, by rising task. */
bool slurm_task_write(const study_spec *study, const char *folder, const GPtrArray *entries,
                      GError **error);

/* Whether the job has ended on its node. If so, fills in how. */
bool slurm_task_collect(const study_spec *study, solver_job *job);
/* Fills in the end of a job whose task has gone without ending it. */
void slurm_task_mourn(const char *workspace, const queued_job *entry);

#endif
