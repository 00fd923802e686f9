#include "store/format.h"

#include "base/fault.h"

#define APPLICATION_ID 1416785515 /* "Trnk" */

/* Step i leads from format i to the next, and a new store takes them all. Never edit a step that
 * has been released. */
/* clang-format off */
static const char *const steps[] = {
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
    "PRAGMA user_version = 1",

    "ALTER TABLE runs ADD payer TEXT;"
    "ALTER TABLE runs ADD position INTEGER NOT NULL DEFAULT 0;"
    "ALTER TABLE runs ADD ending TEXT NOT NULL DEFAULT 'exit';"
    "ALTER TABLE runs ADD code INTEGER NOT NULL DEFAULT 0;"
    "ALTER TABLE runs ADD collapse TEXT;"
    "ALTER TABLE runs ADD collapsed INTEGER NOT NULL DEFAULT 0;"
    "ALTER TABLE runs ADD first_file INTEGER NOT NULL DEFAULT 0;"
    "ALTER TABLE runs ADD file_count INTEGER NOT NULL DEFAULT 0;"
    "ALTER TABLE runs ADD batch_row INTEGER NOT NULL DEFAULT 0;"
    "ALTER TABLE runs ADD batch_rows INTEGER NOT NULL DEFAULT 1;"
    "ALTER TABLE runs ADD series BLOB;"
    "ALTER TABLE queued ADD cluster TEXT;"
    "ALTER TABLE queued ADD payer TEXT;"
    "ALTER TABLE queued ADD positions BLOB;"
    "CREATE TABLE files (id INTEGER PRIMARY KEY, name TEXT NOT NULL, size INTEGER, data BLOB);"
    "CREATE TABLE notes (model INTEGER NOT NULL REFERENCES models, key TEXT NOT NULL, text TEXT,"
    "    PRIMARY KEY (model, key)) WITHOUT ROWID;"
    "INSERT INTO notes SELECT id, 'format 1', '' FROM models;" /* see store/models.c */
    /* Format 1 has how a command ended only in words, and a batch's folder but not a run's row. */
    "UPDATE runs SET ending = 'timeout' WHERE status = 'timeout';"
    "UPDATE runs SET code = CAST(substr(cause, 13) AS INTEGER) WHERE cause GLOB 'exit status *';"
    "UPDATE runs SET ending = 'signal', code = CAST(substr(cause, 18) AS INTEGER)"
    "    WHERE cause GLOB 'killed by signal *';"
    "UPDATE runs SET ending = 'lost' WHERE cause GLOB 'its Slurm task *';"
    "UPDATE runs SET batch_rows = 0 WHERE folder IN (SELECT folder FROM runs GROUP BY folder"
    "    HAVING count(DISTINCT inputs) > 1) OR cause = 'its row is not of finite numbers';"
    "PRAGMA user_version = 2"};
/* clang-format on */

enum {
    FORMAT = G_N_ELEMENTS(steps),
    FIRST_FORMAT_WITH_FILES = 2
};

bool format_identify(database *db, const char *path, int *format, GError **error) {
    int64_t application = 0;
    int64_t version = 0;
    int64_t tables = 0;
    if (!database_ask(db, "SELECT count(*) FROM sqlite_master", NULL, &tables, error) ||
        !database_ask(db, "PRAGMA application_id", NULL, &application, error) ||
        !database_ask(db, "PRAGMA user_version", NULL, &version, error)) {
        return false;
    }
    *format = tables == 0 ? 0 : (int)version;
    if (tables > 0 && (application != APPLICATION_ID || version < 1)) {
        return FAULT(error, FAULT_INPUT, "%s is not a store of runs", path);
    }
    return *format <= FORMAT ||
           FAULT(error, FAULT_INPUT,
                 "%s has format %d, from a newer tailrank; this one reads up to format %d", path,
                 *format, FORMAT);
}

static bool take_steps(database *db, int64_t from, int64_t to, GError **error) {
    bool taken = true;
    for (int64_t format = from; taken && format < MIN(to, FORMAT); format++) {
        taken = database_execute(db, steps[format], error);
    }
    return taken;
}

bool format_upgrade(database *db, int format, GError **error) {
    return format == FORMAT || (database_begin(db, true, error) &&
                                database_end(db, take_steps(db, format, FORMAT, error), error));
}

/* SQLite seeks a table that the copy lacks in the attached store. */
static bool copy_tables(database *db, GError **error) {
    int64_t format = 0;
    return database_ask(db, "PRAGMA source.user_version", NULL, &format, error) &&
           take_steps(db, 0, format, error) &&
           database_execute(db,
                            "INSERT INTO models SELECT * FROM source.models;"
                            "INSERT INTO readings SELECT * FROM source.readings;"
                            "INSERT INTO runs SELECT * FROM source.runs;"
                            "INSERT INTO queued SELECT * FROM source.queued",
                            error) &&
           (format < FIRST_FORMAT_WITH_FILES ||
            database_execute(db,
                             "INSERT INTO notes SELECT * FROM source.notes; DROP TABLE main.files",
                             error)) &&
           take_steps(db, format, FORMAT, error);
}

bool format_copy(database *db, const char *path, GError **error) {
    return database_ask(db, "ATTACH ? AS source", SQL_VALUES(SQL_TEXT(path)), NULL, error) &&
           database_begin(db, false, error) && database_end(db, copy_tables(db, error), error);
}

#define TALLY(collapsed)                                                                           \
    "WITH latest AS (SELECT id FROM models ORDER BY used DESC LIMIT 1) "                           \
    "SELECT count(*), sum(is_collapsed), sum(NOT is_collapsed AND NOT is_ok), "                    \
    "(SELECT count(*) FROM queued), (SELECT count(*) FROM runs WHERE model NOT IN latest) "        \
    "FROM (SELECT max(id), status = 'ok' AS is_ok, " collapsed " AS is_collapsed FROM runs "       \
    "WHERE model IN latest GROUP BY inputs)"

bool format_tally(database *db, run_tally *tally, GError **error) {
    int64_t format = 0;
    if (!database_ask(db, "PRAGMA user_version", NULL, &format, error)) {
        return false;
    }
    g_autoptr(sql_rows) row =
        database_query(db, format == 1 ? TALLY("0") : TALLY("collapsed"), NULL, error);
    if (!database_next(row, error)) {
        return false;
    }
    *tally = (run_tally){sqlite3_column_int64(row, 0), sqlite3_column_int64(row, 1),
                         sqlite3_column_int64(row, 2), sqlite3_column_int64(row, 3),
                         sqlite3_column_int64(row, 4)};
    return true;
}
