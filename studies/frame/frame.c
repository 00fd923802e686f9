/* Sway of the top right corner of a plane frame of three bays and five storeys.
 * In: P1 to P3 (kN), EC, EB (kN/m^2), IC1 to IC4, IB1 to IB4 (m^4), AC1 to AC4, AB1 to AB4 (m^2).
 * Out: u (cm). */
#include "common/program.h"
#include "common/structure.h"

enum {
    C1,
    C2,
    C3,
    C4,
    B1,
    B2,
    B3,
    B4,
    SECTIONS
};
enum {
    P1,
    P2,
    P3,
    COLUMN_MODULUS,
    BEAM_MODULUS,
    FIRST_INERTIA,
    FIRST_AREA = FIRST_INERTIA + SECTIONS,
    INPUTS = FIRST_AREA + SECTIONS
};
enum {
    BAYS = 3,
    STOREYS = 5,
    LINES = BAYS + 1,
    NODES = LINES * (STOREYS + 1),
    MEMBERS = (LINES + BAYS) * STOREYS
};

static const double BAY_WIDTHS[BAYS] = {7.62, 9.144, 7.62}; /* m */

/* From the ground up. The beams and the load are at the storey's top. */
static const struct {
    double height; /* m */
    size_t outer_columns, inner_columns, outer_beams, middle_beam, load;
} STOREY[STOREYS] = {{4.8768, C3, C4, B3, B4, P3},
                     {3.6576, C2, C3, B2, B3, P2},
                     {3.6576, C2, C3, B2, B3, P1},
                     {3.6576, C1, C2, B1, B2, P1},
                     {3.6576, C1, C2, B1, B2, P1}};

/* The paper gives neither: docs/reproduction.md says how they were inferred. */
static const double POISSON_RATIO = 0.3, SHEAR_AREA_RATIO = 5.0 / 6;
static const double CM_PER_M = 100;

static structure lay_out(void) {
    static node nodes[NODES];
    static member members[MEMBERS];
    static arrow loads[STOREYS];
    for (size_t line = 0; line < LINES; line++) {
        const double x = line == 0 ? 0 : nodes[line - 1].x + BAY_WIDTHS[line - 1];
        nodes[line] = (node){.x = x, .held = {true, true, true}};
    }
    size_t count = 0;
    for (size_t i = LINES; i < NODES; i++) {
        const size_t storey = i / LINES - 1, line = i % LINES, below = i - LINES;
        nodes[i] = (node){.x = nodes[below].x, .y = nodes[below].y + STOREY[storey].height};
        const bool outer = line == 0 || line == BAYS;
        members[count++] =
            (member){below, i, outer ? STOREY[storey].outer_columns : STOREY[storey].inner_columns};
        if (line == 0) {
            loads[storey] = (arrow){i, ALONG_X, 1, STOREY[storey].load};
        } else {
            const bool middle = line != 1 && line != BAYS;
            members[count++] = (member){
                i - 1, i, middle ? STOREY[storey].middle_beam : STOREY[storey].outer_beams};
        }
    }
    return (structure){.node_count = NODES,
                       .member_count = MEMBERS,
                       .load_count = STOREYS,
                       .nodes = nodes,
                       .members = members,
                       .loads = loads,
                       .response = {.node = NODES - 1, .along = ALONG_X, .sign = 1}};
}

static double sway(void *solver, const double *x) {
    rigidity sections[SECTIONS];
    for (size_t i = 0; i < SECTIONS; i++) {
        const double modulus = x[i < B1 ? COLUMN_MODULUS : BEAM_MODULUS];
        const double shear_modulus = modulus / (2 * (1 + POISSON_RATIO));
        sections[i] = (rigidity){.axial = modulus * x[FIRST_AREA + i],
                                 .bending = modulus * x[FIRST_INERTIA + i],
                                 .shear = shear_modulus * SHEAR_AREA_RATIO * x[FIRST_AREA + i]};
    }
    return CM_PER_M * structure_solve(solver, sections, x);
}

int main(int argc, char **argv) {
    const structure frame = lay_out();
    return structure_main(argc, argv, &frame, INPUTS, sway);
}
