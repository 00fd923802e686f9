/* The plate's finite elements: a uniform mesh of squares, each cut into two linear triangles. */
#ifndef STUDIES_HEAT_PLATE_H
#define STUDIES_HEAT_PLATE_H

#include <stddef.h>
#include <tailrank/field.h>

/* The nodes are numbered row by row from the bottom left. The top row is held at 0 and left out. */
enum {
    CELLS = 90, /* along a side */
    COLUMNS = CELLS + 1,
    ROWS = CELLS,
    UNKNOWNS = COLUMNS * ROWS
};

/* The system K T = source, whose response is sensor . T. The ends of a right triangle's hypotenuse
 * are not coupled, so a node has four neighbours. */
typedef struct {
    double diagonal[UNKNOWNS];
    double right[UNKNOWNS], above[UNKNOWNS]; /* K between a node and that neighbour */
    double source[UNKNOWNS], sensor[UNKNOWNS];
} heat_system;

typedef struct {
    tr_field *field; /* the logarithm of the conductivity, standardised */
    heat_system system;
} heat_plate;

/* Along either axis, in m. */
double plate_coordinate(double cells_from_edge);

heat_plate *plate_create(void);
void plate_free(heat_plate *plate);

/* tr_field_evaluate on a grid of count by count places. */
void plate_field(const heat_plate *plate, const double *xi, size_t count, const double *x,
                 const double *y, double *values);

/* Sets K for one realisation of the conductivity. */
void plate_assemble(heat_plate *plate, const double *xi);

#endif
