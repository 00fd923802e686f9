/* The first-order reliability method: where to start the local searches, and what to believe. */
#include "reliability/approximations.h"

#include <math.h>
#include <string.h>

#include "core/dot.h"
#include "core/error.h"
#include "probability/normal.h"
#include "reliability/form_search.h"
#include "reliability/probes.h"

enum {
    /* With more inputs, a few probes would cover too little of the sphere to be worth their runs.
     */
    FEW_INPUTS = 8,
    SCATTERED_PROBES = 16,
    MAX_RESTARTS = 4,
    /* A search that is lost starts again from spheres of radius 2, 4 and 8. */
    SPHERES = 3
};

/* Probes for a nearer point lie at this share of beta, so that rounding cannot make them fail. */
static const double NEARER = 0.98;
/* Up to this beta, the plane is probed at this radius. A probe within the margin of the plane says
 * nothing, since mild curvature may carry it across. */
static const double NEAR_ORIGIN = 0.5;
static const double PLANE_RADIUS = 1;
static const double PLANE_MARGIN = 0.45;

tr_form_options tr_form_defaults(void) {
    return (tr_form_options){.step = 0, .tolerance = 1e-3, .max_runs = 10000};
}

static tr_search_end search_from_u(tr_search *search, bool orient) {
    if (!tr_search_begin(search, orient)) {
        return TR_SEARCH_LOST;
    }
    tr_search_end end = tr_search_descend(search);
    if (end == TR_SEARCH_LOST && isnormal(search->slope)) {
        end = tr_search_corner(search);
    }
    if (end == TR_SEARCH_LOST && search->crossed) {
        tr_search_coarsen(search);
        end = tr_search_differentiate(search) ? tr_search_descend(search) : end;
    }
    return end;
}

/* Moves u to the sphere's lowest probe, and returns g there: infinite if no run gave a result. */
static double move_to_lowest(tr_search *search, const double *alpha, double radius, size_t count) {
    tr_probe_sphere(search->inputs, alpha, radius, count, search->block);
    tr_search_evaluate(search, count);
    double lowest = INFINITY;
    for (size_t k = 0; k < count; k++) {
        if (search->values[k] < lowest) {
            lowest = search->values[k];
            tr_block_get(search->inputs, count, search->block, k, search->u);
        }
    }
    return lowest;
}

/* For a limit state that is flat around the origin, or leads from there into a hollow. */
static tr_search_end search_from_spheres(tr_search *search) {
    const size_t count = tr_probe_sphere_count(search->inputs, SCATTERED_PROBES) + 1;
    tr_search_end end = TR_SEARCH_LOST;
    double record = search->g;
    for (int sphere = 1; sphere <= SPHERES && end == TR_SEARCH_LOST; sphere++) {
        for (size_t i = 0; i < search->inputs; i++) {
            search->alpha[i] = tr_probe_skew(i);
        }
        const double lowest = move_to_lowest(search, search->alpha, ldexp(1, sphere), count);
        if (isfinite(lowest) && (lowest <= 0 || !(lowest >= record))) {
            record = lowest;
            end = search_from_u(search, false);
        }
    }
    return end;
}

static tr_search_end search_anywhere(tr_search *search, const double *start) {
    const size_t bytes = search->inputs * sizeof *search->u;
    tr_search_end end = TR_SEARCH_LOST;
    const double at_origin = start ? tr_search_value(search, search->u) : (double)NAN;
    if (start && !isnan(at_origin)) {
        search->limit.sign = at_origin < 0 ? -1 : 1;
        search->crossed = false;
        memcpy(search->u, start, bytes);
        end = search_from_u(search, false);
    }
    if (end == TR_SEARCH_LOST) {
        memset(search->u, 0, bytes);
        end = search_from_u(search, isnan(at_origin));
    }
    return end == TR_SEARCH_LOST ? search_from_spheres(search) : end;
}

/* A failure nearer than the design point proves it wrong, and starts a new search. */
static tr_search_end confirm_nearest(tr_search *search, tr_search_end end) {
    const size_t n = search->inputs;
    const size_t count = n <= FEW_INPUTS ? tr_probe_sphere_count(n, 2 * (FEW_INPUTS - n)) : 1;
    for (int restart = 0; restart < MAX_RESTARTS && end != TR_SEARCH_LOST; restart++) {
        const double radius = NEARER * search->beta - tr_search_reach(search);
        if (radius <= 0 || !tr_limit_state_affords(&search->limit, count) ||
            move_to_lowest(search, search->alpha, radius, count) >= 0) {
            return end;
        }
        end = search_from_u(search, false);
    }
    return TR_SEARCH_LOST;
}

/* A design point near the origin leaves no room for probes inside it, and every face of a corner
 * passes close by. So probes further out must lie on the sides that the tangent plane gives them.
 */
static tr_search_end confirm_plane(tr_search *search, tr_search_end end) {
    const size_t n = search->inputs;
    const size_t count = tr_probe_sphere_count(n, SCATTERED_PROBES) + 1;
    if (end != TR_SEARCH_SMOOTH || search->beta > NEAR_ORIGIN || n == 1 ||
        !tr_limit_state_affords(&search->limit, count)) {
        return end;
    }
    tr_probe_sphere(n, search->alpha, PLANE_RADIUS, count, search->block);
    for (size_t i = 0; i < n; i++) {
        search->trial[i] = PLANE_RADIUS * search->alpha[i];
    }
    tr_block_set(n, count, search->block, count - 1, search->trial);
    tr_search_evaluate(search, count);
    for (size_t k = 0; k < count; k++) {
        tr_block_get(n, count, search->block, k, search->trial);
        const double beyond = tr_dot(n, search->alpha, search->trial) - search->beta;
        if (fabs(beyond) > PLANE_MARGIN && beyond * search->values[k] > 0) {
            return TR_SEARCH_CORNER;
        }
    }
    return end;
}

static tr_estimate conclude(const tr_search *search, tr_search_end end,
                            const tr_design_point *point) {
    const bool lost = end == TR_SEARCH_LOST;
    for (size_t i = 0; i < search->inputs; i++) {
        point->u[i] = lost ? (double)NAN : search->beta * search->alpha[i] + 0.0;
        point->alpha[i] = lost ? (double)NAN : search->limit.sign * search->alpha[i];
    }
    if (lost) {
        return tr_limit_state_estimate(&search->limit, search->crossed || search->spent
                                                           ? TR_VERDICT_UNCONVERGED
                                                           : TR_VERDICT_NO_DESIGN_POINT);
    }
    if (end == TR_SEARCH_CORNER) {
        return tr_limit_state_estimate(&search->limit, TR_VERDICT_NOT_APPLICABLE);
    }
    tr_estimate estimate = tr_limit_state_estimate(&search->limit, TR_VERDICT_OK);
    estimate.beta = search->limit.sign * search->beta;
    estimate.pf = tr_normal_cdf(-estimate.beta);
    return estimate;
}

tr_status tr_find_design_point(const tr_model *model, const tr_event *event, const double *start,
                               const tr_form_options *options, tr_design_point *point,
                               tr_estimate *estimate) {
    if (!(options->step >= 0 && options->tolerance > 0) || isinf(options->step)) {
        return TR_FAIL(TR_INVALID, "FORM's step (%g) and tolerance (%g) must be positive",
                       options->step, options->tolerance);
    }
    if (start && !isfinite(tr_dot(model->inputs, start, start))) {
        return TR_FAIL(TR_INVALID, "FORM's starting point is not finite");
    }
    tr_search search;
    tr_status status = tr_search_open(model, event, options, &search);
    if (status == TR_OK) {
        const tr_search_end end = confirm_nearest(&search, search_anywhere(&search, start));
        *estimate = conclude(&search, confirm_plane(&search, end), point);
        status = search.status;
    }
    tr_search_close(&search);
    return status;
}
