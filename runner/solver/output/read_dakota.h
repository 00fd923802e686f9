/* Dakota's results file. */
#ifndef RUNNER_SOLVER_OUTPUT_READ_DAKOTA_H
#define RUNNER_SOLVER_OUTPUT_READ_DAKOTA_H

#include "solver/output/selection.h"

#include <stdio.h>

#define DAKOTA_RESULTS "results.out"

/* A value for each named function, in order, which fill the outputs of `found` by their lengths. A
 * label that names another function is an error. Gradients and Hessians are passed over. */
bool read_dakota(FILE *file, const GPtrArray *functions, selection *const *found, GError **error);

#endif
