/* The store's list of jobs that are on a cluster. A job is entered before it is submitted, and
 * leaves in the transaction that stores its runs, so a runner may die at any moment between. */
#ifndef RUNNER_STORE_LEDGER_H
#define RUNNER_STORE_LEDGER_H

#include "store/database.h"

typedef struct {
    const char *folder; /* its name */
    const char *submission, *cluster;
    size_t task;
    int64_t model;
    unsigned attempt;
    const char *purpose, *payer;
    size_t count; /* of points; 0 for a job of a model with other inputs */
    const double *points;
    const uint64_t *positions;
} ledger_entry;

/* These two within a transaction. `width` is that of a point. */
bool ledger_put(database *db, const ledger_entry *entry, size_t width, GError **error);
bool ledger_remove(database *db, const char *folder, GError **error);

/* Lends each entry to `visit`, array by array. `model` is today's. */
bool ledger_load(database *db, int64_t model, size_t width,
                 void (*visit)(void *context, const ledger_entry *entry), void *context,
                 GError **error);

/* The set of the names of all folders that runs and entries refer to. The caller frees it. */
GHashTable *ledger_needed_folders(database *db, GError **error);

#endif
