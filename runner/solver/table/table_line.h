/* A line of a table that a solver has written, split into cells. */
#ifndef RUNNER_SOLVER_TABLE_TABLE_LINE_H
#define RUNNER_SOLVER_TABLE_TABLE_LINE_H

#include "solver/output/text_stream.h"

typedef struct {
    GString *text;  /* a copy of the line, with the same offsets */
    GArray *cells;  /* of csv_cell, in `text` */
    char delimiter; /* a space stands for any run of blanks */
    long number;
} table_line;

table_line *table_line_new(void);
void table_line_free(table_line *row);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(table_line, table_line_free)

/* Whether the line is empty, a comment, or a rule of dashes. */
bool is_remark(const text_line *line);

/* Leaves no cells where the line cannot be split so. */
void table_line_split(table_line *row, const text_line *line, char delimiter);
/* Splits by the delimiter that gives the most numbers. False if the line holds none. */
bool table_line_split_best(table_line *row, const text_line *line);
/* Splits a line, which may be a comment, into a name for each of `width` columns, of which the last
 * `empty` may lack one. False if there is no way. */
bool table_line_split_header(table_line *header, const text_line *line, char delimiter,
                             size_t width, size_t empty);

text_span table_line_cell(const table_line *row, size_t position);
/* NaN and the like count as numbers. */
bool table_line_has_number(const table_line *row, size_t position);
size_t table_line_count_numbers(const table_line *row);
/* How many empty cells it ends with. */
size_t table_line_count_empty(const table_line *row);

#endif
