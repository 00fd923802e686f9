/* The iteration of Hasofer and Lind (1974), with each step taken back onto the boundary. */
#include "reliability/descent.h"

#include <math.h>
#include <string.h>

#include "core/dot.h"
#include "core/error.h"
#include "core/memory.h"

enum {
    MAX_STEPS = 6,
    SHORTER_STEPS = 2,
    /* They place each component of a normal to about 0.03. */
    HALVINGS = 5
};

/* Relative differences in distance below this do not matter to sampling. */
static const double CLOSE = 0.03;
/* A normal found by halving would be turned by a coarser bracket. */
static const double CLOSE_FOR_HALVING = 0.005;
/* Long enough to see past rounding, and short enough to stay within one mode. */
static const double SLOPE_STEP = 0.1;
/* The slope is taken this much further out, so that no step leaves a steep mode for a mild one. */
static const double DEPTH = 1.03;
/* Where the slope explains less of the fall across the boundary, g jumps there, and its slope says
 * nothing about the boundary. */
static const double LEAST_EXPLAINED = 0.3;
/* In standard space. It moves a boundary that is 2 away by at most half of its distance. */
static const double SIDE_STEP = 1;
/* Cosines between the ray and the normal: at the nearest point, and clearly not there. */
static const double ARRIVED = 0.97;
static const double ASTRAY = 0.8;

typedef enum {
    STEP_STUCK,
    STEP_NEARER,
    STEP_HELD_BACK, /* nearer, but another face of the region is in the way */
    STEP_ARRIVED
} step_end;

tr_status tr_descent_open(tr_limit_state *limit, size_t points, tr_descent *descent) {
    const size_t n = limit->model->inputs;
    const size_t room = points > n ? points : n + 1;
    *descent = (tr_descent){.limit = limit, .inputs = n, .block = TR_NEW_BLOCK(n + 5, room)};
    if (!descent->block) {
        return TR_FAIL_MEMORY();
    }
    descent->values = descent->block + n * room;
    descent->normal = descent->values + room;
    descent->earlier_normal = descent->normal + room;
    descent->direction = descent->earlier_normal + room;
    descent->scales = descent->direction + room;
    tr_descent_evaluate(descent, 1);
    descent->g_origin = descent->values[0];
    return descent->status;
}

void tr_descent_close(const tr_descent *descent) {
    free(descent->block);
}

bool tr_descent_can_run(const tr_descent *descent) {
    return descent->status == TR_OK && !descent->spent;
}

void tr_descent_evaluate(tr_descent *descent, size_t count) {
    descent->spent = descent->spent || !tr_limit_state_affords(descent->limit, count);
    if (tr_descent_can_run(descent)) {
        descent->status =
            tr_limit_state_evaluate(descent->limit, count, descent->block, descent->values);
    }
    for (size_t k = 0; k < count && !tr_descent_can_run(descent); k++) {
        descent->values[k] = NAN;
    }
}

static bool fails(const tr_ray *ray, double g) {
    return isnan(g) ? ray->lost : g <= 0;
}

bool tr_ray_learn(tr_ray *ray, double distance, double g) {
    const bool failed = fails(ray, g);
    *(failed ? &ray->failing : &ray->safe) = distance;
    *(failed ? &ray->g_failing : &ray->g_safe) = g;
    return failed;
}

static bool try_distance(tr_descent *descent, tr_ray *ray, double distance) {
    for (size_t i = 0; i < descent->inputs; i++) {
        descent->block[i] = distance * ray->direction[i];
    }
    tr_descent_evaluate(descent, 1);
    return tr_descent_can_run(descent) && tr_ray_learn(ray, distance, descent->values[0]);
}

static void narrow(tr_descent *descent, tr_ray *ray, double share) {
    while (tr_descent_can_run(descent) &&
           ray->failing - ray->safe > share * fmax(ray->failing, 1)) {
        try_distance(descent, ray, (ray->safe + ray->failing) / 2);
    }
}

static bool normalise(size_t inputs, double *vector) {
    const double length = sqrt(tr_dot(inputs, vector, vector));
    for (size_t i = 0; i < inputs; i++) {
        vector[i] /= length;
    }
    return isnormal(length);
}

static bool find_normal_by_slope(tr_descent *descent, const tr_ray *ray) {
    const size_t n = descent->inputs;
    if (!isfinite(ray->g_failing)) {
        return false;
    }
    for (size_t i = 0; i < n; i++) {
        for (size_t k = 0; k <= n; k++) {
            descent->block[i * (n + 1) + k] =
                DEPTH * ray->failing * ray->direction[i] + (i == k ? SLOPE_STEP : 0);
        }
    }
    tr_descent_evaluate(descent, n + 1);
    for (size_t i = 0; i < n; i++) {
        descent->normal[i] = (descent->values[n] - descent->values[i]) / SLOPE_STEP;
    }
    const double fall = tr_dot(n, descent->normal, ray->direction) * (ray->failing - ray->safe);
    return fall > LEAST_EXPLAINED * (ray->g_safe - ray->g_failing) && normalise(n, descent->normal);
}

/* For a jump, a collapse or a clamped output. After a step along each axis, halving finds how far
 * the boundary has moved along the ray. An input without effect ends in the middle of its cell. */
static bool find_normal_by_halving(tr_descent *descent, tr_ray *ray) {
    const size_t n = descent->inputs;
    narrow(descent, ray, CLOSE_FOR_HALVING);
    double *scales = descent->scales;
    for (size_t k = 0; k < n; k++) {
        scales[k] = 1 + ldexp(0.5, -HALVINGS);
    }
    for (int halving = 0; halving < HALVINGS; halving++) {
        for (size_t i = 0; i < n; i++) {
            for (size_t k = 0; k < n; k++) {
                descent->block[i * n + k] =
                    scales[k] * ray->failing * ray->direction[i] + (i == k ? SIDE_STEP : 0);
            }
        }
        tr_descent_evaluate(descent, n);
        for (size_t k = 0; k < n; k++) {
            scales[k] += ldexp(fails(ray, descent->values[k]) ? -0.25 : 0.25, -halving);
        }
    }
    for (size_t i = 0; i < n; i++) {
        descent->normal[i] = 1 - scales[i];
    }
    return normalise(n, descent->normal) && tr_dot(n, descent->normal, ray->direction) > 0;
}

/* Takes descent.direction if the boundary is nearer there. If it is just where the tangent plane
 * is, the region is flat. A known region beyond that plane is not the one that is being followed.
 */
static step_end try_direction(tr_descent *descent, tr_ray *ray) {
    const size_t n = descent->inputs;
    const double expected = ray->failing * tr_dot(n, descent->normal, ray->direction) /
                            tr_dot(n, descent->normal, descent->direction);
    const double farthest = (1 - CLOSE) * ray->failing;
    const double distances[] = {(1 - CLOSE) * expected, (1 + CLOSE) * expected, farthest};
    tr_ray next = {.direction = descent->direction, .g_safe = descent->g_origin, .lost = ray->lost};
    for (size_t d = 0; d < sizeof distances / sizeof *distances && next.safe < farthest; d++) {
        if (try_distance(descent, &next, fmin(distances[d], farthest))) {
            narrow(descent, &next, CLOSE);
            if (d == 2 && descent->is_known(descent->context, &next)) {
                return STEP_STUCK;
            }
            next.direction = memcpy(ray->direction, next.direction, n * sizeof *next.direction);
            *ray = next;
            return d == 0 ? STEP_NEARER : d == 1 ? STEP_ARRIVED : STEP_HELD_BACK;
        }
    }
    return STEP_STUCK;
}

/* Where failure needs two things at once, its nearest point is on the edge of two faces. `earlier`
 * is the distance of the face before. */
static bool aim_at_edge(const tr_descent *descent, double distance, double earlier) {
    const size_t n = descent->inputs;
    const double cosine = tr_dot(n, descent->normal, descent->earlier_normal);
    const double own = distance - cosine * earlier;
    const double other = earlier - cosine * distance;
    for (size_t i = 0; i < n; i++) {
        descent->direction[i] = own * descent->normal[i] + other * descent->earlier_normal[i];
    }
    return cosine < ASTRAY && own > 0 && other > 0 && normalise(n, descent->direction);
}

static step_end step_towards_normal(tr_descent *descent, tr_ray *ray) {
    const size_t n = descent->inputs;
    memcpy(descent->direction, descent->normal, n * sizeof *descent->normal);
    const step_end end = try_direction(descent, ray);
    for (int shorter = 0; shorter < SHORTER_STEPS && end == STEP_STUCK; shorter++) {
        for (size_t i = 0; i < n; i++) {
            descent->direction[i] += ray->direction[i];
        }
        normalise(n, descent->direction);
        if (try_direction(descent, ray) != STEP_STUCK) {
            return STEP_HELD_BACK;
        }
    }
    return end;
}

void tr_descend(tr_descent *descent, tr_ray *ray) {
    const size_t n = descent->inputs;
    narrow(descent, ray, CLOSE);
    bool has_slope = true;
    double earlier = NAN;
    for (int step = 0; step < MAX_STEPS && tr_descent_can_run(descent) &&
                       !descent->is_known(descent->context, ray);
         step++) {
        const bool by_slope = has_slope && find_normal_by_slope(descent, ray);
        if (!by_slope && !find_normal_by_halving(descent, ray)) {
            return;
        }
        const double cosine = tr_dot(n, descent->normal, ray->direction);
        const double distance = cosine * ray->failing;
        step_end end = cosine > ARRIVED ? STEP_ARRIVED : STEP_STUCK;
        if (end == STEP_STUCK && aim_at_edge(descent, distance, earlier)) {
            end = try_direction(descent, ray);
        }
        end = end == STEP_STUCK ? step_towards_normal(descent, ray) : end;
        if (end == STEP_ARRIVED || (end == STEP_STUCK && (!by_slope || cosine > ASTRAY))) {
            return;
        }
        /* A slope that leads nowhere was noise, or that of one face alone. */
        has_slope = end != STEP_STUCK;
        earlier = end == STEP_NEARER ? (double)NAN : distance;
        memcpy(descent->earlier_normal, descent->normal, n * sizeof *descent->normal);
    }
}
