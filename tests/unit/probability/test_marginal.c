#include <float.h>
#include <gsl/gsl_cdf.h>
#include <gsl/gsl_randist.h>
#include <string.h>
#include <tailrank/marginal.h>

#include "probability/normal.h"
#include "support/reliability_cases.h"
#include "unit.h"

static tr_marginal make(tr_family family, double a, double b, double c, double d) {
    tr_marginal marginal;
    assert_ok(tr_marginal_from_parameters(family, (double[]){a, b, c, d}, &marginal));
    return marginal;
}

static tr_marginal cut(tr_marginal marginal, double lower, double upper) {
    assert_ok(tr_marginal_truncate(&marginal, lower, upper));
    return marginal;
}

static double physical(tr_marginal marginal, double u) {
    tr_marginal_to_physical(&marginal, 1, &u, &u);
    return u;
}

static double standard(tr_marginal marginal, double x) {
    tr_marginal_to_standard(&marginal, 1, &x, &x);
    return x;
}

static tr_marginal example(tr_family family) {
    return family == TR_TRIANGULAR ? make(family, 1, 2, 5, 0) : make(family, 4.5, 7, 0, 2);
}

static void check_law(tr_marginal law, double x, double below, double above, double density) {
    assert_relative(tr_marginal_cdf(&law, x), below, 1e-11);
    assert_relative(tr_marginal_survival(&law, x), above, 1e-11);
    assert_relative(tr_marginal_pdf(&law, x), density, 1e-11);
}

#define CHECK_WITH_GSL(law, x, name, ...)                                                          \
    check_law(law, x, gsl_cdf_##name##_P(x, __VA_ARGS__), gsl_cdf_##name##_Q(x, __VA_ARGS__),      \
              gsl_ran_##name##_pdf(x, __VA_ARGS__))

UNIT_TEST(families_match_gsl_and_closed_forms) {
    for (int step = 1; step < 10; step++) {
        const double x = 0.01 * step * step;
        CHECK_WITH_GSL(make(TR_NORMAL, 0, 0.1, 0, 0), x, gaussian, 0.1);
        CHECK_WITH_GSL(make(TR_LOGNORMAL, -1, 0.4, 0, 0), x, lognormal, -1, 0.4);
        CHECK_WITH_GSL(make(TR_GUMBEL, 0, 0.25, 0, 0), x, gumbel1, 4, 1);
        CHECK_WITH_GSL(make(TR_WEIBULL, 3, 0.3, 0, 0), x, weibull, 0.3, 3);
        CHECK_WITH_GSL(make(TR_FRECHET, 2, 0.1, 0, 0), x, gumbel2, 2, 0.01);
        CHECK_WITH_GSL(make(TR_GAMMA, 3.5, 0.03, 0, 0), x, gamma, 3.5, 0.03);
        CHECK_WITH_GSL(make(TR_BETA, 0.4, 12, 0, 1), x, beta, 0.4, 12);
        CHECK_WITH_GSL(make(TR_UNIFORM, -1, 1, 0, 0), x, flat, -1, 1);
        CHECK_WITH_GSL(make(TR_EXPONENTIAL, 50, 0, 0, 0), x, exponential, 0.02);
        check_law(make(TR_GUMBEL_MIN, 0, 1, 0, 0), x, -expm1(-exp(x)), exp(-exp(x)),
                  exp(x - exp(x)));
        check_law(make(TR_TRIANGULAR, 0, 1, 1, 0), x, x * x, 1 - x * x, 2 * x);
        check_law(make(TR_TRIANGULAR, -1, 0, 1, 0), x, 1 - pow(1 - x, 2) / 2, pow(1 - x, 2) / 2,
                  1 - x);
    }
}

/* Allows for what rounding x to a double does to u. */
static void check_round_trip(tr_marginal law, int reach) {
    for (int step = -4 * reach; step <= 4 * reach; step++) {
        const double u = step / 4.0;
        const double x = physical(law, u);
        const double slack = 8 * DBL_EPSILON * fabs(x) + 1e-300;
        assert_true(isfinite(x));
        assert_true(tr_marginal_cdf(&law, x - slack) <= tail_beyond(-u - 1e-9));
        assert_true(tr_marginal_cdf(&law, x + slack) >= tail_beyond(-u + 1e-9));
        assert_true(tr_marginal_survival(&law, x + slack) <= tail_beyond(u - 1e-9));
        assert_true(tr_marginal_survival(&law, x - slack) >= tail_beyond(u + 1e-9));
    }
}

UNIT_TEST(maps_invert_each_other_far_into_both_tails) {
    for (tr_family family = 0; family < TR_FAMILY_COUNT; family++) {
        const tr_marginal law = example(family);
        check_round_trip(law, 30);
        check_round_trip(cut(law, physical(law, -1), physical(law, 0.5)), 12);
        check_round_trip(cut(law, physical(law, 3), INFINITY), 12);
        check_round_trip(cut(law, -INFINITY, physical(law, -3)), 12);
    }
}

UNIT_TEST(gamma_and_beta_hold_for_extreme_shapes) {
    const double shapes[] = {1e-3, 0.05, 0.7, 1, 30, 1e4, 1e7};
    for (size_t a = 0; a < COUNT_OF(shapes); a++) {
        check_round_trip(make(TR_GAMMA, shapes[a], 1, 0, 0), 20);
        for (size_t b = 0; b + 1 < COUNT_OF(shapes) && shapes[a] < 1e7; b++) {
            check_round_trip(make(TR_BETA, shapes[a], shapes[b], 0, 1), 10);
        }
    }
    /* A chi-square variable of one degree, and a power of a uniform variable. */
    assert_relative(physical(make(TR_GAMMA, 0.5, 2, 0, 0), tr_normal_quantile(1e-30)),
                    M_PI / 2 * 1e-60, 1e-12);
    assert_relative(physical(make(TR_BETA, 1, 1e6, 0, 1), 9), -expm1(log(tail_beyond(9)) / 1e6),
                    1e-10);
}

UNIT_TEST(the_normal_tail_goes_on_beyond_underflow) {
    assert_relative(tr_normal_log_cdf(-36), log(tail_beyond(36)), 1e-15);
    for (int u = -5; u > -100000; u *= 3) {
        assert_relative(tr_normal_quantile_of_log(tr_normal_log_cdf(u)), u, 1e-14);
    }
}

UNIT_TEST(truncation_is_exact_far_in_a_tail) {
    /* An exponential variable forgets where it starts. */
    const tr_marginal whole = make(TR_EXPONENTIAL, 1, 0, 0, 0);
    const tr_marginal far = cut(whole, 2000, INFINITY);
    for (int u = -8; u <= 8; u++) {
        assert_near(physical(far, u), 2000 + physical(whole, u), 1e-11);
    }
    const tr_marginal half = cut(make(TR_NORMAL, 0, 1, 0, 0), 0, INFINITY);
    assert_relative(physical(half, -12), tail_beyond(12) * sqrt(M_PI / 2), 1e-12);
    double mean = 0;
    double std = 0;
    tr_marginal_moments(&half, &mean, &std);
    assert_relative(mean, sqrt(2 / M_PI), 1e-12);
    assert_relative(std, sqrt(1 - 2 / M_PI), 1e-12);
}

UNIT_TEST(moments_give_the_parameters_that_have_them) {
    tr_marginal law;
    assert_ok(tr_marginal_from_moments(TR_GUMBEL, 1500, 350, &law));
    assert_near(law.parameters[0], 1342.481, 1e-3);
    assert_near(law.parameters[1], 272.894, 1e-3);
    assert_ok(tr_marginal_from_moments(TR_LOGNORMAL, 120, 12, &law));
    assert_near(law.parameters[0], 4.782517, 1e-6);
    assert_near(law.parameters[1], 0.099751, 1e-6);

    for (tr_family family = 0; family < TR_TRIANGULAR; family++) {
        for (int digits = 1; digits <= 4; digits += 3) {
            const double stated = pow(10, -digits);
            assert_ok(tr_marginal_from_moments(family, 0.7, stated, &law));
            /* A cut that removes nothing makes the moments come from the map itself. */
            const tr_marginal same = cut(law, physical(law, -8), INFINITY);
            double mean = 0;
            double std = 0;
            tr_marginal_moments(digits == 1 ? &same : &law, &mean, &std);
            assert_relative(mean, 0.7, 1e-10);
            assert_relative(std, stated, 1e-7);
        }
    }
    law = cut(make(TR_FRECHET, 1.5, 1, 0, 0), 1, INFINITY);
    double mean = 0;
    double std = 0;
    tr_marginal_moments(&law, &mean, &std);
    assert_true(isfinite(mean) && isinf(std));
}

UNIT_TEST(edges_are_finite_and_the_outside_is_nan) {
    const tr_marginal law = make(TR_UNIFORM, 2, 3, 0, 0);
    assert_between(standard(law, 2), -40, -8);
    assert_between(standard(law, 3), 8, 40);
    assert_true(isnan(standard(law, 3.1)) && isnan(standard(law, NAN)));
    check_law(law, 1, 0, 1, 0);
    check_law(law, 4, 1, 0, 0);
}

static void check_refused(tr_status status, const char *words) {
    assert_int_equal(status, TR_INVALID);
    assert_non_null(strstr(tr_error_message(), words));
}

UNIT_TEST(bad_parameters_are_named) {
    tr_marginal law = make(TR_UNIFORM, 0, 1, 0, 0);
    check_refused(tr_marginal_from_moments(TR_NORMAL, 1, -2, &law), "std must be positive");
    check_refused(tr_marginal_from_moments(TR_LOGNORMAL, -1, 2, &law), "mean must be positive");
    check_refused(tr_marginal_from_moments(TR_EXPONENTIAL, 1, 2, &law), "equals its mean");
    check_refused(tr_marginal_from_moments(TR_TRIANGULAR, 1, 2, &law), "mode");
    check_refused(tr_marginal_beta_from_moments(1, 2, 0, 2, &law), "less than 1 ");
    check_refused(tr_marginal_from_parameters(TR_UNIFORM, (double[]){2, 1}, &law), "lower (2)");
    check_refused(tr_marginal_from_parameters(TR_GAMMA, (double[]){1, NAN}, &law), "scale");
    check_refused(tr_marginal_from_parameters(TR_TRIANGULAR, (double[]){0, 3, 1}, &law), "mode");
    check_refused(tr_marginal_truncate(&law, 2, 3), "outside");
    check_refused(tr_marginal_truncate(&law, 0.6, 0.4), "less than");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(families_match_gsl_and_closed_forms),
        cmocka_unit_test(maps_invert_each_other_far_into_both_tails),
        cmocka_unit_test(gamma_and_beta_hold_for_extreme_shapes),
        cmocka_unit_test(the_normal_tail_goes_on_beyond_underflow),
        cmocka_unit_test(truncation_is_exact_far_in_a_tail),
        cmocka_unit_test(moments_give_the_parameters_that_have_them),
        cmocka_unit_test(edges_are_finite_and_the_outside_is_nan),
        cmocka_unit_test(bad_parameters_are_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
