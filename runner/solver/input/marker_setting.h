/* A format that is too narrow or too coarse does harm only where the solver reads it so. */
#ifndef RUNNER_SOLVER_INPUT_MARKER_SETTING_H
#define RUNNER_SOLVER_INPUT_MARKER_SETTING_H

#include "solver/input/marker.h"

/* The text goes from `start` to `end`, and the marker with its braces from `open` to `after`. */
marker_setting find_setting(const char *start, const char *open, const char *after, const char *end,
                            bool is_command);

#endif
