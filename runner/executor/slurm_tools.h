/* Slurm's own commands. A job array is known by its name, which exists before its number does.
 * `cluster` is as for --clusters, or NULL. */
#ifndef RUNNER_EXECUTOR_SLURM_TOOLS_H
#define RUNNER_EXECUTOR_SLURM_TOOLS_H

#include "executor/executor.h"

#define SLURM_SCRIPT "task.sh"

/* Where sbatch will send jobs with these options. The caller frees it. */
char *slurm_chosen_cluster(char *const *options);
/* The most tasks that one array may have. */
size_t slurm_array_limit(const char *cluster);

typedef enum {
    SUBMIT_ACCEPTED,
    SUBMIT_REFUSED,
    SUBMIT_UNANSWERED /* sbatch gave up on the controller, which may take the array all the same */
} submit_outcome;

/* Submits SLURM_SCRIPT in the workspace's folder `name`, where the logs go too. Sets the error
 * unless it is accepted, and *cluster if sbatch names one, which the caller frees. */
submit_outcome slurm_submit(const executor_settings *settings, const slurm_settings *slurm,
                            const char *name, size_t tasks, char **cluster, GError **error);

/* The set of slurm_task_key of the tasks that wait or run. `names` are joined by commas. */
GHashTable *slurm_list_tasks(const char *names, const char *cluster, GError **error);
char *slurm_task_key(const char *name, size_t task);

bool slurm_cancel(const char *name, const char *cluster, GError **error);

#endif
