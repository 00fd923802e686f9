/* The ways in which stored runs had their outputs read, held against today's. A stored value serves
 * an output only if it was read by the same rule, under whatever name. */
#ifndef RUNNER_MODEL_READINGS_H
#define RUNNER_MODEL_READINGS_H

#include "model/database.h"

typedef struct {
    char **names, **rules;
    size_t count;
    size_t *sources; /* for each of today's outputs, its place here; NULL if one is missing */
} reading;

typedef struct {
    GHashTable *by_id;
    int64_t current_id; /* the one used last */
    const reading *current;
} readings;

/* `current` stays NULL in a store that no model has used yet. */
bool readings_load(readings *all, sqlite3 *db, GError **error);
void readings_clear(readings *all);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(readings, readings_clear)

/* NULL if there is none. */
const reading *readings_find(const readings *all, int64_t id);

#endif
