/* Splits CSV text into rows of cells, and finds the header among them. */
#ifndef RUNNER_FORMATS_CSV_RECORD_H
#define RUNNER_FORMATS_CSV_RECORD_H

#include "formats/csv.h"

#include <stdint.h>

enum {
    MAX_CSV_CELLS = 1000000 /* in a row: room for a field with all its points */
};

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
/* How many cells of a header name the column: 0, 1 with its position, or 2 for several. */
size_t csv_find_name(const GArray *header, const char *name, size_t *position);
/* Where the unit starts in "E (MPa)" or "E [MPa]", or NULL. */
const char *csv_unit_of(const char *title);
/* Whether a text, perhaps in brackets, spells a unit. */
bool csv_is_unit(const char *text, const char *unit);

#endif
