#include "store/database.h"

#include "base/clock.h"
#include "base/console.h"
#include "base/fault.h"
#include "base/interrupt.h"
#include "store/format.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

G_STATIC_ASSERT(G_BYTE_ORDER == G_LITTLE_ENDIAN); /* as the stored numbers are */
G_DEFINE_AUTOPTR_CLEANUP_FUNC(sqlite3, sqlite3_close)

enum {
    NAP_MICROSECONDS = 5000
};

/* Longer than a query takes, so that only an open cursor causes a detour. */
static const double PATIENCE_SECONDS = 2;
/* A detour lasts at least this many times as long as it took to start, lest copying take over. */
static const double DETOUR_RATIO = 5;

struct database {
    sqlite3 *connection;
    GHashTable *statements;
    char *path, *detour; /* NULL for a private store */
    bool writes, waits_for_disk, is_on_detour;
    double patience, blocked_since, next_return;
    bool has_told_of_wait;
};

static bool connection_fault(sqlite3 *connection, GError **error) {
    const int code = sqlite3_errcode(connection);
    const char *source = sqlite3_db_filename(connection, "source");
    const char *path = source ? source : sqlite3_db_filename(connection, "main");
    if (code == SQLITE_BUSY && !interrupt_check(error)) {
        return false;
    }
    if (code == SQLITE_NOTADB || code == SQLITE_CORRUPT || code == SQLITE_ERROR) {
        return FAULT(error, FAULT_INPUT,
                     "%s is damaged, or is no store of runs (%s); move it away to start afresh",
                     path, sqlite3_errmsg(connection));
    }
    const int system_code = code == SQLITE_FULL ? 0 : sqlite3_system_errno(connection);
    return FAULT(error, FAULT_SYSTEM, "cannot use %s: %s",
                 path && *path ? path : "a temporary file",
                 system_code ? g_strerror(system_code) : sqlite3_errmsg(connection));
}

static int wait_for_lock(void *context, int tries) {
    database *db = context;
    if (tries == 0) {
        db->blocked_since = clock_now();
    }
    const double waited = clock_now() - db->blocked_since;
    if (waited >= db->patience || (waited >= PATIENCE_SECONDS && interrupt_requested())) {
        return 0;
    }
    if (waited >= PATIENCE_SECONDS && !db->has_told_of_wait) {
        db->has_told_of_wait = true;
        console_note("Waiting for another program, which is writing to %s.", db->path);
    }
    g_usleep(NAP_MICROSECONDS);
    return 1;
}

/* A reader too may have to roll back what a killed writer left. */
static sqlite3 *open_connection(database *db, const char *path, bool creates, GError **error) {
    const int flags =
        SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOMUTEX | (creates ? SQLITE_OPEN_CREATE : 0);
    g_autoptr(sqlite3) connection = NULL;
    if (sqlite3_open_v2(path, &connection, flags, NULL) != SQLITE_OK) {
        fault_set(error, FAULT_SYSTEM, "cannot open %s: %s", path,
                  g_strerror(sqlite3_system_errno(connection)));
        return NULL;
    }
    sqlite3_busy_handler(connection, wait_for_lock, db);
    return g_steal_pointer(&connection);
}

static bool succeeds(sqlite3 *connection, const char *sql) {
    return sqlite3_exec(connection, sql, NULL, NULL, NULL) == SQLITE_OK;
}

static void disconnect(database *db) {
    g_hash_table_remove_all(db->statements);
    if (db->connection && db->writes) {
        db->patience = 0;
        succeeds(db->connection, "PRAGMA journal_mode = DELETE"); /* leaves one file */
        db->patience = HUGE_VAL;
    }
    g_clear_pointer(&db->connection, sqlite3_close);
}

static void apply_settings(const database *db) {
    succeeds(db->connection, "PRAGMA journal_mode = PERSIST");
    succeeds(db->connection,
             db->waits_for_disk ? "PRAGMA synchronous = FULL" : "PRAGMA synchronous = OFF");
}

static void switch_to(database *db, sqlite3 *connection, bool is_detour) {
    disconnect(db);
    db->connection = connection;
    db->is_on_detour = is_detour;
    apply_settings(db);
}

static bool copy_all(sqlite3 *from, sqlite3 *to, GError **error) {
    sqlite3_backup *backup = sqlite3_backup_init(to, "main", from, "main");
    const bool copied = backup && sqlite3_backup_step(backup, -1) == SQLITE_DONE;
    return (sqlite3_backup_finish(backup) == SQLITE_OK && copied) || connection_fault(to, error);
}

static bool start_detour(database *db, double blocked_since, GError **error) {
    g_autofree char *draft = g_strconcat(db->detour, ".part", NULL);
    unlink(draft);
    sqlite3 *copy = open_connection(db, draft, true, error);
    const bool copied = copy && copy_all(db->connection, copy, error);
    sqlite3_close(copy);
    if (!copied || rename(draft, db->detour) != 0) {
        if (copied) {
            fault_from_errno(error, "write", db->detour);
        }
        unlink(draft);
        return false;
    }
    sqlite3 *detour = open_connection(db, db->detour, false, error);
    if (!detour) {
        unlink(db->detour);
        return false;
    }
    switch_to(db, detour, true);
    db->next_return = clock_now() + DETOUR_RATIO * (clock_now() - blocked_since);
    console_note("Another program holds %s open. Runs go to %s until it lets go.", db->path,
                 db->detour);
    return true;
}

static void try_to_return(database *db) {
    g_autoptr(GError) ignored = NULL;
    g_autoptr(sqlite3) home = open_connection(db, db->path, true, &ignored);
    db->patience = 0;
    const bool is_back = home && succeeds(home, "BEGIN EXCLUSIVE; ROLLBACK") &&
                         copy_all(db->connection, home, &ignored);
    db->patience = HUGE_VAL;
    db->next_return = clock_now() + PATIENCE_SECONDS;
    /* A detour that stayed would later be taken for the newer of the two. */
    if (is_back && unlink(db->detour) == 0) {
        switch_to(db, g_steal_pointer(&home), false);
        g_autofree char *journal = g_strconcat(db->detour, "-journal", NULL);
        unlink(journal);
    }
}

bool database_begin(database *db, bool writes, GError **error) {
    if (!writes || !db->writes) {
        return database_ask(db, "BEGIN", NULL, NULL, error);
    }
    const double started = clock_now();
    if (db->is_on_detour && started >= db->next_return) {
        try_to_return(db);
    }
    db->patience = db->is_on_detour ? HUGE_VAL : PATIENCE_SECONDS;
    const bool has_begun = succeeds(db->connection, "BEGIN EXCLUSIVE");
    db->patience = HUGE_VAL;
    if (has_begun || db->is_on_detour || sqlite3_errcode(db->connection) != SQLITE_BUSY) {
        return has_begun || connection_fault(db->connection, error);
    }
    return start_detour(db, started, error) && database_execute(db, "BEGIN EXCLUSIVE", error);
}

bool database_end(database *db, bool keep, GError **error) {
    if (keep && database_ask(db, "COMMIT", NULL, NULL, error)) {
        return true;
    }
    succeeds(db->connection, "ROLLBACK");
    return false;
}

void database_wait_for_disk(database *db) {
    if (db->writes && !db->waits_for_disk) {
        db->waits_for_disk = true;
        apply_settings(db);
    }
}

static void finalize(void *statement) {
    sqlite3_finalize(statement);
}

/* Whoever deletes the store means its detour too. */
static bool has_detour(const database *db, database_mode mode) {
    const bool has_store = access(db->path, F_OK) == 0;
    if (!has_store && mode == DATABASE_WRITE) {
        unlink(db->detour);
    }
    return has_store && access(db->detour, F_OK) == 0;
}

static bool open_file(database *db, database_mode mode, int *format, GError **error) {
    db->is_on_detour = has_detour(db, mode);
    const char *path = db->is_on_detour ? db->detour : db->path;
    db->connection = open_connection(db, path, mode == DATABASE_WRITE, error);
    return db->connection && format_identify(db, path, format, error);
}

database *database_open(const char *path, database_mode mode, GError **error) {
    g_autoptr(database) db = g_new(database, 1);
    *db = (database){.statements = g_hash_table_new_full(NULL, NULL, NULL, finalize),
                     .path = g_strdup(path),
                     .detour = g_strconcat(path, "-latest", NULL),
                     .patience = HUGE_VAL};
    int format = 0;
    if (path && !open_file(db, mode, &format, error)) {
        return NULL;
    }
    bool opened = true;
    if (path && mode == DATABASE_WRITE) {
        db->writes = true;
        db->waits_for_disk = format > 0; /* a power cut must not catch a migration half done */
        apply_settings(db);
        opened = format_upgrade(db, format, error);
        db->waits_for_disk = false;
        apply_settings(db);
    } else if (format == 0 || mode == DATABASE_COPY) {
        /* Format 0 is left by a runner that was killed before it could make the tables. */
        disconnect(db);
        db->connection = open_connection(db, "", false, error);
        opened = db->connection &&
                 (format == 0 ? format_upgrade(db, 0, error)
                              : format_copy(db, db->is_on_detour ? db->detour : path, error));
    }
    return opened ? g_steal_pointer(&db) : NULL;
}

void database_close(database *db) {
    if (db->writes && db->is_on_detour) {
        try_to_return(db);
    }
    if (db->writes && db->is_on_detour) {
        console_note("%s is still held open, and lacks the latest runs. They are in %s, where "
                     "tailrank finds them; its next run moves them back.",
                     db->path, db->detour);
    }
    disconnect(db);
    g_hash_table_unref(db->statements);
    g_free(db->path);
    g_free(db->detour);
    g_free(db);
}

bool database_execute(database *db, const char *sql, GError **error) {
    return succeeds(db->connection, sql) || connection_fault(db->connection, error);
}

static int bind_value(sqlite3_stmt *statement, int parameter, const sql_value *value) {
    switch (value->type) {
    case SQLITE_INTEGER:
        return sqlite3_bind_int64(statement, parameter, value->integer);
    case SQLITE_FLOAT:
        return sqlite3_bind_double(statement, parameter, value->real);
    case SQLITE_TEXT:
        return sqlite3_bind_text(statement, parameter, value->bytes, -1, SQLITE_STATIC);
    default:
        return sqlite3_bind_blob64(statement, parameter, value->bytes, value->size, SQLITE_STATIC);
    }
}

sql_rows *database_query(database *db, const char *sql, const sql_value *values, GError **error) {
    sqlite3_stmt *statement = g_hash_table_lookup(db->statements, sql);
    if (!statement) {
        if (sqlite3_prepare_v2(db->connection, sql, -1, &statement, NULL) != SQLITE_OK) {
            connection_fault(db->connection, error);
            return NULL;
        }
        const union {
            const char *text;
            void *key;
        } address = {sql};
        g_hash_table_insert(db->statements, address.key, statement);
    }
    for (int i = 0; values && i < sqlite3_bind_parameter_count(statement); i++) {
        if (bind_value(statement, i + 1, &values[i]) != SQLITE_OK) {
            connection_fault(db->connection, error);
            return NULL;
        }
    }
    return statement;
}

bool database_next(sql_rows *rows, GError **error) {
    const int code = rows ? sqlite3_step(rows) : SQLITE_DONE;
    if (code != SQLITE_ROW && code != SQLITE_DONE) {
        connection_fault(sqlite3_db_handle(rows), error);
    }
    return code == SQLITE_ROW;
}

bool database_ask(database *db, const char *sql, const sql_value *values, int64_t *number,
                  GError **error) {
    g_autoptr(sql_rows) rows = database_query(db, sql, values, error);
    if (!rows) {
        return false;
    }
    int code = sqlite3_step(rows);
    if (number) {
        *number = code == SQLITE_ROW ? sqlite3_column_int64(rows, 0) : 0;
    }
    while (code == SQLITE_ROW) {
        code = sqlite3_step(rows);
    }
    return code == SQLITE_DONE || connection_fault(db->connection, error);
}

int64_t database_last_id(const database *db) {
    return sqlite3_last_insert_rowid(db->connection);
}

int64_t database_bytes(const database *db) {
    struct stat status;
    return stat(sqlite3_db_filename(db->connection, "main"), &status) == 0 ? status.st_size : 0;
}

const char *database_text(sql_rows *row, int column) {
    return (const char *)sqlite3_column_text(row, column);
}

bool database_numbers(sql_rows *row, int column, double *values, size_t count) {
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
