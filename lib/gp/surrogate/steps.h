/* How a model turns a smooth quantity into the value that it prints: it rounds, and it clamps. */
#ifndef TR_GP_SURROGATE_STEPS_H
#define TR_GP_SURROGATE_STEPS_H

#include <math.h>
#include <stdbool.h>

/* The members are those of tr_gp_set_rounding and tr_gp_set_range. */
typedef struct {
    double origin, step;
    unsigned digits;
    double lowest, highest;
} tr_steps;

#define TR_NO_STEPS ((tr_steps){.lowest = -INFINITY, .highest = INFINITY})

static inline bool tr_steps_are_rounded(const tr_steps *steps) {
    return steps->step > 0 || steps->digits > 0;
}

double tr_steps_round(const tr_steps *steps, double y);
double tr_steps_apply(const tr_steps *steps, double y);

/* The edge, above or below, of the interval that is rounded to `value`. */
double tr_steps_edge(const tr_steps *steps, double value, bool upper);

#endif
