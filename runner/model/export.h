/* The stored runs as CSV. */
#ifndef RUNNER_MODEL_EXPORT_H
#define RUNNER_MODEL_EXPORT_H

#include <glib.h>
#include <stdbool.h>

/* Prints every run of the store at `path` on standard output. `error` must be given. */
bool export_runs(const char *path, GError **error);

#endif
