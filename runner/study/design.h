/* A study's fixed design, or its file of finished runs. */
#ifndef RUNNER_STUDY_DESIGN_H
#define RUNNER_STUDY_DESIGN_H

#include <stdbool.h>
#include <tailrank/design.h>

typedef struct {
    tr_design_method method;
    size_t size_count;         /* 0 where the study has no fixed design */
    size_t *sizes;             /* rising */
    char *file;                /* design.file, whose rows follow */
    size_t rows, dropped_rows; /* the latter are repeats and the like */
    double *u;                 /* inputs.model_dimension x rows */
    double *y;        /* output_count x rows; NaN for a run that collapsed or has no result */
    bool *collapsed;  /* rows */
    char *blind_spot; /* what those runs cannot show, as a sentence without its stop; or NULL */
} study_design;

void study_design_clear(study_design *design);

#endif
