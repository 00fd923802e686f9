/* Konakli and Sudret (2016), Algorithm 1, steps 2a to 2c.
 *
 * The step for input i needs the product of all the other factors. The product of the earlier ones
 * is carried along, and those of the later ones are made before each sweep, so a sweep is linear in
 * the inputs and never divides by a factor. Each step solves as if the later product had a mean
 * square of one. That gives the earlier product the size of the target, so neither overflows. */
#include "surrogate/als.h"

#include "core/memory.h"
#include "surrogate/normal_equations.h"

#include <math.h>
#include <string.h>

/* A step that explains less than this share of the target has found only rounding. */
static const double LEAST_EXPLAINED = 1e-24;

typedef struct {
    const tr_als_problem *problem;
    const tr_fitting_kernels *kernels;
    const tr_recurrence *recurrences;
    size_t dimension;
    const double *target;
    double target_squares;
    double *coefficients;
    double *x;       /* dimension x split->length */
    double *present; /* split->length: one at a point, and zero in the padding */
    double *earlier; /* training_length */
    double *later;   /* dimension x training_length */
    double *sizes;   /* dimension: the root mean square of each row of `later` */
} als_state;

static tr_series factor_of(const als_state *als, size_t input) {
    const size_t degree = als->problem->degree;
    return (tr_series){&als->recurrences[als->problem->regression->data->bases[input]], degree,
                       als->coefficients + input * (degree + 1)};
}

static void scale_factor(const tr_series *factor, double scale) {
    for (size_t order = 0; order <= factor->degree; order++) {
        factor->coefficients[order] *= scale;
    }
}

static void gather_points(const als_state *als) {
    const tr_regression *regression = als->problem->regression;
    const tr_split *split = als->problem->split;
    memset(als->present, 0, split->length * sizeof(double));
    for (size_t i = 0; i < als->dimension; i++) {
        memset(als->x + i * split->length, 0, split->length * sizeof(double));
        for (size_t k = 0; k < regression->data->count; k++) {
            als->x[i * split->length + split->places[k]] =
                regression->x[i * regression->length + k];
        }
    }
    for (size_t k = 0; k < regression->data->count; k++) {
        als->present[split->places[k]] = 1;
    }
}

static void set_constant_factors(const als_state *als, double value) {
    const size_t orders = als->problem->degree + 1;
    for (size_t j = 0; j < als->dimension * orders; j++) {
        als->coefficients[j] = j % orders == 0 ? value : 0;
    }
}

static void multiply_later_factors(const als_state *als) {
    const tr_split *split = als->problem->split;
    const size_t length = split->training_length;
    double *product = als->later + (als->dimension - 1) * length;
    memcpy(product, als->present, length * sizeof(double));
    als->sizes[als->dimension - 1] = 1;
    for (size_t i = als->dimension - 1; i > 0; i--, product -= length) {
        const tr_series factor = factor_of(als, i);
        const double squares =
            als->kernels->multiply_series(length, &factor, als->x + i * split->length,
                                          1 / als->sizes[i], product, product - length);
        als->sizes[i - 1] = squares > 0 ? sqrt(squares / (double)split->training) : 1;
    }
}

/* Leaves the term's values in als->earlier. */
static void sweep(const als_state *als) {
    const tr_split *split = als->problem->split;
    const size_t length = split->training_length;
    multiply_later_factors(als);
    memcpy(als->earlier, als->present, length * sizeof(double));
    for (size_t i = 0; i < als->dimension; i++) {
        const tr_series factor = factor_of(als, i);
        const double *x = als->x + i * split->length;
        tr_weighted_sums sums;
        als->kernels->weighted_sums(length, &factor, x, als->earlier, als->later + i * length,
                                    als->target, &sums);
        const double explained = tr_normal_equations_fit_series(&sums, &factor);
        scale_factor(&factor, als->sizes[i]);
        if (explained <= LEAST_EXPLAINED * als->target_squares) {
            /* A zero factor would end the fit, as for u1 u2 on a symmetric design. One with an even
             * and an odd part lets the other inputs find theirs. */
            memset(factor.coefficients, 0, (factor.degree + 1) * sizeof(double));
            factor.coefficients[0] = factor.coefficients[1] = M_SQRT1_2;
        }
        als->kernels->multiply_series(length, &factor, x, 1, als->earlier, als->earlier);
    }
}

/* Returns whether the error stopped falling within the allowed sweeps. */
static bool iterate(const als_state *als) {
    const tr_als_problem *problem = als->problem;
    const size_t length = problem->split->training_length;

    const double least_fall = problem->options->tolerance * problem->regression->z_variance *
                              (double)problem->split->training;
    double previous = HUGE_VAL;
    for (size_t iteration = 0; iteration < problem->options->max_iterations; iteration++) {
        sweep(als);
        als->kernels->add_scaled(length, -1, als->target, als->earlier);
        const double squares = als->kernels->dot(length, als->earlier, als->earlier);
        if (!isfinite(squares) || previous - squares <= least_fall) {
            return isfinite(squares);
        }
        previous = squares;
    }
    return false;
}

/* Scales the factors so that each partial product, in the order in which the surrogate is
 * evaluated, has a mean square of one. Returns false if one has vanished or overflowed. */
static bool normalise(const als_state *als, double *values) {
    const tr_split *split = als->problem->split;
    memcpy(values, als->present, split->length * sizeof(double));
    for (size_t i = 0; i < als->dimension; i++) {
        const tr_series factor = factor_of(als, i);
        const double *x = als->x + i * split->length;
        const double squares = als->kernels->multiply_series(split->training_length, &factor, x, 1,
                                                             values, als->earlier);
        if (!isnormal(squares)) {
            return false;
        }
        scale_factor(&factor, sqrt((double)split->training) / sqrt(squares));
        als->kernels->multiply_series(split->length, &factor, x, 1, values, values);
    }
    return true;
}

double *tr_als_allocate_scratch(const tr_regression *regression) {
    const size_t longest_split = regression->length + TR_ROW_MULTIPLE;
    return TR_NEW_BLOCK(regression->data->dimension + 1, longest_split + regression->length + 1);
}

bool tr_als_fit(const tr_als_problem *problem, const double *target, double *scratch,
                double *coefficients, double *values) {
    const tr_split *split = problem->split;
    const tr_fitting_kernels *kernels = problem->regression->kernels;
    const size_t dimension = problem->regression->data->dimension;
    als_state als = {.problem = problem,
                     .kernels = kernels,
                     .recurrences = tr_recurrences(),
                     .dimension = dimension,
                     .target = target,
                     .target_squares = kernels->dot(split->training_length, target, target)};
    als.coefficients = coefficients;
    als.x = scratch;
    als.present = als.x + dimension * split->length;
    als.earlier = als.present + split->length;
    als.later = als.earlier + split->training_length;
    als.sizes = als.later + dimension * split->training_length;

    gather_points(&als);
    set_constant_factors(&als, 1);
    const bool converged = iterate(&als);
    if (normalise(&als, values)) {
        return converged;
    }
    set_constant_factors(&als, 0);
    memset(values, 0, split->length * sizeof(double));
    return false;
}
