#include "gp/kriging/minimise.h"

#include "core/scratch.h"

#include <cblas.h>
#include <math.h>
#include <string.h>

enum {
    MEMORY = 12,
    MAX_BACKTRACKS = 6,
    PATIENCE = 2 /* steps in a row that gain too little */
};

static const double LONGEST_MOVE = 3;
static const double SUFFICIENT_DECREASE = 1e-4;
static const double BACKTRACK = 0.3;

typedef struct {
    int size;
    size_t pairs;            /* stored so far; the last MEMORY are kept */
    double *moves, *changes; /* MEMORY x size: of x, and of the gradient */
    double curvatures[MEMORY];
} history;

size_t tr_minimise_workspace_size(size_t size) {
    return (2 * MEMORY + 4) * size;
}

/* The two-loop recursion: turns a gradient into the inverse Hessian times it. */
static void precondition(const history *h, double *direction) {
    const size_t size = (size_t)h->size;
    const size_t oldest = h->pairs > MEMORY ? h->pairs - MEMORY : 0;
    double shares[MEMORY] = {0};
    for (size_t pair = h->pairs; pair > oldest; pair--) {
        const size_t at = (pair - 1) % MEMORY;
        shares[at] = cblas_ddot(h->size, h->moves + at * size, 1, direction, 1) / h->curvatures[at];
        cblas_daxpy(h->size, -shares[at], h->changes + at * size, 1, direction, 1);
    }
    if (h->pairs > 0) {
        const size_t at = (h->pairs - 1) % MEMORY;
        const double *change = h->changes + at * size;
        cblas_dscal(h->size, h->curvatures[at] / cblas_ddot(h->size, change, 1, change, 1),
                    direction, 1);
    } else {
        cblas_dscal(h->size, 1 / fmax(1, cblas_dnrm2(h->size, direction, 1)), direction, 1);
    }
    for (size_t pair = oldest; pair < h->pairs; pair++) {
        const size_t at = pair % MEMORY;
        const double back =
            cblas_ddot(h->size, h->changes + at * size, 1, direction, 1) / h->curvatures[at];
        cblas_daxpy(h->size, shares[at] - back, h->moves + at * size, 1, direction, 1);
    }
}

/* A pair without positive curvature would spoil the Hessian, and is left out. */
static void remember(history *h, const double *x, const double *next, const double *gradient,
                     const double *next_gradient) {
    const size_t size = (size_t)h->size;
    double curvature = 0;
    for (size_t i = 0; i < size; i++) {
        curvature += (next[i] - x[i]) * (next_gradient[i] - gradient[i]);
    }
    if (curvature > 0) {
        const size_t at = h->pairs++ % MEMORY;
        h->curvatures[at] = curvature;
        for (size_t i = 0; i < size; i++) {
            h->moves[at * size + i] = next[i] - x[i];
            h->changes[at * size + i] = next_gradient[i] - gradient[i];
        }
    }
}

/* Armijo's rule against `direction`. Returns the value at `next`, or infinity. */
static double search_line(const tr_objective *objective, const double *x, double value,
                          const double *gradient, const double *direction, double *next) {
    const int size = (int)objective->size;
    const double slope = cblas_ddot(size, gradient, 1, direction, 1);
    double length = fmin(1, LONGEST_MOVE / fabs(direction[cblas_idamax(size, direction, 1)]));
    for (size_t attempt = 0; attempt < MAX_BACKTRACKS && slope > 0; attempt++) {
        for (size_t i = 0; i < objective->size; i++) {
            next[i] = x[i] - length * direction[i];
        }
        const double next_value = objective->value(objective->context, next);
        if (next_value <= value - SUFFICIENT_DECREASE * length * slope) {
            return next_value;
        }
        length *= BACKTRACK;
    }
    return INFINITY;
}

double tr_minimise(const tr_objective *objective, size_t max_steps, double tolerance, double *x,
                   double *workspace) {
    const size_t size = objective->size;
    history h = {.size = (int)size};
    h.moves = tr_carve(&workspace, MEMORY * size);
    h.changes = tr_carve(&workspace, MEMORY * size);
    double *gradient = tr_carve(&workspace, size);
    double *next_gradient = tr_carve(&workspace, size);
    double *direction = tr_carve(&workspace, size);
    double *next = workspace;

    double value = objective->value(objective->context, x);
    if (!isfinite(value)) {
        return INFINITY;
    }
    objective->gradient(objective->context, x, gradient);
    for (size_t step = 0, idle = 0; step < max_steps && idle < PATIENCE; step++) {
        memcpy(direction, gradient, size * sizeof *direction);
        precondition(&h, direction);
        const double next_value = search_line(objective, x, value, gradient, direction, next);
        if (!isfinite(next_value)) {
            break;
        }
        objective->gradient(objective->context, next, next_gradient);
        remember(&h, x, next, gradient, next_gradient);
        idle = value - next_value < tolerance ? idle + 1 : 0;
        value = next_value;
        memcpy(x, next, size * sizeof *x);
        memcpy(gradient, next_gradient, size * sizeof *gradient);
    }
    return value;
}
