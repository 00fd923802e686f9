/* The folder that holds the jobs' own folders. Their names are never used twice, so a solver that
 * outlives its runner can spoil nothing. The caller frees the paths. */
#ifndef RUNNER_EXECUTOR_WORKSPACE_H
#define RUNNER_EXECUTOR_WORKSPACE_H

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

#define WORKSPACE_NAME "runs"

/* In the results folder, or without one in a temporary folder. Made when first needed. */
char *workspace_path(const char *results, bool shared_with_cluster);
/* Makes a job's folder. */
char *workspace_add(const char *workspace, uint64_t number, GError **error);
/* A name for a folder that serves several jobs, or none. */
char *workspace_unique_name(void);

/* Removes what was left by jobs that were cut short: our folders whose names are not in the set. */
void workspace_sweep(const char *workspace, GHashTable *needed);

#endif
