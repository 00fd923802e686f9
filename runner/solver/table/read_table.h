/* An output found by `column`, in a table of any length. */
#ifndef RUNNER_SOLVER_TABLE_READ_TABLE_H
#define RUNNER_SOLVER_TABLE_READ_TABLE_H

#include "solver/output/selection.h"

#include <stdio.h>

/* Adds the column's cell of each row, or of the output's `line` alone. */
bool read_table(FILE *file, selection *found, GError **error);

#endif
