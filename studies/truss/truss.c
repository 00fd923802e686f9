/* Midspan deflection of a simply supported Warren truss of 23 bars.
 * In: A1, A2 (m^2), E1, E2 (MPa), P1 to P6 (kN). Out: u (cm), downwards. */
#include "common/program.h"
#include "common/structure.h"

enum {
    CHORD,
    DIAGONAL,
    SECTIONS
};
enum {
    PANELS = 6,
    NODES = 2 * PANELS + 1,
    BARS = 4 * PANELS - 1
};
enum {
    FIRST_AREA = 0,
    FIRST_MODULUS = SECTIONS,
    FIRST_LOAD = 2 * SECTIONS,
    INPUTS = FIRST_LOAD + PANELS
};
static const double PANEL_LENGTH = 4, HEIGHT = 2; /* m */
static const double KPA_PER_MPA = 1000, CM_PER_M = 100;

/* The nodes zigzag from the left: even ones below, odd ones above. */
static structure lay_out(void) {
    static node nodes[NODES];
    static member bars[BARS];
    static arrow loads[PANELS];
    size_t bar = 0;
    for (size_t i = 0; i < NODES; i++) {
        const bool above = i % 2 == 1;
        nodes[i] = (node){.x = (double)i * PANEL_LENGTH / 2, .y = above ? HEIGHT : 0};
        if (i >= 1) {
            bars[bar++] = (member){i - 1, i, DIAGONAL};
        }
        if (i >= 2) {
            bars[bar++] = (member){i - 2, i, CHORD};
        }
        if (above) {
            loads[i / 2] = (arrow){i, ALONG_Y, -1, FIRST_LOAD + i / 2};
        }
    }
    nodes[0].held[ALONG_X] = nodes[0].held[ALONG_Y] = nodes[NODES - 1].held[ALONG_Y] = true;
    return (structure){.pin_jointed = true,
                       .node_count = NODES,
                       .member_count = BARS,
                       .load_count = PANELS,
                       .nodes = nodes,
                       .members = bars,
                       .loads = loads,
                       .response = {.node = NODES / 2, .along = ALONG_Y, .sign = -1}};
}

static double deflection(void *solver, const double *x) {
    rigidity sections[SECTIONS] = {0};
    for (size_t i = 0; i < SECTIONS; i++) {
        sections[i].axial = KPA_PER_MPA * x[FIRST_MODULUS + i] * x[FIRST_AREA + i];
    }
    return CM_PER_M * structure_solve(solver, sections, x);
}

int main(int argc, char **argv) {
    const structure truss = lay_out();
    return structure_main(argc, argv, &truss, INPUTS, deflection);
}
