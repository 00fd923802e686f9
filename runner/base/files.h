/* Writing files so that a crash or a full disk never leaves half of one. */
#ifndef RUNNER_BASE_FILES_H
#define RUNNER_BASE_FILES_H

#include <glib.h>
#include <stdbool.h>

/* Every results folder has this file, which its runner locks. */
#define RESULTS_LOCK "runs.lock"

/* With its parents, if need be. */
bool files_make_folder(const char *path, GError **error);
/* Replaces the file atomically. */
bool files_replace(const char *path, const GString *contents, GError **error);
/* Removes a file, or a folder and all in it, without following links. True if it is gone. */
bool files_remove_tree(const char *path);
/* A user's name as part of a file name: no path, no leading dot or dash, not too long, and
 * different for different names. The caller frees it. */
char *files_safe_name(const char *name);

#endif
