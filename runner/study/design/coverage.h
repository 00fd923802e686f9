/* What a file of runs cannot show. Cross-validation sees only the region that the runs fill, so a
 * surrogate can pass it and still know nothing of the inputs' real range. */
#ifndef RUNNER_STUDY_DESIGN_COVERAGE_H
#define RUNNER_STUDY_DESIGN_COVERAGE_H

#include "study/design/points.h"

/* A random input that has one value in all the runs, or NULL. */
const study_input *find_fixed_input(const input_space *inputs, const point_table *runs);
/* The gravest gap as a sentence without its stop, or NULL. The caller frees it.
 * u: model_dimension x count. */
char *describe_blind_spot(const input_space *inputs, const point_table *runs, const double *u);

#endif
