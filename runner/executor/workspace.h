/* The folder that holds the runs' own folders. Their names are never used twice, so a solver that
 * outlives its runner can spoil nothing. */
#ifndef RUNNER_EXECUTOR_WORKSPACE_H
#define RUNNER_EXECUTOR_WORKSPACE_H

#include "executor/job.h"
#include "store/store.h"

#define WORKSPACE_NAME "runs"

/* In the results folder, or without one in a temporary folder. Made when first needed. The caller
 * frees the path. */
char *workspace_path(const char *results, bool shared_with_cluster);
bool workspace_add(const char *workspace, solver_job *job, uint64_t number, GError **error);

/* Removes the folders of runs that were cut short, of which the store knows nothing. */
bool workspace_sweep(const char *workspace, const run_store *store, GError **error);

/* A run that met a full disk may have written half a number, and says nothing of the model. */
bool workspace_check_room(const solver_job *job, GError **error);

#endif
