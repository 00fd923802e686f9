/* Slurm's own commands. A job array is known by its name, which exists before its number does. */
#ifndef RUNNER_EXECUTOR_SLURM_TOOLS_H
#define RUNNER_EXECUTOR_SLURM_TOOLS_H

#include "study/study.h"

/* The most tasks that one array may have on this cluster. */
size_t slurm_array_limit(void);

/* Submits `folder`/SLURM_SCRIPT, whose logs go to that folder too. */
#define SLURM_SCRIPT "task.sh"
bool slurm_submit(const study_spec *study, const char *name, const char *folder, size_t tasks,
                  GError **error);

/* The set of slurm_task_key of the tasks that wait or run. `names` are joined by commas. */
GHashTable *slurm_list_tasks(const char *names, GError **error);
char *slurm_task_key(const char *name, size_t task);

bool slurm_cancel(const char *name, GError **error);

#endif
