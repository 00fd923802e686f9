/* A solver may stop early with exit status 0, and leave a table whose rows are all whole. Only the
 * other runs show that it should have gone on. */
#ifndef RUNNER_SOLVER_OUTPUT_EXTENT_H
#define RUNNER_SOLVER_OUTPUT_EXTENT_H

#include "solver/output/selection.h"

/* Of one output. Starts as zeros. */
typedef struct {
    size_t runs, fewest, most;
    size_t runs_with_most;
    double earliest_end, latest_end, longest_span; /* of the values' positions */
    bool lacks_positions;
} extent_range;

/* Adds a run, and doubts it if the runs so far differ much in how far their values go. */
void extent_compare(extent_range *range, selection *found);

#endif
