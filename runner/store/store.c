/* A rollback journal and plain file locks, as a write-ahead log needs memory that all users share,
 * which the nodes of a cluster do not have. */
#include "store/store.h"

#include "base/console.h"
#include "base/fault.h"
#include "base/files.h"
#include "store/output_rules.h"
#include "store/point_index.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* Waiting for the disk guards against a power cut, but takes longer than the quickest models run.
 * It starts once the store holds a run of this length. A killed process loses nothing either way.
 */
static const double PRECIOUS_SECONDS = 1;

static const char *const status_names[] = {[RUN_OK] = "ok",
                                           [RUN_FAILED] = "failed",
                                           [RUN_TIMED_OUT] = "timeout",
                                           [RUN_UNREADABLE] = "unreadable"};

struct run_store {
    sqlite3 *db;
    sqlite3_stmt *select, *insert;
    size_t width;
    int64_t model, last_id, last_id_at_start;
    output_rule_sets output_rule_sets;
    point_index index; /* of the model's runs, by id */
    bool has_success, waits_for_disk;
};

int store_lock(const char *folder, GError **error) {
    g_autofree char *path = g_build_filename(folder, RESULTS_LOCK, NULL);
    const int file = open(path, O_RDWR | O_CREAT | O_CLOEXEC, DEFFILEMODE);
    if (file < 0) {
        fault_from_errno(error, "write", path);
        return -1;
    }
    /* Such a lock works over NFS, and no child inherits it. */
    const struct flock lock = {.l_type = F_WRLCK, .l_whence = SEEK_SET};
    if (fcntl(file, F_SETLK, &lock) == 0) {
        return file;
    }
    if (errno == EACCES || errno == EAGAIN) {
        fault_set(error, FAULT_INPUT,
                  "another tailrank is already running in %s; wait for it, or choose another "
                  "folder with -o",
                  folder);
    } else {
        fault_from_errno(error, "lock", path);
    }
    close(file);
    return -1;
}

static bool tell_of_change(const run_store *store, GError **error) {
    g_autoptr(sqlite3_stmt) last = database_prepare(
        store->db,
        "SELECT id, coalesce(version, fingerprint), inputs = (SELECT inputs FROM models WHERE id = "
        "?1), (SELECT count(*) FROM runs WHERE model = models.id AND status = 'ok') FROM models "
        "WHERE id IN (SELECT model FROM runs WHERE status = 'ok') ORDER BY used DESC LIMIT 1",
        0, NULL, error);
    if (!last) {
        return false;
    }
    sqlite3_bind_int64(last, 1, store->model);
    if (!database_next(last, error) || sqlite3_column_int64(last, 0) == store->model) {
        return !*error;
    }
    const int64_t count = sqlite3_column_int64(last, 3);
    if (sqlite3_column_int(last, 2)) {
        console_note("The model has changed: its %" PRId64 " earlier runs are kept, but not used. "
                     "If the change is harmless, set `version: \"%s\"` under `model` to use them.",
                     count, database_text(last, 1));
    } else {
        console_note("The model's inputs have changed: its %" PRId64
                     " earlier runs are kept, but not used.",
                     count);
    }
    return true;
}

/* A version stands for the model that has it, or whose fingerprint it is. A new version goes to the
 * stored model whose contents are today's, unless that has one already. */
static bool select_model(run_store *store, const study_spec *study, const char *fingerprint,
                         GError **error) {
    g_autofree const char **names = g_new(const char *, store->width);
    for (size_t i = 0; i < store->width; i++) {
        names[i] = study->inputs.of_model[i]->name;
    }
    g_autofree char *inputs = database_join(names, store->width);
    const char *const keys[] = {inputs, fingerprint, study->model.version};
    static const char *const steps[] = {
        "SELECT id FROM models WHERE inputs = ?1 AND (version = ?3 OR fingerprint = "
        "coalesce(?3, ?2)) ORDER BY used DESC",
        "UPDATE models SET version = ?3 WHERE inputs = ?1 AND fingerprint = ?2 AND version IS NULL "
        "RETURNING id",
        "INSERT INTO models (inputs, fingerprint, version) VALUES (?1, ?2, ?3) RETURNING id"};
    for (size_t i = 0; i < G_N_ELEMENTS(steps) && store->model == 0; i++) {
        if (!database_ask(store->db, steps[i], G_N_ELEMENTS(keys), keys, &store->model, error)) {
            return false;
        }
    }
    g_autofree char *use = g_strdup_printf(
        "UPDATE models SET used = (SELECT max(used) + 1 FROM models) WHERE id = %" PRId64,
        store->model);
    return tell_of_change(store, error) && database_execute(store->db, use, error);
}

static bool select_reading(run_store *store, const study_spec *study, const char *const *rules,
                           GError **error) {
    g_autofree const char **names = g_new(const char *, study->output_count);
    for (size_t i = 0; i < study->output_count; i++) {
        names[i] = study->outputs[i].name;
    }
    g_autofree char *outputs = database_join(names, study->output_count);
    g_autofree char *joined_rules = database_join(rules, study->output_count);
    const char *const keys[] = {outputs, joined_rules};
    return database_ask(store->db,
                        "INSERT INTO readings (outputs, rules, used) VALUES (?1, ?2, (SELECT "
                        "coalesce(max(used), 0) + 1 FROM readings)) ON CONFLICT DO UPDATE SET used "
                        "= excluded.used",
                        G_N_ELEMENTS(keys), keys, NULL, error) &&
           output_rule_sets_load(&store->output_rule_sets, store->db, error);
}

static run_status status_at(sqlite3_stmt *row, int column) {
    for (run_status status = RUN_OK; status < RUN_ABSENT; status++) {
        if (g_strcmp0(database_text(row, column), status_names[status]) == 0) {
            return status;
        }
    }
    return RUN_FAILED;
}

static bool load_index(run_store *store, double *longest, GError **error) {
    g_autoptr(sqlite3_stmt) row = database_prepare(
        store->db, "SELECT id, model, reading, status, seconds, inputs FROM runs", 0, NULL, error);
    g_autofree double *point = g_new(double, store->width);
    while (row && database_next(row, error)) {
        store->last_id = sqlite3_column_int64(row, 0);
        *longest = MAX(*longest, sqlite3_column_double(row, 4));
        if (sqlite3_column_int64(row, 1) != store->model ||
            !database_numbers(row, 5, point, store->width)) {
            continue;
        }
        point_index_add(&store->index, point_hash(point, store->width, 1),
                        (uint64_t)store->last_id);
        if (!store->has_success && status_at(row, 3) == RUN_OK) {
            const output_rules *way =
                output_rule_sets_find(&store->output_rule_sets, sqlite3_column_int64(row, 2));
            store->has_success = way && way->sources;
        }
    }
    store->last_id_at_start = store->last_id;
    return !*error;
}

static bool start(run_store *store, const study_spec *study, const char *fingerprint,
                  const char *const *rules, GError **error) {
    double longest = 0;
    if (!database_execute(store->db, "PRAGMA journal_mode = PERSIST; BEGIN IMMEDIATE", error) ||
        !store_end(store,
                   select_model(store, study, fingerprint, error) &&
                       select_reading(store, study, rules, error),
                   error) ||
        !load_index(store, &longest, error)) {
        return false;
    }
    store->waits_for_disk = longest >= PRECIOUS_SECONDS || study->model.on_slurm;
    store->select = database_prepare(
        store->db,
        "SELECT inputs, outputs, reading, status, seconds, folder FROM runs WHERE id = ?", 0, NULL,
        error);
    store->insert =
        store->select
            ? database_prepare(store->db,
                               "INSERT OR REPLACE INTO runs VALUES (nullif(?1, 0), ?2, ?3, ?4, ?5, "
                               "coalesce((SELECT finished FROM runs WHERE id = ?1), ?6), ?7, ?8, "
                               "?9, ?10, ?11)",
                               0, NULL, error)
            : NULL;
    return store->insert && (store->waits_for_disk ||
                             database_execute(store->db, "PRAGMA synchronous = OFF", error));
}

run_store *store_open(const char *folder, const study_spec *study, const char *fingerprint,
                      const char *const *rules, GError **error) {
    g_autofree char *path = folder ? g_build_filename(folder, STORE_FILE, NULL) : NULL;
    run_store *store = g_new0(run_store, 1);
    store->width = study->inputs.model_count;
    store->db = database_open(path ? path : ":memory:", true, error);
    if (!store->db || !start(store, study, fingerprint, rules, error)) {
        g_clear_pointer(&store, store_close);
    }
    return store;
}

void store_close(run_store *store) {
    sqlite3_finalize(store->select);
    sqlite3_finalize(store->insert);
    if (store->db) {
        database_execute(store->db, "PRAGMA journal_mode = DELETE", NULL); /* leaves one file */
    }
    sqlite3_close(store->db);
    output_rule_sets_clear(&store->output_rule_sets);
    point_index_clear(&store->index);
    g_free(store);
}

sqlite3 *store_database(const run_store *store) {
    return store->db;
}

int64_t store_model(const run_store *store) {
    return store->model;
}

bool store_has_success(const run_store *store) {
    return store->has_success;
}

int64_t store_last_id(const run_store *store) {
    return store->last_id;
}

bool store_begin(run_store *store, double seconds, GError **error) {
    if (!store->waits_for_disk && seconds >= PRECIOUS_SECONDS) {
        store->waits_for_disk = true;
        return database_execute(store->db, "PRAGMA synchronous = FULL; BEGIN", error);
    }
    return database_execute(store->db, "BEGIN", error);
}

bool store_end(run_store *store, bool keep, GError **error) {
    if (keep && database_execute(store->db, "COMMIT", error)) {
        return true;
    }
    database_execute(store->db, "ROLLBACK", NULL);
    return false;
}

static bool take_outputs(const run_store *store, const output_rules *way, double *outputs) {
    g_autofree double *stored = g_new(double, way->count);
    if (!way->sources || !database_numbers(store->select, 1, stored, way->count)) {
        return false;
    }
    for (size_t i = 0; i < store->output_rule_sets.current->count; i++) {
        outputs[i] = stored[way->sources[i]];
    }
    return true;
}

/* Weighs the selected row against what has been found so far. */
static void consider(const run_store *store, int64_t id, double *outputs, stored_run *found) {
    sqlite3_stmt *row = store->select;
    const run_status status = status_at(row, 3);
    const int64_t reading_id = sqlite3_column_int64(row, 2);
    const output_rules *way = output_rule_sets_find(&store->output_rule_sets, reading_id);
    const bool serves = status == RUN_OK && way && take_outputs(store, way, outputs);
    if (serves || id > found->id) {
        found->status = status;
        found->id = id;
        found->current =
            status == RUN_OK ? serves : reading_id == store->output_rule_sets.current_id;
        found->is_fresh = id > store->last_id_at_start;
        found->seconds = sqlite3_column_double(row, 4);
        g_free(found->folder);
        found->folder = g_strdup(database_text(row, 5));
    }
}

bool store_find(run_store *store, const double *point, double *outputs, stored_run *found,
                GError **error) {
    *found = (stored_run){.status = RUN_ABSENT};
    const uint64_t hash = point_hash(point, store->width, 1);
    const size_t size = store->width * sizeof *point;
    size_t cursor = 0;
    for (int64_t id; !*error && !(found->status == RUN_OK && found->current) &&
                     (id = (int64_t)point_index_next(&store->index, hash, &cursor));) {
        sqlite3_bind_int64(store->select, 1, id);
        if (database_next(store->select, error) &&
            (size_t)sqlite3_column_bytes(store->select, 0) == size &&
            memcmp(sqlite3_column_blob(store->select, 0), point, size) == 0) {
            consider(store, id, outputs, found);
        }
        sqlite3_reset(store->select);
    }
    return !*error;
}

bool store_add(run_store *store, const run_record *run, GError **error) {
    sqlite3_stmt *insert = store->insert;
    int at = 1;
    sqlite3_bind_int64(insert, at++, run->replaces);
    sqlite3_bind_int64(insert, at++, store->model);
    sqlite3_bind_int64(insert, at++, store->output_rule_sets.current_id);
    sqlite3_bind_text(insert, at++, status_names[run->status], -1, SQLITE_STATIC);
    sqlite3_bind_double(insert, at++, run->seconds);
    sqlite3_bind_int64(insert, at++, g_get_real_time() / G_USEC_PER_SEC);
    sqlite3_bind_text(insert, at++, run->purpose, -1, SQLITE_STATIC);
    sqlite3_bind_text(insert, at++, run->folder, -1, SQLITE_STATIC);
    sqlite3_bind_text(insert, at++, run->cause, -1, SQLITE_STATIC);
    database_bind_numbers(insert, at++, run->point, store->width);
    database_bind_numbers(insert, at, run->status == RUN_OK ? run->outputs : NULL,
                          store->output_rule_sets.current->count);
    const bool added = sqlite3_step(insert) == SQLITE_DONE || database_fault(store->db, error);
    sqlite3_reset(insert);
    if (added && !run->replaces) {
        store->last_id = sqlite3_last_insert_rowid(store->db);
        point_index_add(&store->index, point_hash(run->point, store->width, 1),
                        (uint64_t)store->last_id);
    }
    return added;
}
