/* Points, or finished runs, from a CSV file as people save them. */
#ifndef RUNNER_STUDY_DESIGN_POINTS_H
#define RUNNER_STUDY_DESIGN_POINTS_H

#include "study/study.h"

typedef struct {
    size_t count;
    size_t width;      /* inputs.model_count, and for runs the measured outputs too */
    double *x;         /* width x count; NaN for an output that is missing */
    int *lines;        /* count: where each point stands in the file */
    bool *collapsed;   /* count: its status says so */
    bool shows_status; /* when it is printed */

    /* The file's other columns, if they were asked for. */
    size_t other_count;
    GPtrArray *other_cells; /* their titles, and then row after row */
} point_table;

/* Reads the model's inputs by name. The column of a constant may be left out, and derived inputs
 * are worked out. The path "-" is standard input. */
point_table *point_table_load(const char *path, const input_space *inputs, bool keeps_others,
                              GError **error);
/* The same for design.file, with the outputs. Leaves out, with a warning, the rows that are
 * labelled as a summary or as runs of an earlier model. */
point_table *point_table_load_runs(const study_spec *study, GError **error);
void point_table_free(point_table *points);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(point_table, point_table_free)

/* Takes out the runs for which `dropped` is true. */
void point_table_drop(point_table *runs, const bool *dropped);
/* u: model_dimension x count. Refuses a value that its input cannot have, with its line in `path`.
 */
bool point_table_to_standard(const char *path, const input_space *inputs, const point_table *points,
                             double *u, GError **error);
/* The first point with a field that lies more than so many standard deviations from what its terms
 * can make, or `count`. */
size_t point_table_find_rough_field(const input_space *inputs, const point_table *points,
                                    double most_misfit);

#endif
