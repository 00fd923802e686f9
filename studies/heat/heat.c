/* Steady conduction in a square plate whose conductivity is a lognormal random field.
 * In: the 53 standard normal variables of the field. Out: the mean temperature of square B (C). */
#include "common/program.h"
#include "heat/dissection.h"
#include "heat/pictures.h"

#include <stdio.h>

typedef struct {
    heat_plate *plate;
    dissection *plan;
} heat_solver;

static double mean_temperature(void *context, const double *xi) {
    const heat_solver *solver = context;
    plate_assemble(solver->plate, xi);
    return dissection_response(solver->plan);
}

/* The response becomes a block of its own, after the block of temperatures. */
static double temperature_blocks(void *plate, const double *xi) {
    static bool is_first = true;
    fputs(is_first ? "" : "\n\n", stdout);
    is_first = false;
    return print_temperatures(plate, xi);
}

int main(int argc, char **argv) {
    heat_plate *plate = plate_create();
    const size_t inputs = tr_field_terms(plate->field);
    if (argc == 1) {
        heat_solver solver = {plate, dissection_create(&plate->system)};
        answer_batch(inputs, mean_temperature, &solver);
        dissection_free(solver.plan);
    } else if (has_option(argc, argv, "--temperatures")) {
        answer_batch(inputs, temperature_blocks, plate);
    } else if (has_option(argc, argv, "--mesh")) {
        print_mesh();
    } else if (has_option(argc, argv, "--modes")) {
        print_modes(plate);
    } else {
        fail("usage: %s [--temperatures] < POINTS, or %s --mesh | --modes", argv[0], argv[0]);
    }
    plate_free(plate);
    return 0;
}
