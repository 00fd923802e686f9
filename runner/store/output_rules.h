/* The ways in which stored runs had their outputs read, held against today's. A stored value serves
 * an output only if it was read by the same rule, under whatever name. */
#ifndef RUNNER_STORE_OUTPUT_RULES_H
#define RUNNER_STORE_OUTPUT_RULES_H

#include "store/database.h"

typedef struct {
    char **names, **rules;
    size_t count;
    size_t *sources; /* for each of today's outputs, its place here; NULL if one is missing */
} output_rules;

typedef struct {
    GHashTable *by_id;
    int64_t current_id; /* the one used last */
    const output_rules *current;
} output_rule_sets;

/* `current` stays NULL in a store that no model has used yet. */
bool output_rule_sets_load(output_rule_sets *all, sqlite3 *db, GError **error);
void output_rule_sets_clear(output_rule_sets *all);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(output_rule_sets, output_rule_sets_clear)

/* NULL if there is none. */
const output_rules *output_rule_sets_find(const output_rule_sets *all, int64_t id);

#endif
