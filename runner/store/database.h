/* runs.sqlite: its format, and SQLite's errors as the runner's. docs/models.md has the tables. */
#ifndef RUNNER_STORE_DATABASE_H
#define RUNNER_STORE_DATABASE_H

#include <glib.h>
#include <sqlite3.h>
#include <stdbool.h>

G_DEFINE_AUTOPTR_CLEANUP_FUNC(sqlite3, sqlite3_close)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(sqlite3_stmt, sqlite3_finalize)

/* Refuses what is not a store, or is of a newer format. With `create`, a missing or empty file
 * becomes a store. */
sqlite3 *database_open(const char *path, bool create, GError **error);

/* Sets the error from SQLite's last. False. */
bool database_fault(sqlite3 *db, GError **error);
bool database_execute(sqlite3 *db, const char *sql, GError **error);
/* Binds the texts, which may be NULL and must outlive the statement, to ?1, ?2 and so on. */
sqlite3_stmt *database_prepare(sqlite3 *db, const char *sql, size_t count, const char *const *texts,
                               GError **error);
/* Runs a statement to its end. *number, if wanted, is its first value, or 0 if it gave none. */
bool database_ask(sqlite3 *db, const char *sql, size_t count, const char *const *texts,
                  int64_t *number, GError **error);
/* True for a row. False at the end and, with `error` set, on a fault. */
bool database_next(sqlite3_stmt *statement, GError **error);

/* NULL for NULL. */
const char *database_text(sqlite3_stmt *row, int column);
void database_bind_numbers(sqlite3_stmt *statement, int parameter, const double *values,
                           size_t count);
/* False unless the column holds exactly `count` numbers. */
bool database_numbers(sqlite3_stmt *row, int column, double *values, size_t count);

/* Names and rules are stored one to a line, with C's escapes. The caller frees both results. */
char *database_join(const char *const *texts, size_t count);
char **database_split(const char *joined);

#endif
