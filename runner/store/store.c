#include "store/store.h"

#include "store/near_points.h"
#include "store/output_rules.h"
#include "store/point_index.h"
#include "store/series_blob.h"

#include <math.h>
#include <string.h>

/* Waiting for the disk guards against a power cut, but takes longer than the quickest models run.
 * It starts once the store holds a run of this length. A killed process loses nothing either way.
 */
static const double PRECIOUS_SECONDS = 1;

static const char *const status_names[] = {[RUN_OK] = "ok",
                                           [RUN_FAILED] = "failed",
                                           [RUN_TIMED_OUT] = "timeout",
                                           [RUN_UNREADABLE] = "unreadable"};
static const char *const ending_names[] = {[ENDED_BY_EXIT] = "exit",
                                           [ENDED_BY_SIGNAL] = "signal",
                                           [ENDED_BY_TIMEOUT] = "timeout",
                                           [ENDED_LOST] = "lost"};

static const char select_run[] =
    "SELECT reading, outputs, series, status, cause, collapse, collapsed, purpose, payer, "
    "position, ending, code, seconds, folder, first_file, file_count, batch_row, batch_rows, "
    "inputs FROM runs WHERE id = ?";

enum {
    COLUMN_READING,
    COLUMN_OUTPUTS,
    COLUMN_SERIES,
    COLUMN_STATUS,
    COLUMN_INPUTS = 18
};

struct run_store {
    database *db;
    const input_space *inputs;
    int64_t model, last_id, last_id_at_start, best_id;
    output_rule_sets rule_sets;
    point_index index;  /* of the model's runs, by id */
    near_points *near;  /* of those from before; NULL until it is needed */
    GHashTable *claims; /* from the hash of a stored point to that of the point that it serves */
    bool *is_used;      /* by id, up to last_id_at_start */
};

void stored_run_clear(stored_run *run) {
    g_free(run->folder);
    g_free(run->cause);
    g_free(run->outputs);
    series_free(run->series, run->output_count);
    *run = (stored_run){0};
}

static int find_name(const char *const *names, int count, const char *name, int otherwise) {
    for (int i = 0; i < count; i++) {
        if (g_strcmp0(names[i], name) == 0) {
            return i;
        }
    }
    return otherwise;
}

static uint64_t hash_of(const run_store *store, const double *point) {
    return point_hash(point, store->inputs->model_count, 1);
}

static bool load_index(run_store *store, GError **error) {
    g_autoptr(sql_rows) row = database_query(
        store->db, "SELECT id, model, reading, status = 'ok', seconds, inputs FROM runs", NULL,
        error);
    g_autofree double *point = g_new(double, store->inputs->model_count);
    double longest = 0;
    bool best_serves = false;
    while (database_next(row, error)) {
        store->last_id = sqlite3_column_int64(row, 0);
        longest = MAX(longest, sqlite3_column_double(row, 4));
        if (sqlite3_column_int64(row, 1) != store->model ||
            !database_numbers(row, 5, point, store->inputs->model_count)) {
            continue;
        }
        point_index_add(&store->index, hash_of(store, point), (uint64_t)store->last_id);
        const output_rules *set =
            output_rule_sets_find(&store->rule_sets, sqlite3_column_int64(row, 2));
        if (set && sqlite3_column_int(row, 3) && (set->sources || !best_serves)) {
            store->best_id = store->last_id;
            best_serves = set->sources != NULL;
        }
    }
    store->last_id_at_start = store->last_id;
    store->is_used = g_new0(bool, (size_t)MAX(store->last_id, 0) + 1);
    if (longest >= PRECIOUS_SECONDS) {
        database_wait_for_disk(store->db);
    }
    return !*error;
}

static bool enter_study(run_store *store, const study_spec *study, const model_identity *identity,
                        const char *const *rules, GError **error) {
    g_autofree const char **names = g_new(const char *, study->output_count);
    size_t count = 0;
    for (; rules[count]; count++) {
        names[count] = study->outputs[count].name;
    }
    return models_select(store->db, study, identity, &store->model, error) &&
           output_rules_use(store->db, count, names, rules, error) &&
           output_rule_sets_load(&store->rule_sets, store->db, error);
}

run_store *store_open(const char *path, database_mode mode, const study_spec *study,
                      const model_identity *identity, const char *const *rules, GError **error) {
    run_store *store = g_new0(run_store, 1);
    store->inputs = &study->inputs;
    store->claims = g_hash_table_new(NULL, NULL);
    store->db = database_open(path, mode, error);
    if (!store->db || !database_begin(store->db, true, error) ||
        !database_end(store->db, enter_study(store, study, identity, rules, error), error) ||
        !load_index(store, error)) {
        g_clear_pointer(&store, store_close);
    } else if (study->model.on_slurm) {
        database_wait_for_disk(store->db);
    }
    return store;
}

void store_close(run_store *store) {
    g_clear_pointer(&store->db, database_close);
    g_clear_pointer(&store->near, near_points_free);
    g_hash_table_unref(store->claims);
    g_free(store->is_used);
    output_rule_sets_clear(&store->rule_sets);
    point_index_clear(&store->index);
    g_free(store);
}

database *store_database(const run_store *store) {
    return store->db;
}

int64_t store_model(const run_store *store) {
    return store->model;
}

int64_t store_last_id(const run_store *store) {
    return store->last_id;
}

size_t store_count(const run_store *store) {
    return store->index.count;
}

bool store_is_fresh(const run_store *store, const stored_run *run) {
    return run->id > store->last_id_at_start;
}

bool store_mark_used(run_store *store, const stored_run *run) {
    if (run->id <= 0 || store_is_fresh(store, run) || store->is_used[run->id]) {
        return false;
    }
    store->is_used[run->id] = true;
    return true;
}

int64_t store_best_id(const run_store *store) {
    return store->best_id;
}

/* Writing */

bool store_begin_adding(run_store *store, double seconds, GError **error) {
    if (seconds >= PRECIOUS_SECONDS) {
        database_wait_for_disk(store->db);
    }
    return database_begin(store->db, true, error);
}

bool store_add(run_store *store, int64_t model, const double *point, const stored_run *run,
               GError **error) {
    g_autoptr(GArray) series = run->series ? series_to_blob(run->series, run->output_count) : NULL;
    const sql_value values[] = {SQL_NUMBERS(point, store->inputs->model_count),
                                SQL_INTEGER(store->rule_sets.current->id),
                                SQL_NUMBERS(run->outputs, run->output_count),
                                series ? SQL_NUMBERS(series->data, series->len) : SQL_NULL,
                                SQL_TEXT(status_names[run->status]),
                                SQL_TEXT(run->cause),
                                SQL_TEXT(run->collapse),
                                SQL_INTEGER(run->collapsed),
                                SQL_TEXT(run->origin.purpose),
                                SQL_TEXT(run->origin.payer),
                                SQL_INTEGER(run->origin.position),
                                SQL_TEXT(ending_names[run->ending]),
                                SQL_INTEGER(run->code),
                                SQL_REAL(run->seconds),
                                SQL_TEXT(run->folder),
                                SQL_INTEGER(run->files.first),
                                SQL_INTEGER(run->files.count),
                                SQL_INTEGER(run->batch_row),
                                SQL_INTEGER(run->batch_rows),
                                SQL_INTEGER(model),
                                SQL_INTEGER(g_get_real_time() / G_USEC_PER_SEC)};
    if (!database_ask(
            store->db,
            "INSERT INTO runs (inputs, reading, outputs, series, status, cause, collapse, "
            "collapsed, purpose, payer, position, ending, code, seconds, folder, "
            "first_file, file_count, batch_row, batch_rows, model, finished) "
            "VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
            values, NULL, error)) {
        return false;
    }
    store->last_id = database_last_id(store->db);
    if (model == store->model) {
        point_index_add(&store->index, hash_of(store, point), (uint64_t)store->last_id);
    }
    return true;
}

/* The run's outputs, and then the stored ones that today's rules leave out. */
static GArray *widen_outputs(run_store *store, const stored_run *run, int64_t *reading,
                             GError **error) {
    GArray *outputs = g_array_new(FALSE, FALSE, sizeof(double));
    g_array_append_vals(outputs, run->outputs, (guint)run->output_count);
    g_autoptr(sql_rows) row =
        database_query(store->db, select_run, SQL_VALUES(SQL_INTEGER(run->id)), error);
    const output_rules *old =
        database_next(row, error)
            ? output_rule_sets_find(&store->rule_sets, sqlite3_column_int64(row, COLUMN_READING))
            : NULL;
    g_autofree double *stored = old ? g_new(double, old->count) : NULL;
    if (!old || !database_numbers(row, COLUMN_OUTPUTS, stored, old->count)) {
        return outputs;
    }
    const output_rules *wide = output_rules_widen(&store->rule_sets, store->db, old->id, error);
    for (size_t i = run->output_count; wide && i < wide->count; i++) {
        g_array_append_val(outputs, stored[output_rules_place(old, wide->rules[i])]);
    }
    *reading = wide ? wide->id : *reading;
    return outputs;
}

bool store_revise(run_store *store, const stored_run *run, GError **error) {
    if (run->is_read_as_today) {
        int64_t reading = store->rule_sets.current->id;
        g_autoptr(GArray) outputs =
            run->outputs ? widen_outputs(store, run, &reading, error) : NULL;
        g_autoptr(GArray) series =
            run->series ? series_to_blob(run->series, run->output_count) : NULL;
        if (*error ||
            !database_ask(store->db,
                          "UPDATE runs SET reading = ?, outputs = ?, series = ?, status = ?, cause "
                          "= ? WHERE id = ?",
                          SQL_VALUES(SQL_INTEGER(reading),
                                     outputs ? SQL_NUMBERS(outputs->data, outputs->len) : SQL_NULL,
                                     series ? SQL_NUMBERS(series->data, series->len) : SQL_NULL,
                                     SQL_TEXT(status_names[run->status]), SQL_TEXT(run->cause),
                                     SQL_INTEGER(run->id)),
                          NULL, error)) {
            return false;
        }
    }
    return database_ask(store->db,
                        "UPDATE runs SET collapse = ?, collapsed = ?, folder = ?, first_file = ?, "
                        "file_count = ? WHERE id = ?",
                        SQL_VALUES(SQL_TEXT(run->collapse), SQL_INTEGER(run->collapsed),
                                   SQL_TEXT(run->folder), SQL_INTEGER(run->files.first),
                                   SQL_INTEGER(run->files.count), SQL_INTEGER(run->id)),
                        NULL, error);
}

/* Reading */

static void read_outputs(const run_store *store, sql_rows *row, stored_run *run) {
    const output_rules *set =
        output_rule_sets_find(&store->rule_sets, sqlite3_column_int64(row, COLUMN_READING));
    run->is_read_as_today = set == store->rule_sets.current;
    run->output_count = store->rule_sets.current->count;
    g_autofree double *stored = set && set->sources ? g_new(double, set->count) : NULL;
    if (!stored || !database_numbers(row, COLUMN_OUTPUTS, stored, set->count)) {
        return;
    }
    run->outputs = g_new(double, run->output_count);
    for (size_t i = 0; i < run->output_count; i++) {
        run->outputs[i] = stored[set->sources[i]];
    }
    const void *blob = sqlite3_column_blob(row, COLUMN_SERIES);
    if (blob) {
        output_series *all =
            series_from_blob(blob, (size_t)sqlite3_column_bytes(row, COLUMN_SERIES), set->count);
        run->series = series_copy(all, set->sources, run->output_count);
        series_free(all, set->count);
    }
}

static void read_run(const run_store *store, sql_rows *row, int64_t id, stored_run *run) {
    *run = (stored_run){.id = id};
    read_outputs(store, row, run);
    int at = COLUMN_STATUS;
    run->status = (run_status)find_name(status_names, G_N_ELEMENTS(status_names),
                                        database_text(row, at++), RUN_FAILED);
    run->cause = g_strdup(database_text(row, at++));
    run->collapse = g_intern_string(database_text(row, at++));
    run->collapsed = sqlite3_column_int(row, at++);
    run->origin.purpose = g_intern_string(database_text(row, at++));
    run->origin.payer = g_intern_string(database_text(row, at++));
    run->origin.position = (uint64_t)sqlite3_column_int64(row, at++);
    run->ending = (run_ending)find_name(ending_names, G_N_ELEMENTS(ending_names),
                                        database_text(row, at++), ENDED_LOST);
    run->code = sqlite3_column_int(row, at++);
    run->seconds = sqlite3_column_double(row, at++);
    run->folder = g_strdup(database_text(row, at++));
    run->files.first = sqlite3_column_int64(row, at++);
    run->files.count = sqlite3_column_int64(row, at++);
    run->batch_row = (size_t)sqlite3_column_int64(row, at++);
    run->batch_rows = (size_t)sqlite3_column_int64(row, at);
}

/* At the run's row, or NULL if there is none. */
static sql_rows *select_row(const run_store *store, int64_t id, GError **error) {
    g_autoptr(sql_rows) row =
        database_query(store->db, select_run, SQL_VALUES(SQL_INTEGER(id)), error);
    return database_next(row, error) ? g_steal_pointer(&row) : NULL;
}

static bool is_at(const run_store *store, sql_rows *row, const double *point) {
    const size_t size = store->inputs->model_count * sizeof *point;
    const void *inputs = sqlite3_column_blob(row, COLUMN_INPUTS);
    return inputs && (size_t)sqlite3_column_bytes(row, COLUMN_INPUTS) == size &&
           memcmp(inputs, point, size) == 0;
}

static bool is_better(const stored_run *run, const stored_run *other) {
    return !run->outputs != !other->outputs ? run->outputs != NULL : run->id > other->id;
}

/* Replaces *best, which may have id 0, by any better run of the point. */
static bool seek_best(run_store *store, const double *point, stored_run *best, GError **error) {
    const uint64_t hash = hash_of(store, point);
    const int64_t known = best->id;
    size_t cursor = 0;
    for (int64_t id; !*error && (id = (int64_t)point_index_next(&store->index, hash, &cursor));) {
        g_autoptr(sql_rows) row = id == known ? NULL : select_row(store, id, error);
        if (!row || !is_at(store, row, point)) {
            continue;
        }
        g_auto(stored_run) run = {0};
        read_run(store, row, id, &run);
        if (is_better(&run, best)) {
            const stored_run beaten = *best;
            *best = run;
            run = beaten;
        }
    }
    return !*error;
}

/* The table's keys and values are the hashes themselves. */
static void *as_key(uint64_t hash) {
    void *key = NULL;
    memcpy(&key, &hash, sizeof key);
    return key;
}

bool store_find(run_store *store, const double *point, stored_run *run, GError **error) {
    *run = (stored_run){0};
    if (seek_best(store, point, run, error) && run->id && !store_is_fresh(store, run)) {
        void *key = as_key(hash_of(store, point));
        g_hash_table_insert(store->claims, key, key);
    }
    return !*error;
}

static bool get_point(run_store *store, int64_t id, double *point, GError **error) {
    g_autoptr(sql_rows) row = database_query(store->db, "SELECT inputs FROM runs WHERE id = ?",
                                             SQL_VALUES(SQL_INTEGER(id)), error);
    return database_next(row, error) && database_numbers(row, 0, point, store->inputs->model_count);
}

static bool load_near_points(run_store *store, GError **error) {
    const size_t width = store->inputs->model_count;
    input_range *ranges = g_new(input_range, width);
    for (size_t i = 0; i < width; i++) {
        input_space_range(store->inputs, i, 1, &ranges[i].low, &ranges[i].high);
    }
    store->near = near_points_new(width, ranges);
    g_autofree double *point = g_new(double, width);
    g_autoptr(sql_rows) row = database_query(
        store->db, "SELECT id, inputs FROM runs WHERE model = ? AND id <= ?",
        SQL_VALUES(SQL_INTEGER(store->model), SQL_INTEGER(store->last_id_at_start)), error);
    while (database_next(row, error)) {
        if (database_numbers(row, 1, point, width)) {
            near_points_add(store->near, point, sqlite3_column_int64(row, 0));
        }
    }
    return !*error;
}

bool store_find_near(run_store *store, const double *point, stored_run *run, GError **error) {
    *run = (stored_run){0};
    if (store->last_id_at_start == 0 || (!store->near && !load_near_points(store, error))) {
        return !*error;
    }
    g_autoptr(GArray) ids = near_points_candidates(store->near, point);
    g_autofree double *other = g_new(double, store->inputs->model_count);
    void *claimant = as_key(hash_of(store, point));
    int64_t nearest = 0;
    double least = 1;
    for (guint i = 0; i < ids->len && !*error; i++) {
        const int64_t id = g_array_index(ids, int64_t, i);
        if (get_point(store, id, other, error)) {
            const double distance = near_points_distance(store->near, point, other);
            const void *claim = g_hash_table_lookup(store->claims, as_key(hash_of(store, other)));
            if (distance <= least && (!claim || claim == claimant)) {
                least = distance;
                nearest = id;
            }
        }
    }
    if (nearest == 0 || *error || !get_point(store, nearest, other, error)) {
        return !*error;
    }
    g_hash_table_insert(store->claims, as_key(hash_of(store, other)), claimant);
    return seek_best(store, other, run, error);
}

typedef struct {
    int64_t id, payer_since; /* the id of its payer's first run */
    const char *purpose;
    int64_t position;
} listed_run;

static int compare_numbers(int64_t a, int64_t b) {
    return (a > b) - (a < b);
}

static int compare_listed(const void *left, const void *right) {
    const listed_run *a = left;
    const listed_run *b = right;
    if (a->payer_since != b->payer_since) {
        return compare_numbers(a->payer_since, b->payer_since);
    }
    if (a->purpose != b->purpose) {
        return g_strcmp0(a->purpose, b->purpose);
    }
    return a->position != b->position ? compare_numbers(a->position, b->position)
                                      : compare_numbers(a->id, b->id);
}

/* Sorted here, as SQLite takes several times as long over it. */
GArray *store_list_ids(run_store *store, GError **error) {
    g_autoptr(GArray) runs = g_array_new(FALSE, FALSE, sizeof(listed_run));
    g_autoptr(GHashTable) firsts = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    g_autoptr(sql_rows) row = database_query(
        store->db,
        "SELECT id, coalesce(payer, ''), purpose, position FROM runs WHERE model = ? ORDER BY id",
        SQL_VALUES(SQL_INTEGER(store->model)), error);
    while (database_next(row, error)) {
        const int64_t id = sqlite3_column_int64(row, 0);
        const char *payer = database_text(row, 1);
        const int64_t *first = g_hash_table_lookup(firsts, payer);
        if (!first) {
            g_hash_table_insert(firsts, g_strdup(payer), g_memdup2(&id, sizeof id));
        }
        const listed_run run = {id, first ? *first : id, g_intern_string(database_text(row, 2)),
                                sqlite3_column_int64(row, 3)};
        g_array_append_val(runs, run);
    }
    g_array_sort(runs, compare_listed);
    GArray *ids = g_array_sized_new(FALSE, FALSE, sizeof(int64_t), runs->len);
    for (guint i = 0; i < runs->len; i++) {
        g_array_append_val(ids, g_array_index(runs, listed_run, i).id);
    }
    return ids;
}

static bool load_run(run_store *store, int64_t id, double *point, stored_run *run, GError **error) {
    g_autoptr(sql_rows) row = select_row(store, id, error);
    if (row && database_numbers(row, COLUMN_INPUTS, point, store->inputs->model_count)) {
        read_run(store, row, id, run);
    }
    return run->id != 0;
}

bool store_get(run_store *store, int64_t id, double *point, stored_run *run, GError **error) {
    *run = (stored_run){0};
    if (load_run(store, id, point, run, error) && seek_best(store, point, run, error) &&
        run->id != id) {
        stored_run_clear(run);
    }
    return !*error;
}
