/* The events whose probabilities a study asks for. */
#ifndef RUNNER_STUDY_EVENTS_H
#define RUNNER_STUDY_EVENTS_H

#include "formats/formula.h"

#include <tailrank/model.h>

/* One threshold of an output, or one limit state. */
typedef struct {
    const char *name; /* the output's or the limit state's */
    /* Its `output` counts the outputs, then the limit states. Those fail at zero and below. */
    tr_event event;
    int line;
} study_event;

typedef struct {
    char *name;
    formula *formula; /* over inputs.all, then the outputs */
} study_limit_state;

#endif
