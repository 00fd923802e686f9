/* Dakota's parameters file, in its standard format, and its results file. */
#ifndef RUNNER_SOLVER_DAKOTA_H
#define RUNNER_SOLVER_DAKOTA_H

#include "solver/parsed_value.h"
#include "study/inputs/inputs.h"

#include <stdint.h>

#define DAKOTA_PARAMETERS "params.in"
#define DAKOTA_RESULTS "results.out"

/* Asks for the values of `count` named functions. The caller frees it. */
GString *dakota_parameters(const input_space *inputs, const double *point, size_t count,
                           const char *const *functions, uint64_t evaluation);

/* A value for each function, in order. A label that names another of them is an error. */
bool dakota_read_results(FILE *file, size_t count, const char *const *functions,
                         parsed_value *found, GError **error);

#endif
