#include "heat/plate.h"

#include "common/program.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const tr_field_axis SIDE = {.lower = -0.5, .upper = 0.5, .nodes = 11, .length = 0.2}; /* m */
static const double VARIANCE_KEPT = 0.99;
static const double CONDUCTIVITY_MEAN = 1, CONDUCTIVITY_COV = 0.3; /* W / (m K) */
static const double HEATING = 2000;                                /* W / m^3 */
/* The heated square A and the measured square B, by their side and their lower left corners. */
static const double PATCH_SIDE = 0.1, HEATED_CORNER = 0.2, MEASURED_CORNER = -0.3; /* m */

double plate_coordinate(double cells_from_edge) {
    return SIDE.lower + (SIDE.upper - SIDE.lower) * cells_from_edge / CELLS;
}

/* Adds the integral of `density` times each node's shape function over a patch. The cells are cut
 * from bottom left to top right, so those two corners belong to both triangles. */
static void integrate_patch(double corner, double density, double *nodal) {
    const double cell = (SIDE.upper - SIDE.lower) / CELLS;
    const size_t first = (size_t)lround((corner - SIDE.lower) / cell);
    const size_t end = first + (size_t)lround(PATCH_SIDE / cell);
    const double third_of_triangle = density * cell * cell / 6;
    for (size_t row = first; row < end; row++) {
        for (size_t column = first; column < end; column++) {
            double *at = nodal + row * COLUMNS + column;
            at[0] += 2 * third_of_triangle;
            at[1] += third_of_triangle;
            at[COLUMNS] += third_of_triangle;
            at[COLUMNS + 1] += 2 * third_of_triangle;
        }
    }
}

heat_plate *plate_create(void) {
    heat_plate *plate = allocate(1, sizeof *plate);
    const tr_field_axis axes[] = {SIDE, SIDE};
    if (tr_field_create(COUNT_OF(axes), axes, VARIANCE_KEPT, &plate->field) != TR_OK) {
        fail("%s", tr_error_message());
    }
    integrate_patch(HEATED_CORNER, HEATING, plate->system.source);
    integrate_patch(MEASURED_CORNER, 1 / (PATCH_SIDE * PATCH_SIDE), plate->system.sensor);
    return plate;
}

void plate_free(heat_plate *plate) {
    tr_field_free(plate->field);
    free(plate);
}

void plate_field(const heat_plate *plate, const double *xi, size_t count, const double *x,
                 const double *y, double *values) {
    const tr_field_places places[] = {{count, x}, {count, y}};
    if (tr_field_evaluate(plate->field, xi, places, values) != TR_OK) {
        fail("%s", tr_error_message());
    }
}

/* At the same point of every cell, given in fractions of its side. */
static void conductivities(const heat_plate *plate, const double *xi, double across, double up,
                           double *values) {
    double x[CELLS], y[CELLS];
    for (size_t i = 0; i < CELLS; i++) {
        x[i] = plate_coordinate((double)i + across);
        y[i] = plate_coordinate((double)i + up);
    }
    plate_field(plate, xi, CELLS, x, y, values);
    const double sigma = sqrt(log1p(CONDUCTIVITY_COV * CONDUCTIVITY_COV));
    const double mu = log(CONDUCTIVITY_MEAN) - sigma * sigma / 2;
    for (size_t i = 0; i < (size_t)CELLS * CELLS; i++) {
        values[i] = exp(mu + sigma * values[i]);
    }
}

/* Either leg of an isosceles right triangle conducts half the triangle's conductivity. */
static void add_leg(heat_system *system, double *coupling, size_t from, size_t to,
                    double conductivity) {
    if (from < UNKNOWNS) {
        system->diagonal[from] += conductivity / 2;
    }
    if (to < UNKNOWNS) {
        system->diagonal[to] += conductivity / 2;
        coupling[from] -= conductivity / 2;
    }
}

void plate_assemble(heat_plate *plate, const double *xi) {
    static double lower[CELLS * CELLS], upper[CELLS * CELLS];
    conductivities(plate, xi, 2.0 / 3, 1.0 / 3, lower);
    conductivities(plate, xi, 1.0 / 3, 2.0 / 3, upper);
    heat_system *system = &plate->system;
    memset(system->diagonal, 0, sizeof system->diagonal);
    memset(system->right, 0, sizeof system->right);
    memset(system->above, 0, sizeof system->above);
    for (size_t row = 0; row < CELLS; row++) {
        for (size_t column = 0; column < CELLS; column++) {
            const size_t cell = row * CELLS + column;
            const size_t bottom = row * COLUMNS + column, top = bottom + COLUMNS;
            add_leg(system, system->right, bottom, bottom + 1, lower[cell]);
            add_leg(system, system->above, bottom + 1, top + 1, lower[cell]);
            add_leg(system, system->above, bottom, top, upper[cell]);
            add_leg(system, system->right, top, top + 1, upper[cell]);
        }
    }
}
