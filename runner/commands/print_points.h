/* Points as CSV on standard output, for sample, eval and predict. */
#ifndef RUNNER_COMMANDS_PRINT_POINTS_H
#define RUNNER_COMMANDS_PRINT_POINTS_H

#include "study/inputs/inputs.h"

#include <glib.h>

/* x: inputs->model_count x count; y: output_count x count, where NaN is an empty cell. */
bool print_points(const input_space *inputs, size_t count, const double *x, size_t output_count,
                  const char *const *output_names, const double *y, GError **error);

#endif
