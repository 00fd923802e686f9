/* Finds the table in a solver's output, which may have titles, comments and a log around it. */
#ifndef RUNNER_SOLVER_TABLE_TABLE_LAYOUT_H
#define RUNNER_SOLVER_TABLE_TABLE_LAYOUT_H

#include "solver/output/selection.h"
#include "solver/table/table_line.h"

typedef struct {
    char delimiter;
    size_t width, empty;     /* cells in a row, and how many of the last are empty in the first */
    bool starts_with_number; /* and not with a label */
    bool has_decimal_comma;
    long first_row, header; /* lines; `header` is 0 if no column goes by name */
    size_t value, along;    /* positions, from 0 */
} table_layout;

/* The name by which the output's header is known, or NULL if its columns go by number. */
const char *table_header_name(const study_output *output);
/* Sets the positions of the columns that go by name. */
bool table_layout_place(table_layout *layout, const table_line *header, selection *found,
                        GError **error);
bool table_layout_find(FILE *file, selection *found, table_layout *layout, GError **error);

#endif
