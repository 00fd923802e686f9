/* A connection to runs.sqlite, with SQLite's errors as the runner's. Every `error` here must be
 * given.
 *
 * It uses a rollback journal and plain file locks, as a write-ahead log needs memory that all users
 * share, which the nodes of a cluster do not have. Any reader can then block a commit for as long
 * as it holds a cursor open. So a writer that is kept waiting takes a detour: it moves to a copy
 * beside the file, and copies that back once it can. While the copy exists, it is the store. */
#ifndef RUNNER_STORE_DATABASE_H
#define RUNNER_STORE_DATABASE_H

#include <glib.h>
#include <sqlite3.h>
#include <stdbool.h>
#include <stdint.h>

#define STORE_FILE "runs.sqlite"

typedef struct database database;

typedef enum {
    DATABASE_WRITE, /* creates the file, or brings it to today's format */
    DATABASE_READ,  /* as it is, in any format up to today's */
    DATABASE_COPY   /* a private copy in today's format, whose table `files` must not be changed */
} database_mode;

/* Refuses what is not a store, or is of a newer format. A NULL path gives an empty private one. */
database *database_open(const char *path, database_mode mode, GError **error);
void database_close(database *db);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(database, database_close)

/* From now on, commits wait until the disk has them. Not within a transaction. */
void database_wait_for_disk(database *db);
bool database_begin(database *db, bool writes, GError **error);
/* Commits if `keep`, and otherwise rolls back and is false. */
bool database_end(database *db, bool keep, GError **error);

/* A parameter of a statement. What it points to must outlive the rows; NULL is SQL's NULL. */
typedef struct {
    int type;
    int64_t integer;
    double real;
    const void *bytes;
    size_t size;
} sql_value;

#define SQL_NULL ((sql_value){.type = SQLITE_NULL})
#define SQL_INTEGER(value) ((sql_value){.type = SQLITE_INTEGER, .integer = (int64_t)(value)})
#define SQL_REAL(value) ((sql_value){.type = SQLITE_FLOAT, .real = (value)})
#define SQL_TEXT(text) ((sql_value){.type = SQLITE_TEXT, .bytes = (text)})
#define SQL_BYTES(data, length)                                                                    \
    ((sql_value){.type = SQLITE_BLOB, .bytes = (data), .size = (length)})
#define SQL_NUMBERS(values, count) SQL_BYTES(values, (count) * sizeof(double))
/* As many as the statement has parameters. */
#define SQL_VALUES(...) ((const sql_value[]){__VA_ARGS__})

/* Statements are prepared once, and known by the address of their text, which must be constant. */
typedef sqlite3_stmt sql_rows;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(sql_rows, sqlite3_reset)

sql_rows *database_query(database *db, const char *sql, const sql_value *values, GError **error);
/* True for a row. False for NULL, at the end and, with `error` set, on a fault. */
bool database_next(sql_rows *rows, GError **error);
/* Runs a statement to its end. *number, if wanted, is its first value, or 0 if it gave none. */
bool database_ask(database *db, const char *sql, const sql_value *values, int64_t *number,
                  GError **error);
/* Several statements without parameters. */
bool database_execute(database *db, const char *sql, GError **error);
int64_t database_last_id(const database *db);
/* The size of the file. */
int64_t database_bytes(const database *db);

/* NULL for NULL. */
const char *database_text(sql_rows *row, int column);
/* False unless the column holds exactly `count` numbers. */
bool database_numbers(sql_rows *row, int column, double *values, size_t count);

/* Names and rules are stored one to a line, with C's escapes. The caller frees both results. */
char *database_join(const char *const *texts, size_t count);
char **database_split(const char *joined);

#endif
