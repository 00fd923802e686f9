#include "executor/slurm_ledger.h"

void queued_job_free(queued_job *entry) {
    g_clear_pointer(&entry->job, job_free);
    g_free(entry->submission);
    g_free(entry);
}

static bool add_entry(const run_store *store, size_t width, const queued_job *entry,
                      GError **error) {
    const solver_job *job = entry->job;
    g_autofree char *folder = g_path_get_basename(job->folder);
    const char *const texts[] = {folder, entry->submission, job->purpose};
    g_autoptr(sqlite3_stmt) insert =
        database_prepare(store_database(store),
                         "INSERT INTO queued (folder, submission, purpose, model, task, attempt, "
                         "inputs) VALUES (?, ?, ?, ?, ?, ?, ?)",
                         G_N_ELEMENTS(texts), texts, error);
    if (insert) {
        int at = G_N_ELEMENTS(texts) + 1;
        sqlite3_bind_int64(insert, at++, store_model(store));
        sqlite3_bind_int64(insert, at++, (int64_t)entry->task);
        sqlite3_bind_int64(insert, at++, job->attempt);
        database_bind_numbers(insert, at, job->points, job->count * width);
        database_next(insert, error);
    }
    return !*error;
}

bool ledger_add(run_store *store, size_t width, const GPtrArray *entries, GError **error) {
    bool added = store_begin(store, 0, error);
    for (guint i = 0; added && i < entries->len; i++) {
        added = add_entry(store, width, entries->pdata[i], error);
    }
    return store_end(store, added, error);
}

bool ledger_remove(run_store *store, const char *folder, GError **error) {
    return database_ask(store_database(store), "DELETE FROM queued WHERE folder = ?", 1, &folder,
                        NULL, error);
}

bool ledger_load(run_store *store, size_t width, const char *workspace, GPtrArray *own,
                 GPtrArray *foreign, GError **error) {
    g_autoptr(sqlite3_stmt) row =
        database_prepare(store_database(store),
                         "SELECT folder, submission, purpose, model, task, attempt, inputs FROM "
                         "queued WHERE folder GLOB 'run-*' AND folder || submission NOT GLOB '*/*' "
                         "AND submission GLOB 'tailrank-*' ORDER BY rowid",
                         0, NULL, error);
    while (row && database_next(row, error)) {
        const size_t count = (size_t)sqlite3_column_bytes(row, 6) / sizeof(double) / width;
        solver_job *job = job_new(count, width, database_text(row, 2));
        job->folder = g_build_filename(workspace, database_text(row, 0), NULL);
        job->attempt = (unsigned)sqlite3_column_int(row, 5);
        const bool is_own = sqlite3_column_int64(row, 3) == store_model(store) && count > 0 &&
                            database_numbers(row, 6, job->points, count * width);
        const queued_job entry = {.job = job,
                                  .submission = g_strdup(database_text(row, 1)),
                                  .task = (size_t)sqlite3_column_int64(row, 4),
                                  .inherited = true};
        g_ptr_array_add(is_own ? own : foreign, g_memdup2(&entry, sizeof entry));
    }
    return !*error;
}
