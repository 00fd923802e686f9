/* Reads named columns from a CSV file as people save them: cells split by commas, semicolons, tabs
 * or spaces, quoted or not; decimal points or commas; a title above the header; empty rows; headers
 * in any case, order and spacing. Every error starts with the file and line.
 *
 *     while (csv_next(reader, &error)) { ... csv_number(reader, 0, &value, &error) ... }
 *     if (error) ...
 */
#ifndef RUNNER_FORMATS_CSV_H
#define RUNNER_FORMATS_CSV_H

#include <glib.h>
#include <stdbool.h>

typedef struct {
    const char *name;
    bool optional;
    const char *unit; /* if not NULL, a header such as "E [GPa]" must agree with it */
} csv_column;

typedef struct csv_reader csv_reader;

/* Finds the header. Borrows the path and the columns; "-" is standard input. Where every column is
 * optional and none is named, rows of exactly `count` numbers are read by position. */
csv_reader *csv_open(const char *path, size_t count, const csv_column *columns, GError **error);
void csv_close(csv_reader *reader);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(csv_reader, csv_close)

/* `column` is an index into the columns that were asked for. */
bool csv_has(const csv_reader *reader, size_t column);
/* How many of the columns stand to its left in the file. */
size_t csv_rank(const csv_reader *reader, size_t column);
/* Where it stands in the file, from 0. */
size_t csv_position(const csv_reader *reader, size_t column);
/* How many columns the file has, asked for or not. */
size_t csv_width(const csv_reader *reader);
/* The header's cell at a position; "" without a header. Lasts until the next call. */
const char *csv_title(csv_reader *reader, size_t position);
/* There are at most this many rows. */
size_t csv_row_bound(const csv_reader *reader);

/* Moves to the next row. False at the end, and on an error. Only at the end is it known whether the
 * numbers were unambiguous, so read all the rows and then look at the error. */
bool csv_next(csv_reader *reader, GError **error);
int csv_line(const csv_reader *reader);
/* A cell without its quotes and padding; "" if it is missing. Lasts until the next call. */
const char *csv_text(csv_reader *reader, size_t column);
/* The same for the row's first cell that is not empty and belongs to none of the columns. */
const char *csv_label(csv_reader *reader);
/* The same for the cell at a position. */
const char *csv_cell_at(csv_reader *reader, size_t position);
/* Whether the row is labelled Total, Mean or the like, and not as one of many such rows. */
bool csv_is_summary(csv_reader *reader);
/* A finite number, or NaN for a cell that is empty or says NaN, NA or the like. */
bool csv_number(csv_reader *reader, size_t column, double *value, GError **error);

#endif
