/* Tables as data: what a CSV file holds, in memory. */
#ifndef RUNNER_REPORT_TABLES_RECORDS_H
#define RUNNER_REPORT_TABLES_RECORDS_H

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

typedef struct {
    char *text;    /* as the file shows it, unquoted */
    double number; /* NaN for text */
    bool is_text;
} field;

typedef struct {
    char **columns;
    size_t width;
    GArray *fields; /* row by row */
} records;

/* header: the columns' names, between commas. */
records *records_new(const char *header);
void records_free(records *table);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(records, records_free)

/* Each adds the next cell. NULL, and a number that is not finite, leave it empty. */
void records_add_text(records *table, const char *text);
void records_add_count(records *table, uint64_t count);
/* To ten digits. */
void records_add_figure(records *table, double value);
/* For a number that the user wrote. */
void records_add_exact(records *table, double value);

/* NULL if the table has no such column. */
const field *records_at(const records *table, size_t row, const char *column);
GString *records_csv(const records *table);

#endif
