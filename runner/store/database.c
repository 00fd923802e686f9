#include "store/database.h"

#include "base/fault.h"

#include <string.h>

G_STATIC_ASSERT(G_BYTE_ORDER == G_LITTLE_ENDIAN); /* as the stored numbers are */

#define FORMAT_VERSION 1
#define APPLICATION_ID 1416785515 /* "Trnk" */

enum {
    BUSY_MILLISECONDS = 600000
};

/* clang-format off */
static const char schema[] =
    "BEGIN IMMEDIATE;"
    "CREATE TABLE models (id INTEGER PRIMARY KEY, inputs TEXT NOT NULL, fingerprint TEXT,"
    "    version TEXT, used INTEGER NOT NULL DEFAULT 0);"
    "CREATE TABLE readings (id INTEGER PRIMARY KEY, outputs TEXT NOT NULL, rules TEXT NOT NULL,"
    "    used INTEGER NOT NULL DEFAULT 0, UNIQUE (outputs, rules));"
    "CREATE TABLE runs (id INTEGER PRIMARY KEY,"
    "    model INTEGER NOT NULL REFERENCES models, reading INTEGER NOT NULL REFERENCES readings,"
    "    status TEXT NOT NULL, seconds REAL NOT NULL, finished INTEGER NOT NULL, purpose TEXT,"
    "    folder TEXT, cause TEXT, inputs BLOB NOT NULL, outputs BLOB);"
    "CREATE TABLE queued (folder TEXT PRIMARY KEY, model INTEGER NOT NULL REFERENCES models,"
    "    submission TEXT NOT NULL, task INTEGER NOT NULL, attempt INTEGER NOT NULL, purpose TEXT,"
    "    inputs BLOB NOT NULL);"
    "PRAGMA application_id = " G_STRINGIFY(APPLICATION_ID) ";"
    "PRAGMA user_version = " G_STRINGIFY(FORMAT_VERSION) ";"
    "COMMIT";
/* clang-format on */

bool database_fault(sqlite3 *db, GError **error) {
    const int code = sqlite3_errcode(db);
    const char *path = sqlite3_db_filename(db, "main");
    if (code == SQLITE_NOTADB || code == SQLITE_CORRUPT || code == SQLITE_ERROR) {
        return FAULT(error, FAULT_INPUT,
                     "%s is damaged, or is no store of runs (%s); move it away to start afresh",
                     path, sqlite3_errmsg(db));
    }
    const int system_code = code == SQLITE_FULL ? 0 : sqlite3_system_errno(db);
    return FAULT(error, FAULT_SYSTEM, "cannot use %s: %s", path,
                 system_code ? g_strerror(system_code) : sqlite3_errmsg(db));
}

bool database_execute(sqlite3 *db, const char *sql, GError **error) {
    return sqlite3_exec(db, sql, NULL, NULL, NULL) == SQLITE_OK || database_fault(db, error);
}

sqlite3_stmt *database_prepare(sqlite3 *db, const char *sql, size_t count, const char *const *texts,
                               GError **error) {
    sqlite3_stmt *statement = NULL;
    if (sqlite3_prepare_v2(db, sql, -1, &statement, NULL) != SQLITE_OK) {
        database_fault(db, error);
    }
    for (size_t i = 0; statement && i < count; i++) {
        sqlite3_bind_text(statement, (int)i + 1, texts[i], -1, SQLITE_STATIC);
    }
    return statement;
}

bool database_next(sqlite3_stmt *statement, GError **error) {
    const int code = sqlite3_step(statement);
    if (code != SQLITE_ROW && code != SQLITE_DONE) {
        database_fault(sqlite3_db_handle(statement), error);
    }
    return code == SQLITE_ROW;
}

bool database_ask(sqlite3 *db, const char *sql, size_t count, const char *const *texts,
                  int64_t *number, GError **error) {
    g_autoptr(sqlite3_stmt) statement = database_prepare(db, sql, count, texts, error);
    if (!statement) {
        return false;
    }
    int code = sqlite3_step(statement);
    if (number) {
        *number = code == SQLITE_ROW ? sqlite3_column_int64(statement, 0) : 0;
    }
    while (code == SQLITE_ROW) {
        code = sqlite3_step(statement);
    }
    return code == SQLITE_DONE || database_fault(db, error);
}

static bool check_format(sqlite3 *db, const char *path, bool create, bool *is_empty,
                         GError **error) {
    int64_t application = 0;
    int64_t version = 0;
    int64_t tables = 0;
    if (!database_ask(db, "PRAGMA application_id", 0, NULL, &application, error) ||
        !database_ask(db, "PRAGMA user_version", 0, NULL, &version, error) ||
        !database_ask(db, "SELECT count(*) FROM sqlite_master", 0, NULL, &tables, error)) {
        return false;
    }
    if (tables == 0 && create) {
        return database_execute(db, schema, error);
    }
    *is_empty = tables == 0;
    if (*is_empty) {
        return true;
    }
    if (application != APPLICATION_ID) {
        return FAULT(error, FAULT_INPUT, "%s is not a store of runs", path);
    }
    return version <= FORMAT_VERSION ||
           FAULT(error, FAULT_INPUT,
                 "%s has format %d, from a newer tailrank; this one reads up to format %d", path,
                 (int)version, FORMAT_VERSION);
}

sqlite3 *database_open(const char *path, bool create, GError **error) {
    /* A reader too may have to roll back what a killed writer left. */
    const int flags =
        SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOMUTEX | (create ? SQLITE_OPEN_CREATE : 0);
    g_autoptr(sqlite3) db = NULL;
    if (sqlite3_open_v2(path, &db, flags, NULL) != SQLITE_OK) {
        fault_set(error, FAULT_SYSTEM, "cannot open %s: %s", path,
                  g_strerror(sqlite3_system_errno(db)));
        return NULL;
    }
    sqlite3_busy_timeout(db, BUSY_MILLISECONDS);
    bool is_empty = false;
    if (!check_format(db, path, create, &is_empty, error)) {
        return NULL;
    }
    /* A runner was killed before it could make the tables, which reads as a store with no runs. */
    return is_empty ? database_open(":memory:", true, error) : g_steal_pointer(&db);
}

const char *database_text(sqlite3_stmt *row, int column) {
    return (const char *)sqlite3_column_text(row, column);
}

void database_bind_numbers(sqlite3_stmt *statement, int parameter, const double *values,
                           size_t count) {
    sqlite3_bind_blob64(statement, parameter, values, count * sizeof *values, SQLITE_STATIC);
}

bool database_numbers(sqlite3_stmt *row, int column, double *values, size_t count) {
    const void *bytes = sqlite3_column_blob(row, column);
    if (!bytes || (size_t)sqlite3_column_bytes(row, column) != count * sizeof *values) {
        return false;
    }
    memcpy(values, bytes, count * sizeof *values);
    return true;
}

char *database_join(const char *const *texts, size_t count) {
    GString *joined = g_string_new(NULL);
    for (size_t i = 0; i < count; i++) {
        g_autoptr(GString) text = g_string_new(texts[i]);
        g_string_replace(text, "\\", "\\\\", 0);
        g_string_replace(text, "\n", "\\n", 0);
        g_string_append_printf(joined, i > 0 ? "\n%s" : "%s", text->str);
    }
    return g_string_free(joined, FALSE);
}

char **database_split(const char *joined) {
    char **texts = g_strsplit(joined ? joined : "", "\n", -1);
    for (char **text = texts; *text; text++) {
        g_autofree char *escaped = *text;
        *text = g_strcompress(escaped);
    }
    return texts;
}
