/* Bounds and ties, against quadrature and hand-made values. */
#include "core/parallel.h"
#include "gp/kriging/likelihood.h"
#include "gp/kriging/prior.h"
#include "gp/output/ties.h"
#include "unit.h"

enum {
    INPUTS = 2,
    COUNT = 24,
    COLUMNS = 3,
    NODES = 40000
};

UNIT_TEST(truncated_moments_are_those_of_quadrature) {
    const double intervals[][2] = {{-1, 2},    {0.5, INFINITY}, {-INFINITY, -7},
                                   {3, 3.001}, {-9, -8.5},      {60, INFINITY}};
    for (size_t i = 0; i < COUNT_OF(intervals); i++) {
        const double nearest = fmin(fabs(intervals[i][0]), fabs(intervals[i][1]));
        const double reach = nearest + 25 / (2 + nearest);
        const double low = fmax(intervals[i][0], -reach);
        const double width = (fmin(intervals[i][1], reach) - low) / NODES;
        double sums[3] = {0};
        for (int k = 0; k < NODES; k++) {
            const double x = (k + 0.5) * width;
            const double mass = width * exp((nearest * nearest - pow(low + x, 2)) / 2);
            sums[0] += mass;
            sums[1] += mass * x;
            sums[2] += mass * x * x;
        }
        const double mean = sums[1] / sums[0];
        const tr_truncated_normal found = tr_truncate_normal(intervals[i][0], intervals[i][1]);
        assert_near(found.log_probability, log(sums[0] / sqrt(2 * M_PI)) - nearest * nearest / 2,
                    1e-5);
        assert_near(found.mean, low + mean, 1e-5);
        assert_relative(found.variance, sums[2] / sums[0] - mean * mean, 5e-3);
    }
}

/* Sheppard's formula: both are positive with the probability 1/4 + asin(rho) / (2 pi). */
UNIT_TEST(propagation_gives_the_probability_of_an_orthant) {
    const double rho = 0.6;
    double matrix[] = {1, rho, rho, 1};
    double z[] = {0, 0};
    double workspace[2];
    double *storage = TR_NEW(double, tr_bounds_size(2));
    tr_bounds bounds = tr_bounds_place(2, storage);
    bounds.low[0] = bounds.low[1] = 0;
    bounds.high[0] = bounds.high[1] = INFINITY;
    tr_bounds_reset(&bounds);
    const double cost = tr_bounds_factorise(&bounds, 2, 2, matrix, z, workspace);
    const double first = z[0] / matrix[0];
    const double second = (z[1] - matrix[1] * first) / matrix[3];
    const double total = cost + (first * first + second * second) / 2 + log(matrix[0] * matrix[3]);
    assert_relative(exp(-total), 0.25 + asin(rho) / (2 * M_PI), 0.01);
    free(storage);
}

static void check_gradient(size_t columns, size_t exact, double step, double tolerance) {
    const tr_observations shape = {
        .inputs = INPUTS, .count = COUNT, .columns = columns, .exact = exact};
    const size_t size = tr_prior_size(INPUTS, 0);
    double *parameters = TR_NEW_BLOCK(2, size);
    double *gradient = parameters + size;
    double *storage = TR_NEW(double, tr_likelihood_size(&shape));
    tr_likelihood l = tr_likelihood_place(&shape, 0, storage);
    l.free_amplitude = true;
    const tr_objective objective = tr_likelihood_objective(&l);
    tr_random_normal(tr_stream_from_seed(1), INPUTS, 0, COUNT, l.v);
    for (size_t k = 0; k < COUNT; k++) {
        for (size_t column = 0; column < columns; column++) {
            l.z[column * l.stride + k] = l.v[k] + 0.2 * sin((double)(column + 1) * l.v[COUNT + k]);
        }
        if (k >= exact) {
            l.bounds.low[k - exact] = floor(4 * l.z[k]) / 4;
            l.bounds.high[k - exact] = k % 2 == 0 ? ceil(4 * l.z[k]) / 4 : (double)INFINITY;
        }
    }
    tr_bounds_reset(&l.bounds);
    objective.value(&l, parameters);
    objective.value(&l, parameters);
    objective.gradient(&l, parameters, gradient);
    for (size_t i = 0; i < size; i++) {
        parameters[i] = step;
        const double above = objective.value(&l, parameters);
        parameters[i] = -step;
        const double below = objective.value(&l, parameters);
        parameters[i] = 0;
        assert_near(gradient[i], (above - below) / (2 * step), tolerance * (1 + fabs(gradient[i])));
    }
    free(parameters);
    free(storage);
}

UNIT_TEST(bounds_keep_the_gradient_of_finite_differences) {
    check_gradient(1, 4, 0.05, 0.01);
}

UNIT_TEST(columns_keep_the_gradient_of_finite_differences) {
    check_gradient(COLUMNS, COUNT, 1e-4, 1e-4);
}

#define TIES_OF(...)                                                                               \
    ties_of(sizeof((double[]){__VA_ARGS__}) / sizeof(double), (double[]){__VA_ARGS__})

static tr_ties ties_of(size_t count, const double *y) {
    double sorted[COUNT];
    return tr_ties_find(
        &(tr_responses){.count = count, .y = y, .lowest_threshold = NAN, .highest_threshold = NAN},
        sorted);
}

static void check_bounds(tr_ties ties, double y, double low, double high) {
    double found[2];
    tr_ties_bound(&ties, y, &found[0], &found[1]);
    assert_between(found[0], low - 1e-9, low + 1e-9);
    assert_between(found[1], high - 1e-9, high + 1e-9);
}

UNIT_TEST(printed_values_show_their_bounds) {
    check_bounds(TIES_OF(M_PI, M_E, M_SQRT2, M_LN2), M_E, M_E, M_E);
    check_bounds(TIES_OF(0, M_E, 0, M_LN2), 0, -INFINITY, 0);
    check_bounds(TIES_OF(0, M_E, 0, M_LN2), M_E, M_E, M_E);
    check_bounds(TIES_OF(3, 7, 3, 3), 7, 5, INFINITY);
    check_bounds(TIES_OF(0.25, 1.5, 2.25, 0.75, 4), 1.5, 1.375, 1.625);
    check_bounds(TIES_OF(0.87, 0.93, 1, 1.3, 2.1, 1.1), 1, 0.995, 1.05);
    check_bounds(TIES_OF(-0.87, -0.93, -1, -1.3, -2.1, -1.1), -1, -1.05, -0.995);
    /* Too fine to be worth the time that bounds take. */
    check_bounds(TIES_OF(1.2345, 2.3456, 3.4567, 4.5671), 2.3456, 2.3456, 2.3456);
}

int main(void) {
    tr_libraries_prepare();
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(truncated_moments_are_those_of_quadrature),
        cmocka_unit_test(propagation_gives_the_probability_of_an_orthant),
        cmocka_unit_test(bounds_keep_the_gradient_of_finite_differences),
        cmocka_unit_test(columns_keep_the_gradient_of_finite_differences),
        cmocka_unit_test(printed_values_show_their_bounds),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
