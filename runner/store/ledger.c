#include "store/ledger.h"

#include <string.h>

bool ledger_put(database *db, const ledger_entry *entry, size_t width, GError **error) {
    return database_ask(
        db,
        "INSERT OR REPLACE INTO queued (folder, submission, cluster, task, model, attempt, "
        "purpose, "
        "payer, inputs, positions) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
        SQL_VALUES(SQL_TEXT(entry->folder), SQL_TEXT(entry->submission), SQL_TEXT(entry->cluster),
                   SQL_INTEGER(entry->task), SQL_INTEGER(entry->model), SQL_INTEGER(entry->attempt),
                   SQL_TEXT(entry->purpose), SQL_TEXT(entry->payer),
                   SQL_NUMBERS(entry->points, entry->count * width),
                   SQL_BYTES(entry->positions, entry->count * sizeof *entry->positions)),
        NULL, error);
}

bool ledger_remove(database *db, const char *folder, GError **error) {
    return database_ask(db, "DELETE FROM queued WHERE folder = ?", SQL_VALUES(SQL_TEXT(folder)),
                        NULL, error);
}

bool ledger_load(database *db, int64_t model, size_t width,
                 void (*visit)(void *context, const ledger_entry *entry), void *context,
                 GError **error) {
    g_autoptr(sql_rows) row = database_query(
        db,
        "SELECT queued.inputs, positions, models.inputs = (SELECT inputs FROM models WHERE id = "
        "?), "
        "folder, submission, cluster, task, model, attempt, purpose, payer FROM queued JOIN models "
        "ON models.id = model WHERE folder GLOB 'run-*' AND folder || submission NOT GLOB '*/*' "
        "AND "
        "submission GLOB 'tailrank-*' ORDER BY queued.rowid",
        SQL_VALUES(SQL_INTEGER(model)), error);
    while (database_next(row, error)) {
        const size_t count = (size_t)sqlite3_column_bytes(row, 0) / sizeof(double) / width;
        g_autofree double *points = g_malloc_n(count, width * sizeof *points);
        g_autofree uint64_t *positions = g_new0(uint64_t, count);
        const bool fits =
            sqlite3_column_int(row, 2) && database_numbers(row, 0, points, count * width);
        if (fits && (size_t)sqlite3_column_bytes(row, 1) == count * sizeof *positions) {
            memcpy(positions, sqlite3_column_blob(row, 1), count * sizeof *positions);
        }
        ledger_entry entry = {.count = fits ? count : 0, .points = points, .positions = positions};
        int at = 3;
        entry.folder = database_text(row, at++);
        entry.submission = database_text(row, at++);
        entry.cluster = database_text(row, at++);
        entry.task = (size_t)sqlite3_column_int64(row, at++);
        entry.model = sqlite3_column_int64(row, at++);
        entry.attempt = (unsigned)sqlite3_column_int(row, at++);
        entry.purpose = database_text(row, at++);
        entry.payer = database_text(row, at);
        visit(context, &entry);
    }
    return !*error;
}

GHashTable *ledger_needed_folders(database *db, GError **error) {
    GHashTable *names = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_autoptr(sql_rows) row =
        database_query(db,
                       "SELECT folder FROM runs WHERE folder NOT NULL UNION SELECT folder FROM "
                       "queued WHERE folder NOT NULL UNION SELECT submission FROM queued",
                       NULL, error);
    while (database_next(row, error)) {
        g_hash_table_add(names, g_strdup(database_text(row, 0)));
    }
    return names;
}
