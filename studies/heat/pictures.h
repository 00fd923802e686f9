/* Data for the study's figures, printed for gnuplot with a block for each picture. */
#ifndef STUDIES_HEAT_PICTURES_H
#define STUDIES_HEAT_PICTURES_H

#include "heat/plate.h"

/* Every line of the mesh: x y dx dy. */
void print_mesh(void);
/* The first basis functions of the field's expansion: x y value. */
void print_modes(const heat_plate *plate);
/* The temperature at every node, by a band solver: x y T. Gives the response. */
double print_temperatures(heat_plate *plate, const double *xi);

#endif
