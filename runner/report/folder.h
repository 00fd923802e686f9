/* The results folder, which remembers the tables and plots that the program put there. */
#ifndef RUNNER_REPORT_FOLDER_H
#define RUNNER_REPORT_FOLDER_H

#include <glib.h>
#include <stdbool.h>

typedef struct {
    char *path;
    GHashTable *earlier, *written; /* sets of paths such as tables/moments.csv */
} results_folder;

/* The folder that -o gave or, for NULL, the study's own. The caller frees it. */
char *results_folder_path(const char *given, const char *study_name);

results_folder *results_folder_open(const char *path, GError **error);
void results_folder_free(results_folder *folder);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(results_folder, results_folder_free)

/* Before a study starts: unless the folder's report, tables and plots are of this very version of
 * it, moves them to a folder of their own. Should the study not finish, none passes for its result.
 * `version` is any one line that changes with the study. */
bool results_folder_set_aside(const char *path, const char *version, GError **error);
/* If it stops short: says where they are. */
void results_folder_note_earlier(const char *path);
/* Once it has finished: records its version, and removes what was set aside. */
bool results_folder_confirm(const char *path, const char *version, GError **error);

/* Replaces PART/NAME.EXTENSION atomically. The part is tables, plots, surrogates or ".". */
bool results_folder_put(results_folder *folder, const char *part, const char *name,
                        const char *extension, const GString *contents, GError **error);
/* Removes the tables and plots that earlier runs wrote and this one did not. */
bool results_folder_sweep(results_folder *folder, GError **error);

#endif
