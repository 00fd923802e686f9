#include "model/export.h"

#include "base/console.h"
#include "base/csv_write.h"
#include "base/interrupt.h"
#include "executor/workspace.h"
#include "store/output_rules.h"

#include <math.h>
#include <stdio.h>

static const char copy_file_names[] = "CREATE TEMP TABLE kept (id INTEGER PRIMARY KEY, name TEXT);"
                                      "INSERT INTO kept SELECT id, name FROM files WHERE size > 0";
static const char runs_query[] =
    "SELECT reading, models.inputs, runs.inputs, iif(collapsed, NULL, outputs), models.used = "
    "(SELECT max(used) FROM models), iif(collapsed, 'collapsed', status), printf('%.6g', seconds), "
    "purpose, strftime('%Y-%m-%dT%H:%M:%SZ', finished, 'unixepoch'), coalesce(version, "
    "fingerprint), '" WORKSPACE_NAME "/' || folder, cause, payer, (SELECT group_concat(name, ' ') "
    "FROM kept WHERE id >= first_file AND id < first_file + file_count) "
    "FROM runs JOIN models ON models.id = model ORDER BY runs.id";

enum {
    COLUMN_READING,
    COLUMN_INPUT_NAMES,
    COLUMN_INPUTS,
    COLUMN_OUTPUTS,
    COLUMN_LATEST_MODEL,
    COLUMN_STATUS,
    COLUMN_PAYER = COLUMN_STATUS + 7
};

/* From COLUMN_STATUS on; `current` is worked out here. */
static const char *const further_names[] = {"status", "seconds", "purpose", "finished", "model",
                                            "folder", "cause",   "current", "payer",    "kept"};

typedef struct {
    output_rule_sets rule_sets;
    GPtrArray *names;     /* of the inputs and outputs of all runs, today's first */
    GHashTable *places;   /* from a name to its place among them, from 1 */
    double *cells;        /* one for each name */
    char *joined_inputs;  /* of the last row */
    char **input_names;   /* the same, split */
    size_t outdated_runs; /* so far */
} run_table;

static void run_table_clear(run_table *table) {
    output_rule_sets_clear(&table->rule_sets);
    g_hash_table_unref(table->places);
    g_ptr_array_unref(table->names);
    g_free(table->cells);
    g_free(table->joined_inputs);
    g_strfreev(table->input_names);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(run_table, run_table_clear)

static void add_names(run_table *table, char *const *names) {
    for (; *names; names++) {
        if (!g_hash_table_contains(table->places, *names)) {
            char *name = g_strdup(*names);
            g_ptr_array_add(table->names, name);
            g_hash_table_insert(table->places, name, g_memdup2(&table->names->len, sizeof(guint)));
        }
    }
}

static bool gather_names(run_table *table, database *db, GError **error) {
    g_autoptr(sql_rows) model =
        database_query(db,
                       "SELECT inputs FROM models WHERE id IN (SELECT model FROM runs) OR used = "
                       "(SELECT max(used) FROM models) ORDER BY used DESC",
                       NULL, error);
    while (database_next(model, error)) {
        g_auto(GStrv) names = database_split(database_text(model, 0));
        add_names(table, names);
    }
    if (*error || !table->rule_sets.current) {
        return !*error;
    }
    add_names(table, table->rule_sets.current->names);
    g_autoptr(sql_rows) used = database_query(
        db, "SELECT DISTINCT reading FROM runs WHERE status = 'ok' ORDER BY 1", NULL, error);
    while (database_next(used, error)) {
        const output_rules *set =
            output_rule_sets_find(&table->rule_sets, sqlite3_column_int64(used, 0));
        if (set && !set->sources) {
            add_names(table, set->names);
        }
    }
    return !*error;
}

static void print_header(const run_table *table) {
    g_autoptr(GString) line = g_string_new(NULL);
    for (guint i = 0; i < table->names->len; i++) {
        csv_append_text(line, table->names->pdata[i]);
        g_string_append_c(line, ',');
    }
    for (size_t i = 0; i < G_N_ELEMENTS(further_names); i++) {
        const bool is_taken = g_hash_table_contains(table->places, further_names[i]);
        g_string_append_printf(line, "%s%s%s", i > 0 ? "," : "", is_taken ? "run_" : "",
                               further_names[i]);
    }
    puts(line->str);
}

/* Name i gets the stored value at sources[i], or at i without `sources`. */
static void place_values(const run_table *table, sql_rows *row, int column, size_t count,
                         char *const *names, const size_t *sources) {
    g_autofree double *values = g_new(double, count);
    if (!database_numbers(row, column, values, count)) {
        return;
    }
    for (size_t i = 0; names[i] && i < count; i++) {
        const guint *place = g_hash_table_lookup(table->places, names[i]);
        if (place) {
            table->cells[*place - 1] = values[sources ? sources[i] : i];
        }
    }
}

/* Whether the run's outputs were read as they are today. */
static bool fill_cells(run_table *table, sql_rows *row) {
    for (guint i = 0; i < table->names->len; i++) {
        table->cells[i] = NAN;
    }
    const char *joined = database_text(row, COLUMN_INPUT_NAMES);
    if (!table->input_names || g_strcmp0(joined, table->joined_inputs) != 0) {
        g_free(table->joined_inputs);
        g_strfreev(table->input_names);
        table->joined_inputs = g_strdup(joined);
        table->input_names = database_split(joined);
    }
    place_values(table, row, COLUMN_INPUTS, g_strv_length(table->input_names), table->input_names,
                 NULL);
    const output_rules *set =
        output_rule_sets_find(&table->rule_sets, sqlite3_column_int64(row, COLUMN_READING));
    if (set) {
        place_values(table, row, COLUMN_OUTPUTS, set->count,
                     set->sources ? table->rule_sets.current->names : set->names, set->sources);
    }
    return (set && set->sources) || sqlite3_column_type(row, COLUMN_OUTPUTS) == SQLITE_NULL;
}

static void print_run(run_table *table, sql_rows *row, GString *line) {
    const bool current = fill_cells(table, row) && sqlite3_column_int(row, COLUMN_LATEST_MODEL);
    g_string_truncate(line, 0);
    for (guint i = 0; i < table->names->len; i++) {
        csv_append_number(line, table->cells[i]);
        g_string_append_c(line, ',');
    }
    for (int column = COLUMN_STATUS; column < sqlite3_column_count(row); column++) {
        if (column == COLUMN_PAYER) {
            g_string_append(line, current ? "yes," : "no,");
        }
        const char *text = database_text(row, column);
        csv_append_text(line, text ? text : "");
        g_string_append_c(line, ',');
    }
    puts(g_string_truncate(line, line->len - 1)->str);
    table->outdated_runs += !current;
}

/* The names of the kept files are read in the store itself, which is let go before any printing. */
static bool print_runs(run_table *table, database *db, GError **error) {
    if (!database_execute(db, copy_file_names, error)) {
        return false;
    }
    g_autoptr(sql_rows) row = database_query(db, runs_query, NULL, error);
    g_autoptr(GString) line = g_string_new(NULL);
    table->cells = g_new(double, table->names->len);
    while (database_next(row, error) && interrupt_check(error)) {
        print_run(table, row, line);
    }
    return !*error;
}

bool export_runs(const char *path, GError **error) {
    /* A copy, so that a slow pipe never holds up a running study. */
    g_autoptr(database) db = database_open(path, DATABASE_COPY, error);
    g_auto(run_table) table = {.names = g_ptr_array_new_with_free_func(g_free),
                               .places =
                                   g_hash_table_new_full(g_str_hash, g_str_equal, NULL, g_free)};
    if (!db || !output_rule_sets_load(&table.rule_sets, db, error) ||
        !gather_names(&table, db, error)) {
        return false;
    }
    print_header(&table);
    if (!print_runs(&table, db, error)) {
        return false;
    }
    if (table.outdated_runs > 0) {
        console_note("%zu of these runs are of an earlier model or earlier outputs: their "
                     "`current` is no.",
                     table.outdated_runs);
    }
    return true;
}
