#include "gp/surrogate/steps.h"

#include <float.h>

enum {
    /* A multiple of a step such as 0.1 is cut to these digits, to be the number that is printed. */
    CLEAN_DIGITS = 13
};

/* Keeps a power of ten in its own decade. */
static const double NUDGE = 1e-14;

static double decade_of(double y) {
    return floor(log10(fabs(y) * (1 + NUDGE)));
}

/* Small powers of ten are exact, and their inverses are not. */
static double round_to_place(double y, double place) {
    if (!(fabs(place) < DBL_MAX_10_EXP)) {
        return y;
    }
    const double power = pow(10, fabs(place));
    return place < 0 ? round(y * power) / power : round(y / power) * power;
}

double tr_steps_round(const tr_steps *steps, double y) {
    if (steps->step > 0) {
        const double value = steps->origin + steps->step * round((y - steps->origin) / steps->step);
        return round_to_place(value, decade_of(fabs(value) + fabs(steps->origin) + steps->step) +
                                         1 - CLEAN_DIGITS);
    }
    return steps->digits > 0 ? round_to_place(y, decade_of(y) + 1 - steps->digits) : y;
}

double tr_steps_apply(const tr_steps *steps, double y) {
    if (y <= steps->lowest + steps->step / 2) {
        return steps->lowest;
    }
    return y >= steps->highest - steps->step / 2 ? steps->highest : tr_steps_round(steps, y);
}

double tr_steps_edge(const tr_steps *steps, double value, bool upper) {
    double step = steps->step;
    if (steps->digits > 0) {
        /* From a power of ten, the step towards zero is that of the decade below. */
        const double inside = upper == (value > 0) ? value : value * (1 - 4 * NUDGE);
        step = pow(10, decade_of(inside) + 1 - steps->digits);
    }
    return upper ? value + step / 2 : value - step / 2;
}
