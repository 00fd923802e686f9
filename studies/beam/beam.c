/* Midspan deflection of a simply supported beam of rectangular section under a central load.
 * In: b, h, L (m), E (MPa), P (kN). Out: u (mm). */
#include "common/program.h"

enum {
    WIDTH,
    HEIGHT,
    SPAN,
    MODULUS,
    LOAD,
    INPUTS
};

/* kN / (MPa m) is mm. */
static double deflection(void *context, const double *x) {
    (void)context;
    const double slenderness = x[SPAN] / x[HEIGHT];
    return x[LOAD] * slenderness * slenderness * slenderness / (4 * x[MODULUS] * x[WIDTH]);
}

int main(int argc, char **argv) {
    if (argc > 1) {
        fail("usage: %s < POINTS", argv[0]);
    }
    answer_batch(INPUTS, deflection, NULL);
    return 0;
}
