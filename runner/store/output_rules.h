/* The ways in which stored runs had their outputs read, held against today's. A stored value serves
 * an output only if it was read by the same rule, under whatever name. */
#ifndef RUNNER_STORE_OUTPUT_RULES_H
#define RUNNER_STORE_OUTPUT_RULES_H

#include "store/database.h"

typedef struct {
    int64_t id;
    char **names, **rules;
    size_t count;
    size_t *sources; /* for each of today's outputs, its place here; NULL if one is missing */
    /* Today's rules and then the rest of these, once output_rules_widen has been asked for them. */
    int64_t widened_id;
} output_rules;

typedef struct {
    GHashTable *by_id;
    const output_rules *current; /* the one used last */
} output_rule_sets;

/* Makes these rules the ones used last. */
bool output_rules_use(database *db, size_t count, const char *const *names,
                      const char *const *rules, GError **error);

/* `current` stays NULL in a store that no model has used yet. */
bool output_rule_sets_load(output_rule_sets *all, database *db, GError **error);
void output_rule_sets_clear(output_rule_sets *all);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(output_rule_sets, output_rule_sets_clear)

/* NULL if there is none. */
const output_rules *output_rule_sets_find(const output_rule_sets *all, int64_t id);
/* The place of a rule in a set, or the set's count. */
size_t output_rules_place(const output_rules *set, const char *rule);
/* Today's rules, and then those of the set `id` that today's lack. Stores them if they are new. */
const output_rules *output_rules_widen(output_rule_sets *all, database *db, int64_t id,
                                       GError **error);

#endif
