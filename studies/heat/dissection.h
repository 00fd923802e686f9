/* The plate's response without its temperatures, in a fifth of a band solver's arithmetic. */
#ifndef STUDIES_HEAT_DISSECTION_H
#define STUDIES_HEAT_DISSECTION_H

#include "heat/plate.h"

typedef struct dissection dissection;

/* Plans the elimination for a system that stays where it is, while its values change. */
dissection *dissection_create(const heat_system *system);
void dissection_free(dissection *plan);

/* sensor . K^-1 source; NaN if K is not positive definite. */
double dissection_response(const dissection *plan);

#endif
