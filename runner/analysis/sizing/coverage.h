/* Whether runs were made near each design, and where they are still needed.
 *
 * A surrogate cannot doubt what it has seen no sign of. Stored runs of one design show a size to
 * have no effect at all, and a few runs of others may fit a smooth curve through a resonance. So no
 * design's estimate is ok until the model has been run near it. */
#ifndef RUNNER_ANALYSIS_SIZING_COVERAGE_H
#define RUNNER_ANALYSIS_SIZING_COVERAGE_H

#include "analysis/sizing/shared_space.h"

/* Set the space, and the rest to zero. */
typedef struct {
    const shared_space *space;
    size_t run_count;
    double *points;           /* for each run in turn, its coordinates */
    const study_spec *unseen; /* the design to which the next run goes; or NULL */
    size_t sent;              /* runs that went to such designs */
} run_coverage;

/* runs: kept_run. Forgets the unseen design. */
void coverage_update(run_coverage *coverage, const GPtrArray *runs);
void coverage_clear(run_coverage *coverage);

/* How far a design is from the runs, over what may be interpolated: up to 1, one run is near it in
 * all that varies, and `runs` are near it along each axis taken alone. */
double coverage_gap(const run_coverage *coverage, const study_spec *design, size_t runs);
/* The runs that are all but of this design; in a plain space, more than any number asked for. */
size_t coverage_count_near(const run_coverage *coverage, const study_spec *design);

/* Moves the first of the learner's proposals to the unseen design, if there is one. */
void coverage_redirect(run_coverage *coverage, size_t count, double *u);

#endif
