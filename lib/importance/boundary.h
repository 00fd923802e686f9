/* Points on a limit state, in the space of scores.h. */
#ifndef TR_IMPORTANCE_BOUNDARY_H
#define TR_IMPORTANCE_BOUNDARY_H

#include "importance/scores.h"

#include <tailrank/model.h>

typedef struct {
    const tr_scores *scores;
    const tr_model *limit_state; /* in standard space */
} tr_boundary;

/* Where failure begins on the line through the origin along the unit `direction`, searching from
 * the distance `guess`. `distance` is on the failing side, or NaN if no such place is near. */
tr_status tr_boundary_cross(const tr_boundary *boundary, const double *direction, double guess,
                            double *distance);

/* FORM's local search from `start`, without its look-out for a nearer region. Only where it ends on
 * a smooth part of the limit state is `found` true, with `point` and the unit normal towards
 * failure set. */
tr_status tr_boundary_descend(const tr_boundary *boundary, const double *start, double *point,
                              double *normal, bool *found);

#endif
