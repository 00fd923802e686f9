#include "executor/workspace.h"

#include "base/fault.h"
#include "base/files.h"

#include <errno.h>
#include <inttypes.h>
#include <signal.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

enum {
    SHELL_SIGNAL_BASE = 128 /* what a shell adds to the signal that ended its child */
};

char *workspace_path(const char *results, bool shared_with_cluster) {
    g_autofree char *unique = g_strdup_printf("tailrank-%08x%08x", g_random_int(), g_random_int());
    g_autofree char *path =
        results ? g_build_filename(results, WORKSPACE_NAME, NULL)
                : g_build_filename(shared_with_cluster ? "." : g_get_tmp_dir(), unique, NULL);
    /* Not g_canonicalize_filename, which takes link/.. for the link's own folder. */
    g_autofree char *here = g_get_current_dir();
    return g_path_is_absolute(path) ? g_steal_pointer(&path) : g_build_filename(here, path, NULL);
}

bool workspace_add(const char *workspace, solver_job *job, uint64_t number, GError **error) {
    g_autofree char *folder =
        g_strdup_printf("%s/run-%06" PRIu64 "-%08x", workspace, number, g_random_int());
    if (mkdir(folder, ACCESSPERMS) != 0 && (errno != ENOENT || mkdir(workspace, ACCESSPERMS) != 0 ||
                                            mkdir(folder, ACCESSPERMS) != 0)) {
        return fault_from_errno(error, "make the folder", folder);
    }
    job->folder = g_steal_pointer(&folder);
    return true;
}

bool workspace_sweep(const char *workspace, const run_store *store, GError **error) {
    g_autoptr(GDir) folders = g_dir_open(workspace, 0, NULL);
    if (!folders) {
        return true;
    }
    g_autoptr(GHashTable) known = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_autoptr(sqlite3_stmt) row =
        database_prepare(store_database(store),
                         "SELECT folder FROM runs WHERE folder NOT NULL UNION SELECT folder FROM "
                         "queued UNION SELECT submission FROM queued",
                         0, NULL, error);
    while (row && database_next(row, error)) {
        g_hash_table_add(known, g_strdup(database_text(row, 0)));
    }
    for (const char *name; !*error && (name = g_dir_read_name(folders));) {
        if (!g_hash_table_contains(known, name) &&
            g_regex_match_simple("^(run-\\d{6,}-|tailrank-[0-9a-f]{8})[0-9a-f]{8}\\z", name,
                                 G_REGEX_RAW, 0)) {
            g_autofree char *path = g_build_filename(workspace, name, NULL);
            files_remove_tree(path);
        }
    }
    return !*error;
}

bool workspace_check_room(const solver_job *job, GError **error) {
    struct statvfs disk;
    if (job->status == (job->end == JOB_SIGNALLED ? 0 : SHELL_SIGNAL_BASE) + SIGXFSZ) {
        errno = EFBIG;
    } else if (statvfs(job->folder, &disk) == 0 &&
               ((disk.f_blocks > 0 && (geteuid() == 0 ? disk.f_bfree : disk.f_bavail) == 0) ||
                (disk.f_files > 0 && disk.f_ffree == 0))) {
        errno = ENOSPC;
    } else {
        return true;
    }
    return fault_from_errno(error, "finish the run in", job->folder);
}
