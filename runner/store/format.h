/* The tables of runs.sqlite in each of its formats. docs/runs.md describes today's. */
#ifndef RUNNER_STORE_FORMAT_H
#define RUNNER_STORE_FORMAT_H

#include "store/database.h"

/* *format is 0 for an empty file. Refuses what is not a store, or is of a newer format. */
bool format_identify(database *db, const char *path, int *format, GError **error);
/* To today's, in one transaction. */
bool format_upgrade(database *db, int format, GError **error);
/* Fills an empty database from the store at `path`, in today's format. The kept files, which are
 * most of a store, stay where they are and are read from there. */
bool format_copy(database *db, const char *path, GError **error);

/* Of the model that was used last, but for `of_other_models`. A point counts once. */
typedef struct {
    int64_t stored, collapsed, without_result, queued, of_other_models;
} run_tally;

/* For a store in any format. */
bool format_tally(database *db, run_tally *tally, GError **error);

#endif
