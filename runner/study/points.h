/* Named columns of numbers, from a CSV file as people save them. */
#ifndef RUNNER_STUDY_POINTS_H
#define RUNNER_STUDY_POINTS_H

#include "study/inputs/inputs.h"

#include <glib.h>

typedef struct {
    size_t count;
    double *x;  /* inputs.model_count x count */
    int *lines; /* count: where each point stands in the file */
} point_table;

/* Reads the model's inputs by name, and ignores other columns. A constant's column may be left out.
 * The path "-" is standard input. */
point_table *point_table_load(const char *path, const input_space *inputs, GError **error);
/* u: model_dimension x count. Refuses a value that its input cannot have, with its line in `path`.
 */
bool point_table_to_standard(const char *path, const input_space *inputs, const point_table *points,
                             double *u, GError **error);
void point_table_free(point_table *points);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(point_table, point_table_free)

#endif
