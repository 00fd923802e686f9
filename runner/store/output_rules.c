#include "store/output_rules.h"

static void free_set(void *data) {
    output_rules *set = data;
    g_strfreev(set->names);
    g_strfreev(set->rules);
    g_free(set->sources);
    g_free(set);
}

size_t output_rules_place(const output_rules *set, const char *rule) {
    size_t place = 0;
    while (place < set->count && !g_str_equal(set->rules[place], rule)) {
        place++;
    }
    return place;
}

static size_t *find_sources(const output_rules *set, const output_rules *current) {
    g_autofree size_t *sources = g_new0(size_t, current->count);
    for (size_t i = 0; i < current->count; i++) {
        sources[i] = output_rules_place(set, current->rules[i]);
        if (sources[i] == set->count) {
            return NULL;
        }
    }
    return g_steal_pointer(&sources);
}

static void add_set(output_rule_sets *all, int64_t id, const char *names, const char *rules) {
    output_rules *set = g_new(output_rules, 1);
    *set = (output_rules){.id = id, .names = database_split(names), .rules = database_split(rules)};
    set->count = MIN(g_strv_length(set->names), g_strv_length(set->rules));
    if (!all->current) {
        all->current = set;
    }
    set->sources = find_sources(set, all->current);
    g_hash_table_insert(all->by_id, &set->id, set);
}

bool output_rules_use(database *db, size_t count, const char *const *names,
                      const char *const *rules, GError **error) {
    g_autofree char *joined_names = database_join(names, count);
    g_autofree char *joined_rules = database_join(rules, count);
    return database_ask(db,
                        "INSERT INTO readings (outputs, rules, used) VALUES (?, ?, (SELECT "
                        "coalesce(max(used), 0) + 1 FROM readings)) ON CONFLICT DO UPDATE SET used "
                        "= excluded.used",
                        SQL_VALUES(SQL_TEXT(joined_names), SQL_TEXT(joined_rules)), NULL, error);
}

bool output_rule_sets_load(output_rule_sets *all, database *db, GError **error) {
    *all = (output_rule_sets){g_hash_table_new_full(g_int64_hash, g_int64_equal, NULL, free_set),
                              NULL};
    g_autoptr(sql_rows) row = database_query(
        db, "SELECT id, outputs, rules FROM readings ORDER BY used DESC", NULL, error);
    while (database_next(row, error)) {
        add_set(all, sqlite3_column_int64(row, 0), database_text(row, 1), database_text(row, 2));
    }
    return !*error;
}

void output_rule_sets_clear(output_rule_sets *all) {
    g_clear_pointer(&all->by_id, g_hash_table_unref);
}

const output_rules *output_rule_sets_find(const output_rule_sets *all, int64_t id) {
    return g_hash_table_lookup(all->by_id, &id);
}

const output_rules *output_rules_widen(output_rule_sets *all, database *db, int64_t id,
                                       GError **error) {
    output_rules *old = g_hash_table_lookup(all->by_id, &id);
    if (!old || old->widened_id) {
        return old ? output_rule_sets_find(all, old->widened_id) : all->current;
    }
    const output_rules *current = all->current;
    g_autofree const char **names = g_new(const char *, current->count + old->count);
    g_autofree const char **rules = g_new(const char *, current->count + old->count);
    size_t count = 0;
    for (; count < current->count; count++) {
        names[count] = current->names[count];
        rules[count] = current->rules[count];
    }
    for (size_t i = 0; i < old->count; i++) {
        if (output_rules_place(current, old->rules[i]) == current->count) {
            names[count] = old->names[i];
            rules[count++] = old->rules[i];
        }
    }
    g_autofree char *joined_names = database_join(names, count);
    g_autofree char *joined_rules = database_join(rules, count);
    if (!database_ask(db,
                      "INSERT INTO readings (outputs, rules) VALUES (?, ?) ON CONFLICT DO UPDATE "
                      "SET used = used RETURNING id",
                      SQL_VALUES(SQL_TEXT(joined_names), SQL_TEXT(joined_rules)), &old->widened_id,
                      error)) {
        return NULL;
    }
    if (!output_rule_sets_find(all, old->widened_id)) {
        add_set(all, old->widened_id, joined_names, joined_rules);
    }
    return output_rule_sets_find(all, old->widened_id);
}
