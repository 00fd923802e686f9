/* From any point that fails to the point of its region that is nearest to the origin. Unlike FORM,
 * it stays on the region's boundary, so that a milder mode cannot draw it away, and it needs no
 * slope. It is only as exact as a centre for sampling must be. */
#ifndef TR_RELIABILITY_DESCENT_H
#define TR_RELIABILITY_DESCENT_H

#include "reliability/limit_state.h"

/* Where a ray from the origin enters a region. */
typedef struct {
    double *direction; /* of unit length */
    double safe, failing;
    double g_safe, g_failing;
    bool lost; /* the region is one of runs without a result, which then count as failures */
} tr_ray;

typedef struct {
    tr_limit_state *limit;
    size_t inputs;
    /* The model's first error. After it, or once the runs are spent, every value is NaN. */
    tr_status status;
    bool spent;
    double g_origin;
    /* The caller sets these. They tell if a ray ends in a region that needs no following. */
    bool (*is_known)(const void *context, const tr_ray *ray);
    const void *context;
    double *block, *values; /* room for the caller's points, and for one more than the inputs */
    double *normal, *earlier_normal, *direction, *scales;
} tr_descent;

/* Close it whatever the status. */
tr_status tr_descent_open(tr_limit_state *limit, size_t points, tr_descent *descent);
void tr_descent_close(const tr_descent *descent);

bool tr_descent_can_run(const tr_descent *descent);
/* From the block's first `count` points to `values`. */
void tr_descent_evaluate(tr_descent *descent, size_t count);

/* Narrows the bracket by the value at a distance within it, and tells if that point fails. */
bool tr_ray_learn(tr_ray *ray, double distance, double g);

/* Turns the ray towards the region's nearest point, until it is there or known. */
void tr_descend(tr_descent *descent, tr_ray *ray);

#endif
