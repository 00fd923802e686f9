/* The designs that a study asks about: a `sweep` over parameters, or their optimum. */
#ifndef RUNNER_STUDY_SIZING_H
#define RUNNER_STUDY_SIZING_H

#include "formats/formula.h"

enum {
    MAX_SWEEP_EVENTS = 1000, /* points times events */
    MAX_VARIED_PARAMETERS = 20
};

typedef enum {
    SIZING_NONE,
    SIZING_SWEEP,
    SIZING_OPTIMIZE
} sizing_kind;

typedef struct {
    size_t parameter; /* in inputs.parameters */
    double lower, upper;
    size_t value_count; /* of a sweep */
    double *values;
    int line;
} varied_parameter;

/* Owns all that it points to. */
typedef struct {
    sizing_kind kind;
    size_t count; /* a parameter that --set fixes is not among them */
    varied_parameter *varied;
    size_t point_count; /* of a sweep's grid */
    formula *objective; /* over all the parameters */
    bool maximizes;
} study_sizing;

void study_sizing_clear(study_sizing *sizing);

#endif
