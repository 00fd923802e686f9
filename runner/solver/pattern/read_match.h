/* An output found by `match`. */
#ifndef RUNNER_SOLVER_PATTERN_READ_MATCH_H
#define RUNNER_SOLVER_PATTERN_READ_MATCH_H

#include "solver/output/selection.h"
#include "solver/pattern/pattern.h"

/* Adds the first group of each match. `compiled` is the output's pattern. */
bool read_match(FILE *file, const pattern *compiled, selection *found, GError **error);

#endif
