/* The files and folders that a study hands to its runs. */
#ifndef RUNNER_BASE_TREE_H
#define RUNNER_BASE_TREE_H

#include <glib.h>
#include <stdbool.h>
#include <sys/stat.h>

typedef struct {
    char *source;
    char *target; /* in the run's folder */
    struct stat status;
} tree_entry;

/* An array of tree_entry. */
GPtrArray *tree_new(void);
/* Adds a file, or a folder and then all in it by name. Follows links, so that no run can write
 * through one. Leaves out results folders, and what Git and Python keep for themselves. */
bool tree_add(GPtrArray *tree, const char *source, const char *target, GError **error);
bool tree_copy(const GPtrArray *tree, const char *folder, GError **error);

/* Writes a new file, and the folders above it if need be. */
bool tree_write_file(const char *path, const GString *contents, mode_t mode, GError **error);

#endif
