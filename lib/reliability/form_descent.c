/* The nearest point of a smooth limit state, by sequential quadratic programming: Nocedal and
 * Wright (2006), chapter 18. Its first step is that of Hasofer, Lind, Rackwitz and Fiessler; the
 * later ones learn the curvature, and so need fewer gradients. */
#include "reliability/form_search.h"

#include <math.h>
#include <string.h>

#include "core/dot.h"
#include "probability/normal.h"

enum {
    MAX_ITERATIONS = 100,
    MAX_HALVINGS = 12,
    /* Many steps that are cut this often mean a kink, or noise. */
    SHORT_HALVINGS = 4,
    MAX_SHORT_STEPS = 5,
    /* Beyond the range of probabilities, only a nearly linear limit state is followed. */
    MAX_FAR_STEPS = 8
};

/* A step is at most this long, or as many times the distance from the origin. */
static const double LONGEST_MOVE = 5;
/* Longer steps say little of the curvature at the design point. */
static const double LOCAL_MOVE = 1.5;
/* The most, in standard space, by which noise may excuse a point from being the nearest. */
static const double LOOSEST_TOLERANCE = 0.3;

static void forget_curvature(const tr_search *search) {
    const size_t n = search->inputs;
    for (size_t entry = 0; entry < n * n; entry++) {
        search->inverse_hessian[entry] = entry % (n + 1) == 0;
    }
}

static void apply_inverse(const tr_search *search, const double *vector, double *result) {
    for (size_t i = 0; i < search->inputs; i++) {
        result[i] = tr_dot(search->inputs, &search->inverse_hessian[i * search->inputs], vector);
    }
}

static void set_tangent_plane(tr_search *search) {
    for (size_t i = 0; i < search->inputs; i++) {
        search->alpha[i] = -search->gradient[i] / search->slope + 0.0;
    }
    search->beta = tr_dot(search->inputs, search->alpha, search->u) + search->g / search->slope;
}

static bool has_converged(const tr_search *search) {
    const double along = tr_dot(search->inputs, search->alpha, search->u);
    double aside = 0;
    for (size_t i = 0; i < search->inputs; i++) {
        aside = hypot(aside, search->u[i] - along * search->alpha[i]);
    }
    const double angle_noise = 3 * sqrt((double)search->inputs) * search->noise / search->step;
    const double excused = fmin(fabs(along) * angle_noise, LOOSEST_TOLERANCE);
    return fabs(search->g) / search->slope <= tr_search_reach(search) &&
           aside <= fmax(search->options.tolerance, excused);
}

/* Sets the direction, and returns the multiplier of g / slope. */
static double solve_step(const tr_search *search) {
    const size_t n = search->inputs;
    apply_inverse(search, search->u, search->direction);
    apply_inverse(search, search->alpha, search->product);
    const double multiplier =
        (search->g / search->slope + tr_dot(n, search->alpha, search->direction)) /
        tr_dot(n, search->alpha, search->product);
    for (size_t i = 0; i < n; i++) {
        search->direction[i] = multiplier * search->product[i] - search->direction[i];
    }
    return multiplier;
}

/* The merit function of Zhang and Der Kiureghian (1995). */
static double merit(const tr_search *search, double penalty, const double *u, double g) {
    return 0.5 * tr_dot(search->inputs, u, u) + penalty * fabs(g) / search->slope;
}

/* Moves to the trial point if it is better. One that only strays from a curved limit state gets a
 * second chance, back on it. */
static bool try_move(tr_search *search, double penalty) {
    const size_t n = search->inputs;
    const double bar = merit(search, penalty, search->u, search->g) + 2 * penalty * search->noise;
    double g = tr_search_value(search, search->trial);
    const double stray = g / search->slope;
    if (merit(search, penalty, search->trial, g) >= bar && fabs(stray) < LOCAL_MOVE) {
        for (size_t i = 0; i < n; i++) {
            search->trial[i] += stray * search->alpha[i];
        }
        g = merit(search, penalty, search->trial, 0) < bar ? tr_search_value(search, search->trial)
                                                           : g;
    }
    if (!(merit(search, penalty, search->trial, g) < bar)) {
        return false;
    }
    for (size_t i = 0; i < n; i++) {
        search->direction[i] = search->trial[i] - search->u[i];
        search->u[i] = search->trial[i];
    }
    search->g = g;
    return true;
}

/* Returns how often the step was halved, and leaves the move in `direction`. */
static int search_line(tr_search *search, double multiplier) {
    const size_t n = search->inputs;
    const double distance = sqrt(tr_dot(n, search->u, search->u));
    const double length = sqrt(tr_dot(n, search->direction, search->direction));
    const double penalty = 2 * fmax(fabs(multiplier), distance);
    const double share = fmin(1, LONGEST_MOVE * fmax(1, distance) / length);
    int halvings = 0;
    for (; halvings < MAX_HALVINGS; halvings++) {
        for (size_t i = 0; i < n; i++) {
            search->trial[i] = search->u[i] + ldexp(share, -halvings) * search->direction[i];
        }
        if (try_move(search, penalty)) {
            break;
        }
    }
    return halvings;
}

/* The BFGS update of the Lagrangian's inverse Hessian, damped to stay positive definite. */
static void learn_curvature(const tr_search *search) {
    const size_t n = search->inputs;
    const double *move = search->direction;
    const double squared = tr_dot(n, move, move);
    if (squared > LOCAL_MOVE * LOCAL_MOVE || squared < search->step * search->step) {
        return;
    }
    double *change = search->old_gradient;
    for (size_t i = 0; i < n; i++) {
        change[i] = search->beta * (search->gradient[i] - change[i]) / search->slope;
    }
    const double most_softening = 0.9;
    const double softening = -tr_dot(n, move, change) / squared;
    for (size_t i = 0; i < n; i++) {
        change[i] = move[i] + change[i] * most_softening / fmax(softening, most_softening);
    }
    apply_inverse(search, change, search->product);
    const double curvature = tr_dot(n, move, change);
    const double weight = 1 + tr_dot(n, change, search->product) / curvature;
    for (size_t i = 0; i < n; i++) {
        for (size_t j = 0; j < n; j++) {
            search->inverse_hessian[i * n + j] +=
                (move[i] * (weight * move[j] - search->product[j]) - search->product[i] * move[j]) /
                curvature;
        }
    }
}

tr_search_end tr_search_descend(tr_search *search) {
    const size_t n = search->inputs;
    int short_steps = 0;
    int far_steps = 0;
    forget_curvature(search);
    set_tangent_plane(search);
    for (int iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
        const int halvings = search_line(search, solve_step(search));
        short_steps += halvings >= SHORT_HALVINGS;
        far_steps += sqrt(tr_dot(n, search->u, search->u)) > TR_NORMAL_EDGE;
        memcpy(search->old_gradient, search->gradient, n * sizeof *search->gradient);
        /* The first gradient is rough, so a first step that fails deserves a better one. */
        if ((halvings == MAX_HALVINGS && iteration > 0) || !tr_search_differentiate(search)) {
            break;
        }
        set_tangent_plane(search);
        if (has_converged(search)) {
            /* A negative index belongs to the far side of a failure region. */
            return search->beta >= -tr_search_reach(search) ? TR_SEARCH_SMOOTH : TR_SEARCH_LOST;
        }
        if (short_steps == MAX_SHORT_STEPS || far_steps == MAX_FAR_STEPS) {
            break;
        }
        if (halvings >= SHORT_HALVINGS) {
            forget_curvature(search);
        } else if (iteration > 0) {
            learn_curvature(search);
        }
    }
    return TR_SEARCH_LOST;
}
