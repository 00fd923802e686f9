/* The results folder, which remembers the tables and plots that the program put there. */
#ifndef RUNNER_REPORT_FOLDER_H
#define RUNNER_REPORT_FOLDER_H

#include <glib.h>
#include <stdbool.h>

typedef struct {
    char *path;
    GHashTable *earlier, *written; /* sets of paths such as tables/moments.csv */
} results_folder;

results_folder *results_folder_open(const char *path, GError **error);
void results_folder_free(results_folder *folder);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(results_folder, results_folder_free)

/* Replaces PART/NAME.EXTENSION atomically. The part is tables, plots, surrogates or ".". */
bool results_folder_put(results_folder *folder, const char *part, const char *name,
                        const char *extension, const GString *contents, GError **error);
/* Removes the tables and plots that earlier runs wrote and this one did not. */
bool results_folder_sweep(results_folder *folder, GError **error);

#endif
