/* The designs among which `optimize` chooses, as positions in a unit cube. */
#ifndef RUNNER_ANALYSIS_SIZING_DESIGN_RANGE_H
#define RUNNER_ANALYSIS_SIZING_DESIGN_RANGE_H

#include "study/study.h"

/* Positions, one after another, that are spread over the cube: its centre, and then by turns a
 * corner and a point inside. */
GArray *design_range_spread(size_t dimension);

/* The study at a position. With `rounded`, its values have no more digits than a user would type.
 */
study_spec *design_range_study(const study_spec *study, const double *position, bool rounded,
                               GError **error);
bool design_range_objective(const study_spec *design, double *objective, GError **error);

#endif
