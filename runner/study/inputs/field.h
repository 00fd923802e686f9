/* A random field at the points of a user's file. */
#ifndef RUNNER_STUDY_INPUTS_FIELD_H
#define RUNNER_STUDY_INPUTS_FIELD_H

#include <stddef.h>

typedef struct {
    size_t point_count;
    size_t column_count; /* x, y and z as far as the file has them, then its other columns */
    char **column_names;
    const char **columns; /* column_count x point_count cells */
} input_field;

#endif
