/* A member is three springs, one for each natural mode of deformation (Argyris and others, 1979,
 * "Finite element method: the natural approach"): it stretches, bends into an arc, and bends into
 * an S, which alone shears it. The geometry is fixed, so the share of each spring in each entry of
 * the stiffness matrix is worked out once. */
#include "common/structure.h"

#include "common/band.h"

#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    STRETCH,
    ARC,
    SWAY,
    MODES
};
enum {
    MEMBER_FREEDOMS = 2 * FREEDOMS
};
static const size_t NO_EQUATION = SIZE_MAX;

typedef struct {
    size_t entry, spring;
    double weight;
} share;

struct structure_solver {
    const structure *layout;
    size_t (*equations)[FREEDOMS]; /* of each node */
    double *lengths;
    double *springs; /* MODES for each member */
    size_t share_count;
    share *shares;
    band_matrix stiffness;
    double *displacements;
};

static size_t member_equation(const structure_solver *solver, const member *bar, size_t index) {
    return solver->equations[index < FREEDOMS ? bar->from : bar->to][index % FREEDOMS];
}

static void number_equations(structure_solver *solver) {
    const structure *layout = solver->layout;
    band_matrix *matrix = &solver->stiffness;
    for (size_t i = 0; i < layout->node_count; i++) {
        for (size_t along = 0; along < FREEDOMS; along++) {
            const bool absent = along == ROTATION && layout->pin_jointed;
            solver->equations[i][along] =
                absent || layout->nodes[i].held[along] ? NO_EQUATION : matrix->size++;
        }
    }
    for (size_t m = 0; m < layout->member_count; m++) {
        for (size_t i = 0; i < MEMBER_FREEDOMS; i++) {
            for (size_t j = 0; j < MEMBER_FREEDOMS; j++) {
                const size_t row = member_equation(solver, &layout->members[m], i);
                const size_t column = member_equation(solver, &layout->members[m], j);
                if (row != NO_EQUATION && row >= column && row - column >= matrix->width) {
                    matrix->width = row - column + 1;
                }
            }
        }
    }
}

static void add_spring(structure_solver *solver, size_t m, size_t mode, const double *strain) {
    const member *bar = &solver->layout->members[m];
    for (size_t i = 0; i < MEMBER_FREEDOMS; i++) {
        for (size_t j = 0; j < MEMBER_FREEDOMS; j++) {
            const size_t row = member_equation(solver, bar, i);
            const size_t column = member_equation(solver, bar, j);
            const double weight = strain[i] * strain[j];
            if (row != NO_EQUATION && row >= column && weight != 0) {
                solver->shares[solver->share_count++] =
                    (share){band_index(&solver->stiffness, row, column), m * MODES + mode, weight};
            }
        }
    }
}

static void add_member(structure_solver *solver, size_t m) {
    const structure *layout = solver->layout;
    const node *from = &layout->nodes[layout->members[m].from];
    const node *to = &layout->nodes[layout->members[m].to];
    const double length = solver->lengths[m] = hypot(to->x - from->x, to->y - from->y);
    const double c = (to->x - from->x) / length, s = (to->y - from->y) / length;
    /* Each mode's amplitude from the ends' displacements: the elongation, the difference of the
     * rotations, and their sum measured from the chord. */
    const double strains[MODES][MEMBER_FREEDOMS] = {
        [STRETCH] = {-c, -s, 0, c, s, 0},
        [ARC] = {0, 0, 1, 0, 0, -1},
        [SWAY] = {-2 * s / length, 2 * c / length, 1, 2 * s / length, -2 * c / length, 1}};
    for (size_t mode = 0; mode < (layout->pin_jointed ? 1 : MODES); mode++) {
        add_spring(solver, m, mode, strains[mode]);
    }
}

static structure_solver *create_solver(const structure *layout) {
    const size_t springs = layout->member_count * MODES;
    structure_solver *solver = allocate(1, sizeof *solver);
    solver->layout = layout;
    solver->equations = allocate(layout->node_count, sizeof *solver->equations);
    solver->lengths = allocate(layout->member_count, sizeof(double));
    solver->springs = allocate(springs, sizeof(double));
    solver->shares = allocate(springs * MEMBER_FREEDOMS * MEMBER_FREEDOMS, sizeof(share));
    number_equations(solver);
    band_matrix *matrix = &solver->stiffness;
    matrix->entries = allocate(matrix->size * matrix->width, sizeof(double));
    solver->displacements = allocate(matrix->size, sizeof(double));
    for (size_t m = 0; m < layout->member_count; m++) {
        add_member(solver, m);
    }
    return solver;
}

static void free_solver(structure_solver *solver) {
    free(solver->equations);
    free(solver->lengths);
    free(solver->springs);
    free(solver->shares);
    free(solver->stiffness.entries);
    free(solver->displacements);
    free(solver);
}

static void assemble(structure_solver *solver, const rigidity *sections) {
    const structure *layout = solver->layout;
    for (size_t m = 0; m < layout->member_count; m++) {
        const rigidity *section = &sections[layout->members[m].section];
        const double length = solver->lengths[m];
        double *springs = solver->springs + m * MODES;
        springs[STRETCH] = section->axial / length;
        if (!layout->pin_jointed) {
            const double shear_ratio = 12 * section->bending / (section->shear * length * length);
            springs[ARC] = section->bending / length;
            springs[SWAY] = 3 * springs[ARC] / (1 + shear_ratio);
        }
    }
    const band_matrix *matrix = &solver->stiffness;
    memset(matrix->entries, 0, matrix->size * matrix->width * sizeof(double));
    for (const share *s = solver->shares; s < solver->shares + solver->share_count; s++) {
        matrix->entries[s->entry] += s->weight * solver->springs[s->spring];
    }
}

static double *displacement(const structure_solver *solver, const arrow *at) {
    return &solver->displacements[solver->equations[at->node][at->along]];
}

double structure_solve(structure_solver *solver, const rigidity *sections, const double *inputs) {
    const structure *layout = solver->layout;
    assemble(solver, sections);
    memset(solver->displacements, 0, solver->stiffness.size * sizeof(double));
    for (const arrow *load = layout->loads; load < layout->loads + layout->load_count; load++) {
        *displacement(solver, load) += load->sign * inputs[load->input];
    }
    if (!band_solve(&solver->stiffness, solver->displacements)) {
        return NAN;
    }
    return layout->response.sign * *displacement(solver, &layout->response);
}

static void print_arrows(const structure *layout, size_t count, const arrow *arrows) {
    fputs("\n\n", stdout);
    for (const arrow *a = arrows; a < arrows + count; a++) {
        printf("%g %g %g %g %zu\n", layout->nodes[a->node].x, layout->nodes[a->node].y,
               a->along == ALONG_X ? a->sign : 0, a->along == ALONG_Y ? a->sign : 0, a->input);
    }
}

static void print_geometry(const structure *layout) {
    for (const member *m = layout->members; m < layout->members + layout->member_count; m++) {
        const node *from = &layout->nodes[m->from], *to = &layout->nodes[m->to];
        printf("%g %g %g %g %zu\n", from->x, from->y, to->x - from->x, to->y - from->y, m->section);
    }
    fputs("\n\n", stdout);
    for (const node *n = layout->nodes; n < layout->nodes + layout->node_count; n++) {
        printf("%g %g %d %d %d\n", n->x, n->y, n->held[ALONG_X], n->held[ALONG_Y],
               n->held[ROTATION]);
    }
    print_arrows(layout, layout->load_count, layout->loads);
    print_arrows(layout, 1, &layout->response);
}

int structure_main(int argc, char *const *argv, const structure *layout, size_t input_count,
                   model_function *model) {
    if (has_option(argc, argv, "--geometry")) {
        print_geometry(layout);
    } else if (argc == 1) {
        structure_solver *solver = create_solver(layout);
        answer_batch(input_count, model, solver);
        free_solver(solver);
    } else {
        fail("usage: %s < POINTS, or %s --geometry", argv[0], argv[0]);
    }
    return EXIT_SUCCESS;
}
