/* Splits CSV text into rows of cells, and finds the header among them. Private to the CSV reader.
 */
#ifndef RUNNER_FORMATS_CSV_RECORD_H
#define RUNNER_FORMATS_CSV_RECORD_H

#include "formats/csv.h"

#include <stdint.h>

#define CSV_ABSENT SIZE_MAX

typedef struct {
    const char *start; /* inside the quotes, if there are any */
    size_t length;
    bool quoted;
} csv_cell;

typedef struct {
    const char *at; /* the start of a row, in text that ends with a zero byte */
    int line;
    char delimiter; /* a space stands for any run of spaces and tabs */
} csv_cursor;

/* Reads one row into `cells`, an array of csv_cell. Returns NULL, or what is wrong with the row. */
const char *csv_split(csv_cursor *cursor, GArray *cells);
const char *csv_cell_text(csv_cell cell, GString *scratch);

/* Leaves the cursor on the first row after the header, and the header's cells in `header`: none if
 * the columns go by position. positions: count, CSV_ABSENT for a column that is not there. */
bool csv_find_header(const char *path, size_t count, const csv_column *columns, csv_cursor *cursor,
                     GArray *header, size_t *positions, GError **error);
/* Whether a text, perhaps in brackets, spells a unit. */
bool csv_is_unit(const char *text, const char *unit);

#endif
