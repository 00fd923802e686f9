#include "unit.h"

#include "support/allocation_sweep.h"

#include <gsl/gsl_cdf.h>
#include <string.h>
#include <tailrank/importance.h>
#include <tailrank/random.h>

enum {
    MOST_INPUTS = 100,
    BLOCK = 1000
};

/* g of one point in physical space. */
typedef double limit_function(const double *x);

typedef struct {
    size_t dimension;
    limit_function *g;
    const tr_joint *joint; /* NULL for standard normal variables */
} problem;

static tr_status evaluate(void *context, size_t count, const double *u, double *g) {
    const problem *asked = context;
    for (size_t k = 0; k < count; k++) {
        double x[MOST_INPUTS] = {0};
        for (size_t i = 0; i < asked->dimension; i++) {
            x[i] = u[i * count + k];
        }
        if (asked->joint) {
            tr_joint_to_physical(asked->joint, asked->dimension, 1, x, x);
        }
        g[k] = asked->g(x);
    }
    return TR_OK;
}

/* From `count` failed points of a normal density `width` times as wide as the true one. */
static tr_importance *diagnose(problem asked, size_t count, double width, bool with_limit_state) {
    const size_t n = asked.dimension;
    double *u = calloc((n + 1) * (count + BLOCK), sizeof *u);
    assert_non_null(u);
    double *weights = u + n * count;
    double *block = weights + count;
    double *g = block + n * BLOCK;
    double total = 0;
    uint64_t drawn = 0;
    for (size_t found = 0; found < count;) {
        tr_random_normal(tr_stream_from_seed(3), n, drawn, BLOCK, block);
        for (size_t k = 0; k < n * BLOCK; k++) {
            block[k] *= width;
        }
        evaluate(&asked, BLOCK, block, g);
        for (size_t k = 0; k < BLOCK && found < count; k++, drawn++) {
            double square = 0;
            for (size_t i = 0; i < n && g[k] <= 0; i++) {
                u[i * count + found] = block[i * BLOCK + k];
                square += block[i * BLOCK + k] * block[i * BLOCK + k];
            }
            if (g[k] <= 0) {
                total += weights[found++] =
                    pow(width, (double)n) * exp(-square * (1 - 1 / (width * width)) / 2);
            }
        }
    }
    const tr_model model = {.inputs = n, .outputs = 1, .evaluate = evaluate, .context = &asked};
    tr_importance *found = NULL;
    assert_ok(tr_importance_create(asked.joint, n, count, u, weights, total / (double)drawn,
                                   with_limit_state ? &model : NULL, &found));
    free(u);
    return found;
}

static double g_at_point(problem asked, const tr_importance *found, size_t region) {
    double g = NAN;
    evaluate(&asked, 1, tr_importance_point(found, region), &g);
    return g;
}

static tr_joint *joint_of(size_t count, tr_distribution **distributions, const double *correlations,
                          const tr_copula *group) {
    tr_joint *joint = NULL;
    assert_ok(tr_joint_compose(count, (const tr_distribution *const *)distributions, correlations,
                               group ? 1 : 0, &group, &joint));
    for (size_t i = 0; i < count; i++) {
        tr_distribution_free(distributions[i]);
    }
    return joint;
}

static tr_distribution *with_moments(tr_distribution_family family, double mean, double std) {
    double parameters[TR_MAX_PARAMETERS] = {0};
    tr_distribution *made = NULL;
    assert_ok(tr_distribution_match_moments(family, mean, std, 0, parameters));
    assert_ok(tr_distribution_create(family, parameters, &made));
    return made;
}

static double plane(const double *x) {
    return 3 + 0.6 * x[0] - 0.8 * x[1];
}

UNIT_TEST(a_resistance_is_positive_and_a_load_negative) {
    for (int exact = 0; exact < 2; exact++) {
        tr_importance *found = diagnose((problem){3, plane, NULL}, 4000, 1.6, exact);
        const double tolerance = exact ? 1e-3 : 0.025;
        const double alphas[] = {0.6, -0.8, 0};
        assert_int_equal(tr_importance_region_count(found), 1);
        assert_false(tr_importance_is_diffuse(found));
        assert_int_equal(tr_importance_point_kind(found, 0),
                         exact ? TR_POINT_DESIGN : TR_POINT_CENTRE);
        for (size_t i = 0; i < 3; i++) {
            assert_near(tr_importance_alpha(found, 0, i), alphas[i], tolerance);
            assert_near(tr_importance_point(found, 0)[i], -3 * alphas[i], 3 * tolerance);
            assert_near(tr_importance_factor(found, i), alphas[i] * alphas[i], 2 * tolerance);
        }
        tr_importance_free(found);
    }
}

static double mostly_failed(const double *x) {
    return plane(x) - 4;
}

UNIT_TEST(the_signs_hold_where_the_medians_fail) {
    for (int exact = 0; exact < 2; exact++) {
        tr_importance *found = diagnose((problem){2, mostly_failed, NULL}, 8000, 1, exact);
        assert_near(tr_importance_alpha(found, 0, 0), 0.6, 0.08);
        assert_near(tr_importance_point(found, 0)[1], -0.8, 0.08);
        tr_importance_free(found);
    }
}

static double resistance_and_loads(const double *x) {
    return 11.256 * x[0] - x[1] - x[2];
}

/* The example of Sorensen's "Notes in structural reliability theory", as Pystra gives it. */
UNIT_TEST(design_values_are_the_published_ones) {
    tr_distribution *inputs[] = {with_moments(TR_DISTRIBUTION_LOGNORMAL, 1, 0.15),
                                 with_moments(TR_DISTRIBUTION_NORMAL, 2, 0.2),
                                 with_moments(TR_DISTRIBUTION_GUMBEL, 3, 0.6)};
    tr_joint *joint = joint_of(3, inputs, NULL, NULL);
    const double published[] = {0.702, 2.078, 5.820};
    for (int exact = 0; exact < 2; exact++) {
        tr_importance *found = diagnose((problem){3, resistance_and_loads, joint}, 4000, 2, exact);
        double x[3];
        tr_joint_to_physical(joint, 3, 1, tr_importance_point(found, 0), x);
        for (size_t i = 0; i < 3; i++) {
            assert_relative(x[i], published[i], exact ? 0.002 : 0.02);
        }
        tr_importance_free(found);
    }
    tr_joint_free(joint);
}

/* The third variable follows the second closely, and has no effect of its own. */
UNIT_TEST(correlation_gives_no_importance_to_a_bystander) {
    const double correlations[] = {1, 0.3, 0.4, 0.3, 1, 0.9, 0.4, 0.9, 1};
    tr_distribution *inputs[3];
    for (size_t i = 0; i < 3; i++) {
        inputs[i] = with_moments(TR_DISTRIBUTION_NORMAL, 0, 1);
    }
    tr_joint *joint = joint_of(3, inputs, correlations, NULL);
    for (int exact = 0; exact < 2; exact++) {
        tr_importance *found = diagnose((problem){3, plane, joint}, 4000, 2, exact);
        const double tolerance = exact ? 2e-3 : 0.06;
        assert_near(tr_importance_alpha(found, 0, 0), 0.6, tolerance);
        assert_near(tr_importance_alpha(found, 0, 1), -0.8, tolerance);
        assert_near(tr_importance_alpha(found, 0, 2), 0, tolerance);
        tr_importance_free(found);
    }
    tr_joint_free(joint);
}

static double sum_forwards(const double *x) {
    return 8 * x[0] + 2 * x[1] - 0.3;
}

static double sum_backwards(const double *x) {
    return 8 * x[1] + 2 * x[0] - 0.3;
}

/* FORM in Rosenblatt's space gives different design points for these two orders. */
UNIT_TEST(the_order_of_a_copulas_variables_does_not_matter) {
    tr_copula *group = NULL;
    assert_ok(tr_copula_create(TR_COPULA_FRANK, 4.73, NAN, 2, (size_t[]){0, 1}, &group));
    double values[2][2];
    double alphas[2][2];
    for (size_t order = 0; order < 2; order++) {
        tr_distribution *inputs[2];
        inputs[order] = with_moments(TR_DISTRIBUTION_EXPONENTIAL, 1, NAN);
        inputs[1 - order] = with_moments(TR_DISTRIBUTION_EXPONENTIAL, 1.0 / 3, NAN);
        tr_joint *joint = joint_of(2, inputs, NULL, group);
        const problem asked = {2, order == 0 ? sum_forwards : sum_backwards, joint};
        tr_importance *found = diagnose(asked, 1000, 1, true);
        tr_joint_to_physical(joint, 2, 1, tr_importance_point(found, 0), values[order]);
        alphas[order][0] = tr_importance_alpha(found, 0, 0);
        alphas[order][1] = tr_importance_alpha(found, 0, 1);
        assert_near(g_at_point(asked, found, 0), 0, 2e-3);
        tr_importance_free(found);
        tr_joint_free(joint);
    }
    for (size_t i = 0; i < 2; i++) {
        assert_relative(values[0][i], values[1][1 - i], 0.01);
        assert_near(alphas[0][i], alphas[1][1 - i], 0.005);
    }
    tr_copula_free(group);
}

static double either_side(const double *x) {
    return fmin(3 - x[0], 3.2 + x[0]);
}

static double rare_second_mode(const double *x) {
    return fmin(2.5 - x[0], 3.5 - x[1]);
}

static double four_branches(const double *x) {
    const double bend = 3 + 0.1 * (x[0] - x[1]) * (x[0] - x[1]);
    return fmin(bend - fabs(x[0] + x[1]) / M_SQRT2, 7 / M_SQRT2 - fabs(x[0] - x[1]));
}

UNIT_TEST(regions_are_told_apart_and_each_point_is_on_the_limit_state) {
    const struct {
        problem asked;
        size_t regions;
        double largest_share;
    } cases[] = {{{4, either_side, NULL}, 2, 0.663},
                 {{4, rare_second_mode, NULL}, 2, 0.964},
                 {{2, four_branches, NULL}, 4, 0.395}};
    for (size_t k = 0; k < 2 * COUNT_OF(cases); k++) {
        const bool exact = k % 2;
        tr_importance *found = diagnose(cases[k / 2].asked, 4000, 1.5, exact);
        assert_int_equal(tr_importance_region_count(found), cases[k / 2].regions);
        assert_false(tr_importance_is_diffuse(found));
        assert_near(tr_importance_share(found, 0), cases[k / 2].largest_share, 0.04);
        for (size_t r = 0; r < cases[k / 2].regions; r++) {
            assert_near(g_at_point(cases[k / 2].asked, found, r), 0, exact ? 2e-3 : 0.2);
        }
        tr_importance_free(found);
    }
}

static double parabola(const double *x) {
    return 3 - x[0] - 0.12 * x[1] * x[1];
}

static double both_at_once(const double *x) {
    return fmax(2 - x[0], 2 - x[1]);
}

UNIT_TEST(a_curved_or_cornered_region_is_one) {
    limit_function *const functions[] = {parabola, both_at_once};
    for (size_t k = 0; k < 2 * COUNT_OF(functions); k++) {
        const problem asked = {3, functions[k / 2], NULL};
        tr_importance *found = diagnose(asked, 3000, 1.5, k % 2);
        assert_int_equal(tr_importance_region_count(found), 1);
        assert_between(g_at_point(asked, found, 0), k % 2 ? -2e-3 : -0.4, k % 2 ? 2e-3 : 0.2);
        tr_importance_free(found);
    }
}

/* Twenty chains that hardly moved, as a subset simulation among many variables leaves them. */
UNIT_TEST(chains_among_many_variables_are_not_regions) {
    enum {
        COUNT = 400,
        CHAINS = 20
    };
    static double u[MOST_INPUTS * COUNT];
    static double seeds[MOST_INPUTS * CHAINS];
    tr_random_normal(tr_stream_from_seed(1), MOST_INPUTS, 0, COUNT, u);
    tr_random_normal(tr_stream_from_seed(2), MOST_INPUTS, 0, CHAINS, seeds);
    for (size_t k = 0; k < COUNT_OF(u); k++) {
        u[k] = k < COUNT ? 3 + fabs(u[k]) / 3
                         : 0.6 * u[k] + 0.8 * seeds[k / COUNT * CHAINS + k % CHAINS];
    }
    tr_importance *found = NULL;
    assert_ok(tr_importance_create(NULL, MOST_INPUTS, COUNT, u, NULL, gsl_cdf_ugaussian_Q(3), NULL,
                                   &found));
    assert_int_equal(tr_importance_region_count(found), 1);
    tr_importance_free(found);
}

static double sphere(const double *x) {
    double square = 0;
    for (size_t i = 0; i < 10; i++) {
        square += x[i] * x[i];
    }
    return 25 - square;
}

UNIT_TEST(failure_in_every_direction_is_said_to_be_so) {
    const problem asked = {12, sphere, NULL};
    tr_importance *found = diagnose(asked, 3000, 1, false);
    assert_true(tr_importance_is_diffuse(found));
    assert_int_equal(tr_importance_point_kind(found, 0), TR_POINT_SAMPLE);
    assert_true(g_at_point(asked, found, 0) <= 0);
    for (size_t i = 0; i < asked.dimension; i++) {
        assert_near(tr_importance_factor(found, i), i < 10 ? 0.1 : 0, 0.015);
    }
    tr_importance_free(found);
}

static double load_by_count(const double *x) {
    return 7.5 - 1.5 * x[0] - x[1];
}

UNIT_TEST(a_discrete_variable_counts_and_keeps_to_its_values) {
    tr_distribution *inputs[] = {NULL, with_moments(TR_DISTRIBUTION_NORMAL, 0, 1)};
    assert_ok(tr_distribution_create_from_points(TR_DISTRIBUTION_DISCRETE, 3, (double[]){1, 2, 3},
                                                 (double[]){0.5, 0.4, 0.1}, &inputs[0]));
    tr_joint *joint = joint_of(2, inputs, NULL, NULL);
    tr_importance *found = diagnose((problem){2, load_by_count, joint}, 2000, 2, true);
    double x[2];
    tr_joint_to_physical(joint, 2, 1, tr_importance_point(found, 0), x);
    assert_true(x[0] == 3);
    assert_near(x[1], 3, 1e-3);
    assert_between(tr_importance_alpha(found, 0, 0), -0.6, -0.35);
    tr_importance_free(found);
    tr_joint_free(joint);
}

UNIT_TEST(a_sample_that_means_nothing_is_refused) {
    tr_importance *found = NULL;
    const double good[] = {3, 3.5};
    assert_int_equal(tr_importance_create(NULL, 1, 0, good, NULL, 1e-3, NULL, &found), TR_INVALID);
    assert_int_equal(tr_importance_create(NULL, 1, 2, good, NULL, 0, NULL, &found), TR_INVALID);
    assert_int_equal(tr_importance_create(NULL, 1, 2, (double[]){3, NAN}, NULL, 1e-3, NULL, &found),
                     TR_INVALID);
    assert_int_equal(tr_importance_create(NULL, 1, 2, good, (double[]){0, 0}, 1e-3, NULL, &found),
                     TR_INVALID);
    assert_int_equal(tr_importance_create(NULL, 1, 2, good, (double[]){2, -1}, 1e-3, NULL, &found),
                     TR_INVALID);
    assert_null(found);
}

static tr_status attempt(void *context) {
    const tr_model model = {.inputs = 2, .outputs = 1, .evaluate = evaluate, .context = context};
    tr_importance *found = NULL;
    const tr_status status =
        tr_importance_create(((problem *)context)->joint, 2, 2, (double[]){-2, -1.8, 2.5, 2.7},
                             NULL, 1e-3, &model, &found);
    tr_importance_free(found);
    return status;
}

UNIT_TEST(running_out_of_memory_is_reported) {
    tr_distribution *inputs[] = {with_moments(TR_DISTRIBUTION_NORMAL, 0, 1),
                                 with_moments(TR_DISTRIBUTION_NORMAL, 0, 1)};
    tr_joint *joint = joint_of(2, inputs, (double[]){1, 0.1, 0.1, 1}, NULL);
    sweep_allocations(attempt, &(problem){2, plane, joint});
    tr_joint_free(joint);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_resistance_is_positive_and_a_load_negative),
        cmocka_unit_test(the_signs_hold_where_the_medians_fail),
        cmocka_unit_test(design_values_are_the_published_ones),
        cmocka_unit_test(correlation_gives_no_importance_to_a_bystander),
        cmocka_unit_test(the_order_of_a_copulas_variables_does_not_matter),
        cmocka_unit_test(regions_are_told_apart_and_each_point_is_on_the_limit_state),
        cmocka_unit_test(a_curved_or_cornered_region_is_one),
        cmocka_unit_test(chains_among_many_variables_are_not_regions),
        cmocka_unit_test(failure_in_every_direction_is_said_to_be_so),
        cmocka_unit_test(a_discrete_variable_counts_and_keeps_to_its_values),
        cmocka_unit_test(a_sample_that_means_nothing_is_refused),
        cmocka_unit_test(running_out_of_memory_is_reported)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
