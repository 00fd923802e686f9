/* A study's outputs, and where each is found. */
#ifndef RUNNER_STUDY_OUTPUTS_H
#define RUNNER_STUDY_OUTPUTS_H

#include "formats/formula.h"

typedef struct {
    char *name, *unit;
    int line;
    formula *formula; /* of a formula model, over inputs.of_model */
    char *file;       /* in the run's folder; NULL for standard output */
    char *match;      /* a PCRE2 pattern */
    long text_line;   /* `line`: from 1, or from the end if negative; 0 if not given */
    size_t first_column, last_column; /* `columns`: from 1, inclusive; 0 if not given */
} study_output;

void study_output_clear(study_output *output);

#endif
