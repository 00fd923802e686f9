#include "store/output_rules.h"

static void free_reading(void *data) {
    output_rules *way = data;
    g_strfreev(way->names);
    g_strfreev(way->rules);
    g_free(way->sources);
    g_free(way);
}

static size_t *find_sources(const output_rules *way, const output_rules *current) {
    g_autofree size_t *sources = g_new0(size_t, current->count);
    for (size_t i = 0; i < current->count; i++) {
        while (sources[i] < way->count && !g_str_equal(way->rules[sources[i]], current->rules[i])) {
            sources[i]++;
        }
        if (sources[i] == way->count) {
            return NULL;
        }
    }
    return g_steal_pointer(&sources);
}

bool output_rule_sets_load(output_rule_sets *all, sqlite3 *db, GError **error) {
    *all = (output_rule_sets){
        g_hash_table_new_full(g_int64_hash, g_int64_equal, g_free, free_reading), 0, NULL};
    g_autoptr(sqlite3_stmt) row = database_prepare(
        db, "SELECT id, outputs, rules FROM readings ORDER BY used DESC", 0, NULL, error);
    while (row && database_next(row, error)) {
        const int64_t id = sqlite3_column_int64(row, 0);
        output_rules *way = g_new(output_rules, 1);
        way->names = database_split(database_text(row, 1));
        way->rules = database_split(database_text(row, 2));
        way->count = MIN(g_strv_length(way->names), g_strv_length(way->rules));
        if (!all->current) {
            all->current = way;
            all->current_id = id;
        }
        way->sources = find_sources(way, all->current);
        g_hash_table_insert(all->by_id, g_memdup2(&id, sizeof id), way);
    }
    return !*error;
}

void output_rule_sets_clear(output_rule_sets *all) {
    g_clear_pointer(&all->by_id, g_hash_table_unref);
}

const output_rules *output_rule_sets_find(const output_rule_sets *all, int64_t id) {
    return g_hash_table_lookup(all->by_id, &id);
}
