/* Points as CSV on standard output, for sample, eval and predict. */
#ifndef RUNNER_COMMANDS_PRINT_POINTS_H
#define RUNNER_COMMANDS_PRINT_POINTS_H

#include "study/design/points.h"

/* x: inputs->model_count x count; y: output_count x count, where NaN is an empty cell. */
bool print_points(const input_space *inputs, size_t count, const double *x, size_t output_count,
                  const char *const *output_names, const double *y, GError **error);
/* The same for the points of a file, followed by the other columns that were kept of it. */
bool print_point_table(const input_space *inputs, const point_table *points, size_t output_count,
                       const char *const *output_names, const double *y, GError **error);

#endif
