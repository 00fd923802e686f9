#include "executor/workspace.h"

#include "base/fault.h"
#include "base/files.h"

#include <errno.h>
#include <inttypes.h>
#include <sys/stat.h>

char *workspace_unique_name(void) {
    return g_strdup_printf("tailrank-%08x%08x", g_random_int(), g_random_int());
}

char *workspace_path(const char *results, bool shared_with_cluster) {
    g_autofree char *unique = workspace_unique_name();
    g_autofree char *path =
        results ? g_build_filename(results, WORKSPACE_NAME, NULL)
                : g_build_filename(shared_with_cluster ? "." : g_get_tmp_dir(), unique, NULL);
    /* Not g_canonicalize_filename, which takes link/.. for the link's own folder. */
    g_autofree char *here = g_get_current_dir();
    return g_path_is_absolute(path) ? g_steal_pointer(&path) : g_build_filename(here, path, NULL);
}

char *workspace_add(const char *workspace, uint64_t number, GError **error) {
    g_autofree char *folder =
        g_strdup_printf("%s/run-%06" PRIu64 "-%08x", workspace, number, g_random_int());
    if (mkdir(folder, ACCESSPERMS) != 0 && (errno != ENOENT || mkdir(workspace, ACCESSPERMS) != 0 ||
                                            mkdir(folder, ACCESSPERMS) != 0)) {
        fault_from_errno(error, "make the folder", folder);
        return NULL;
    }
    return g_steal_pointer(&folder);
}

void workspace_sweep(const char *workspace, GHashTable *needed) {
    g_autoptr(GDir) folders = g_dir_open(workspace, 0, NULL);
    for (const char *name; folders && (name = g_dir_read_name(folders));) {
        if (!g_hash_table_contains(needed, name) &&
            g_regex_match_simple("^(run-\\d{6,}-|tailrank-[0-9a-f]{8})[0-9a-f]{8}\\z", name,
                                 G_REGEX_RAW, 0)) {
            g_autofree char *path = g_build_filename(workspace, name, NULL);
            files_remove_tree(path);
        }
    }
}
