/* Outputs found by their place: in a line, in a list of numbers, or in the rows of a batch. */
#ifndef RUNNER_SOLVER_READ_LINES_H
#define RUNNER_SOLVER_READ_LINES_H

#include "solver/parsed_value.h"
#include "study/study.h"

/* By the output's `line` (default: the last) and `columns` (default: the line's one number). */
bool read_place(FILE *file, const study_output *output, parsed_value *found, GError **error);

/* The file's numbers, of which there must be `count`. Words among them are passed over. */
bool read_numbers(FILE *file, size_t count, parsed_value *found, GError **error);

/* A row of `width` numbers for each of `count` points, into y, row after row. A row with NaN or the
 * like is all NaN. Anything else that is amiss fails the whole batch, as the rows might belong to
 * other points; *good_rows tells how many came before it. */
bool read_rows(FILE *file, size_t width, size_t count, double *y, size_t *good_rows,
               GError **error);

#endif
