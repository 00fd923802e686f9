/* Outputs found by their place: in a line, in a list of numbers, or in the rows of a batch. */
#ifndef RUNNER_SOLVER_OUTPUT_READ_LINES_H
#define RUNNER_SOLVER_OUTPUT_READ_LINES_H

#include "solver/output/selection.h"
#include "solver/output/text_stream.h"

/* The number from 1 of the line that the output's `line` means (default: the last), or 0. */
long find_line(FILE *file, const study_output *output);

/* By the output's `line` and `columns` (default: the line's one number). */
bool read_place(FILE *file, selection *found, GError **error);

/* The file's numbers, one for each of `count` outputs. Words among them are passed over. */
bool read_numbers(FILE *file, size_t count, selection *const *found, GError **error);

/* Gets each row's numbers, or NULL for a row with NaN or the like. */
typedef void row_receiver(void *context, size_t row, const text_line *line, const double *numbers);

/* A row of `width` numbers for each of `count` points. Anything that is amiss fails the whole
 * batch, as the rows might belong to other points; *good_rows tells how many came before it. */
bool read_rows(FILE *file, size_t width, size_t count, row_receiver *receive, void *context,
               size_t *good_rows, GError **error);

#endif
