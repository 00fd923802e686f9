#include "report/folder.h"

#include "analysis/adaptive/version_1.h"
#include "base/console.h"
#include "base/fault.h"
#include "base/files.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

/* Lists the tables and plots that are the program's own, one a line. */
static const char INVENTORY[] = ".written";
/* Holds the version of the study that they are of. */
static const char STAMP[] = ".study";

static bool may_be_swept(const char *file) {
    return (g_str_has_prefix(file, "tables/") || g_str_has_prefix(file, "plots/")) &&
           strchr(file, '/') == strrchr(file, '/');
}

static void read_inventory(results_folder *folder) {
    g_autofree char *path = g_build_filename(folder->path, INVENTORY, NULL);
    g_autofree char *text = NULL;
    if (!g_file_get_contents(path, &text, NULL, NULL)) {
        return;
    }
    g_auto(GStrv) lines = g_strsplit(text, "\n", -1);
    for (char **line = lines; *line; line++) {
        if (may_be_swept(*line)) {
            g_hash_table_add(folder->earlier, g_strdup(*line));
        }
    }
}

char *results_folder_path(const char *given, const char *study_name) {
    g_autofree char *name = files_safe_name(study_name);
    return given ? g_strdup(given) : g_build_filename("output", name, NULL);
}

results_folder *results_folder_open(const char *path, GError **error) {
    static const char *const PARTS[] = {"tables", "plots", "surrogates"};
    for (size_t i = 0; i < G_N_ELEMENTS(PARTS); i++) {
        g_autofree char *part = g_build_filename(path, PARTS[i], NULL);
        if (!files_make_folder(part, error)) {
            return NULL;
        }
    }
    results_folder *folder = g_new(results_folder, 1);
    folder->path = g_strdup(path);
    folder->earlier = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    folder->written = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    read_inventory(folder);
    return folder;
}

void results_folder_free(results_folder *folder) {
    g_hash_table_unref(folder->earlier);
    g_hash_table_unref(folder->written);
    g_free(folder->path);
    g_free(folder);
}

/* Before the file is written, so that a killed run leaves none unlisted. */
static bool add_to_inventory(results_folder *folder, const char *file, GError **error) {
    g_hash_table_add(folder->written, g_strdup(file));
    if (g_hash_table_contains(folder->earlier, file)) {
        return true;
    }
    g_autofree char *path = g_build_filename(folder->path, INVENTORY, NULL);
    FILE *inventory = fopen(path, "ae");
    if (!inventory) {
        return fault_from_errno(error, "write", path);
    }
    fprintf(inventory, "%s\n", file);
    return fclose(inventory) == 0 || fault_from_errno(error, "write", path);
}

bool results_folder_put(results_folder *folder, const char *part, const char *name,
                        const char *extension, const GString *contents, GError **error) {
    g_autofree char *file = g_strdup_printf("%s/%s.%s", part, name, extension);
    g_autofree char *path = g_build_filename(folder->path, file, NULL);
    return (!may_be_swept(file) || add_to_inventory(folder, file, error)) &&
           files_replace(path, contents, error);
}

bool results_folder_sweep(results_folder *folder, GError **error) {
    GHashTableIter files;
    gpointer file = NULL;
    g_hash_table_iter_init(&files, folder->earlier);
    while (g_hash_table_iter_next(&files, &file, NULL)) {
        g_autofree char *path = g_build_filename(folder->path, file, NULL);
        if (!g_hash_table_contains(folder->written, file) && unlink(path) != 0 && errno != ENOENT &&
            errno != EISDIR) {
            return fault_from_errno(error, "remove", path);
        }
    }
    g_autoptr(GString) inventory = g_string_new(NULL);
    g_hash_table_iter_init(&files, folder->written);
    while (g_hash_table_iter_next(&files, &file, NULL)) {
        g_string_append_printf(inventory, "%s\n", (const char *)file);
    }
    g_autofree char *path = g_build_filename(folder->path, INVENTORY, NULL);
    return files_replace(path, inventory, error);
}

/* The program's files in a folder, with the inventory last. The caller frees them. */
static GPtrArray *list_own_files(const char *path) {
    g_autofree char *copy = g_strdup(path);
    g_autoptr(GHashTable) listed = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    read_inventory(&(results_folder){.path = copy, .earlier = listed});
    GPtrArray *files = g_ptr_array_new_with_free_func(g_free);
    g_ptr_array_add(files, g_strdup("report.html"));
    g_ptr_array_add(files, g_strdup("timings.csv"));
    GHashTableIter each;
    gpointer file = NULL;
    g_hash_table_iter_init(&each, listed);
    while (g_hash_table_iter_next(&each, &file, NULL)) {
        g_ptr_array_add(files, g_strdup(file));
    }
    g_ptr_array_add(files, g_strdup(INVENTORY));
    return files;
}

static void remove_earlier(const char *earlier) {
    g_autoptr(GPtrArray) files = list_own_files(earlier);
    g_ptr_array_add(files, g_strdup("tables"));
    g_ptr_array_add(files, g_strdup("plots"));
    for (guint i = 0; i < files->len; i++) {
        g_autofree char *file = g_build_filename(earlier, files->pdata[i], NULL);
        remove(file);
    }
    rmdir(earlier);
}

bool results_folder_set_aside(const char *path, const char *version, GError **error) {
    g_autofree char *stamp = g_build_filename(path, STAMP, NULL);
    g_autofree char *inventory = g_build_filename(path, INVENTORY, NULL);
    g_autofree char *stamped = NULL;
    g_file_get_contents(stamp, &stamped, NULL, NULL);
    if (!g_file_test(inventory, G_FILE_TEST_EXISTS) || g_strcmp0(stamped, version) == 0) {
        return true;
    }
    unlink(stamp);
    g_autofree char *earlier = g_build_filename(path, EARLIER_RESULTS, NULL);
    g_autoptr(GPtrArray) files = list_own_files(path);
    for (guint i = 0; i < files->len; i++) {
        g_autofree char *from = g_build_filename(path, files->pdata[i], NULL);
        g_autofree char *to = g_build_filename(earlier, files->pdata[i], NULL);
        g_autofree char *part = g_path_get_dirname(to);
        if (!g_file_test(from, G_FILE_TEST_IS_REGULAR)) {
            continue;
        }
        if (!files_make_folder(part, error)) {
            return false;
        }
        if (rename(from, to) != 0) {
            return fault_from_errno(error, "move", from);
        }
    }
    return true;
}

void results_folder_note_earlier(const char *path) {
    g_autofree char *report = g_build_filename(path, EARLIER_RESULTS, "report.html", NULL);
    if (g_file_test(report, G_FILE_TEST_EXISTS)) {
        console_note("The report of the study as it was before is now %s.", report);
    }
}

bool results_folder_confirm(const char *path, const char *version, GError **error) {
    g_autofree char *earlier = g_build_filename(path, EARLIER_RESULTS, NULL);
    g_autofree char *inventory = g_build_filename(earlier, INVENTORY, NULL);
    if (g_file_test(inventory, G_FILE_TEST_EXISTS)) {
        remove_earlier(earlier);
    }
    g_autofree char *stamp = g_build_filename(path, STAMP, NULL);
    g_autoptr(GString) text = g_string_new(version);
    return files_replace(stamp, text, error);
}
