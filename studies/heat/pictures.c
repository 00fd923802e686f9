#include "heat/pictures.h"

#include "common/band.h"
#include "common/program.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    MODES_SHOWN = 20,
    MODE_PIXELS = 50 /* along a side */
};

static void print_line(int column, int row, int across, int up) {
    const double x = plate_coordinate(column), y = plate_coordinate(row);
    printf("%.5f %.5f %.5f %.5f\n", x, y, plate_coordinate(column + across) - x,
           plate_coordinate(row + up) - y);
}

void print_mesh(void) {
    for (int i = 0; i <= CELLS; i++) {
        print_line(i, 0, 0, CELLS);
        print_line(0, i, CELLS, 0);
    }
    for (int i = 1 - CELLS; i < CELLS; i++) {
        print_line(i > 0 ? i : 0, i > 0 ? 0 : -i, CELLS - abs(i), CELLS - abs(i));
    }
}

void print_modes(const heat_plate *plate) {
    double places[MODE_PIXELS], values[MODE_PIXELS * MODE_PIXELS];
    for (size_t i = 0; i < MODE_PIXELS; i++) {
        places[i] = plate_coordinate(((double)i + 0.5) * CELLS / MODE_PIXELS);
    }
    double *xi = allocate(tr_field_terms(plate->field), sizeof *xi);
    for (size_t mode = 0; mode < MODES_SHOWN; mode++) {
        /* The paper draws them before they are divided by the root of their eigenvalue. */
        xi[mode] = sqrt(tr_field_eigenvalue(plate->field, mode));
        plate_field(plate, xi, MODE_PIXELS, places, places, values);
        xi[mode] = 0;
        for (size_t i = 0; i < COUNT_OF(values); i++) {
            printf("%.2f %.2f %.4f\n", places[i % MODE_PIXELS], places[i / MODE_PIXELS], values[i]);
        }
        fputs("\n\n", stdout);
    }
    free(xi);
}

static void solve_temperatures(const heat_system *system, double *temperatures) {
    band_matrix matrix = {.size = UNKNOWNS, .width = COLUMNS + 1};
    matrix.entries = allocate(matrix.size * matrix.width, sizeof(double));
    for (size_t i = 0; i < UNKNOWNS; i++) {
        matrix.entries[band_index(&matrix, i, i)] = system->diagonal[i];
        matrix.entries[band_index(&matrix, i + 1, i)] = system->right[i];
        matrix.entries[band_index(&matrix, i + COLUMNS, i)] = system->above[i];
    }
    memcpy(temperatures, system->source, sizeof system->source);
    if (!band_solve(&matrix, temperatures)) {
        fail("the conductivity is out of range");
    }
    free(matrix.entries);
}

double print_temperatures(heat_plate *plate, const double *xi) {
    plate_assemble(plate, xi);
    double *temperatures = allocate(UNKNOWNS + COLUMNS, sizeof *temperatures);
    solve_temperatures(&plate->system, temperatures);
    for (int row = 0; row <= ROWS; row++) {
        for (int column = 0; column < COLUMNS; column++) {
            printf("%.6f %.6f %.4f\n", plate_coordinate(column), plate_coordinate(row),
                   temperatures[row * COLUMNS + column]);
        }
        putchar('\n');
    }
    double response = 0;
    for (size_t i = 0; i < UNKNOWNS; i++) {
        response += plate->system.sensor[i] * temperatures[i];
    }
    free(temperatures);
    putchar('\n');
    return response;
}
