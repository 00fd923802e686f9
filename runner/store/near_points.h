/* Finds the stored point that a new one would be but for rounding. Another processor, BLAS kernel
 * or libm changes the last bits of every point that a method asks for. */
#ifndef RUNNER_STORE_NEAR_POINTS_H
#define RUNNER_STORE_NEAR_POINTS_H

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

/* The usual values of one input. */
typedef struct {
    double low, high;
} input_range;

typedef struct near_points near_points;

/* Takes the ranges, one for each value of a point. */
near_points *near_points_new(size_t width, input_range *ranges);
void near_points_free(near_points *index);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(near_points, near_points_free)

/* It keeps the id, and not the point. */
void near_points_add(near_points *index, const double *point, int64_t id);
/* The ids, as int64_t, of all points that are near and perhaps a few more. The caller frees them.
 */
GArray *near_points_candidates(near_points *index, const double *point);
/* At most 1 if the two differ by no more than rounding. */
double near_points_distance(const near_points *index, const double *point, const double *other);

#endif
