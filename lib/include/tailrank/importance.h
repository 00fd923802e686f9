/* What drives a failure: its regions, and in each the design point and the sensitivity factors, all
 * from a weighted sample of failed points. No result depends on the order of dependent variables.
 */
#ifndef TAILRANK_IMPORTANCE_H
#define TAILRANK_IMPORTANCE_H

#include <tailrank/joint.h>
#include <tailrank/model.h>

typedef struct tr_importance tr_importance;

/* u: dimension x count, in the standard space of the first variables of `joint`, which may be NULL
 * for independent ones. weights: count, on any scale, or NULL for equal ones. `pf` is the event's
 * probability. A sample of one point is taken for the direction of a known design point.
 *
 * `limit_state` may be NULL. It is a cheap model of the same variables, with one output that is at
 * or below 0 where the event fails. With it, each region's point is put on the limit state. */
TR_API tr_status tr_importance_create(const tr_joint *joint, size_t dimension, size_t count,
                                      const double *u, const double *weights, double pf,
                                      const tr_model *limit_state, tr_importance **importance);
TR_API void tr_importance_free(tr_importance *importance);

/* Regions are numbered from 0, the most probable first. There is at least one. */
TR_API size_t tr_importance_region_count(const tr_importance *importance);
/* The region's part of the failure probability. */
TR_API double tr_importance_share(const tr_importance *importance, size_t region);
/* Whether failure lies in so many directions that the regions are only examples of them. */
TR_API bool tr_importance_is_diffuse(const tr_importance *importance);

typedef enum {
    TR_POINT_DESIGN, /* the most probable point of the region, as FORM finds it */
    TR_POINT_CENTRE, /* on the line from the medians to the mean of the region's failed points */
    TR_POINT_SAMPLE  /* the most probable failed point of the sample, since the mean says little */
} tr_point_kind;

TR_API tr_point_kind tr_importance_point_kind(const tr_importance *importance, size_t region);
/* The region's point in standard space: `dimension` values, which the handle owns. */
TR_API const double *tr_importance_point(const tr_importance *importance, size_t region);
/* Positive for a resistance and negative for a load, as in EN 1990; the squares add up to 1. With
 * dependent variables it is the unit gradient by their normal scores, the gamma of Der Kiureghian
 * (2005), "First- and second-order reliability methods". NaN where the sample shows no direction.
 */
TR_API double tr_importance_alpha(const tr_importance *importance, size_t region, size_t variable);
/* The standard error that sampling gives each alpha of the region, if the points are independent.
 */
TR_API double tr_importance_alpha_error(const tr_importance *importance, size_t region);
/* A variable's part in all of the failure: alpha squared, averaged over the regions. */
TR_API double tr_importance_factor(const tr_importance *importance, size_t variable);

#endif
