/* A random field at the points of a user's file. */
#ifndef RUNNER_STUDY_INPUTS_FIELD_H
#define RUNNER_STUDY_INPUTS_FIELD_H

#include <glib.h>
#include <tailrank/field_expansion.h>

enum {
    FIELD_MAX_AXES = 3
};

typedef struct {
    char *path; /* NULL where the study lists the points */
    size_t point_count;
    size_t axes;         /* how many of x, y and z there are */
    double *coordinates; /* axes x point_count */
    size_t column_count; /* those of x, y and z, then the file's other columns */
    char **column_names;
    const char **columns; /* column_count x point_count cells; numbers have a decimal point */
    GStringChunk *cells;

    tr_field_correlation correlation;
    double lengths[FIELD_MAX_AXES];
    double variance; /* the share that was asked for */
    size_t max_terms;
    tr_expansion *expansion;
} input_field;

const char *field_correlation_name(tr_field_correlation correlation);

#endif
