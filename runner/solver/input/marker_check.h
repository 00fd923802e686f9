/* Holds a marker against the values that it will take, before any run. */
#ifndef RUNNER_SOLVER_INPUT_MARKER_CHECK_H
#define RUNNER_SOLVER_INPUT_MARKER_CHECK_H

#include "solver/input/marker.h"

/* Refuses a format that is too narrow or far too coarse, and sets the marker's median and spread.
 * *warning, which the caller frees, is set for a lesser fault. */
bool marker_check(marker *place, char **warning, GError **error);

#endif
