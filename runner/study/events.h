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
    bool is_parametric; /* the threshold is a formula of parameters */
    bool has_target;
    double target_beta, target_pf; /* the same target both ways, or NaN */
} study_event;

typedef struct {
    char *name;
    formula *formula; /* over inputs.all, then the outputs */
    /* The arguments of its outer min, over the same variables. None unless it is a series system.
     */
    size_t mode_count;
    formula **modes;
} study_limit_state;

void study_limit_state_clear(study_limit_state *limit_state);

#endif
