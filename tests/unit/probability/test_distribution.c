/* tests/cli/probability holds each family's tails against an independent implementation. */
#include <tailrank/joint.h>
#include <tailrank/random.h>

#include "handles.h"
#include "support/allocation_sweep.h"

static bool takes_moments(tr_distribution_family family) {
    return tr_distribution_parameter_name(family, 0) && family != TR_DISTRIBUTION_TRIANGULAR;
}

/* Those that moments leave open: the ends of beta, the shape of gev and gpd, and dof. */
static void give_the_rest(tr_distribution_family family, double *p) {
    p[2] = family == TR_DISTRIBUTION_STUDENT ? 9 : -0.2;
    p[3] = 30;
}

static tr_distribution *shifted(tr_distribution_family family, const double *p, double shift) {
    tr_distribution *distribution = NULL;
    assert_ok(tr_distribution_create(family, p, &distribution));
    assert_ok(tr_distribution_set_shift(distribution, shift));
    return distribution;
}

UNIT_TEST(moments_describe_the_shifted_variable) {
    for (tr_distribution_family family = 0; tr_distribution_family_name(family); family++) {
        double p[TR_MAX_PARAMETERS];
        give_the_rest(family, p);
        const bool has_spread = tr_distribution_parameter_name(family, 1) != NULL;
        const tr_status status =
            tr_distribution_match_moments(family, 12, has_spread ? 2 : (double)NAN, 3, p);
        assert_int_equal(status, takes_moments(family) ? TR_OK : TR_INVALID);
        if (status == TR_OK) {
            tr_distribution *distribution = shifted(family, p, 3);
            double mean = 0, std = 0, summed_mean = 0, summed_std = 0;
            tr_distribution_moments(distribution, &mean, &std);
            /* This changes next to nothing, but makes the moments come from the map itself. */
            assert_ok(tr_distribution_set_maximum_of(distribution, 1 + 1e-13));
            tr_distribution_moments(distribution, &summed_mean, &summed_std);
            assert_relative(mean, 12, 1e-12);
            assert_relative(summed_mean, 12, 1e-10);
            assert_relative(summed_std, has_spread ? 2 : std, 1e-10);
            assert_relative(std, summed_std, 1e-10);
            tr_distribution_free(distribution);
        }
    }
}

static void check_characteristic(tr_distribution_family family, double fractile, bool is_cov) {
    const bool has_spread = tr_distribution_parameter_name(family, 1) != NULL;
    const double spread = !has_spread ? (double)NAN : is_cov ? 0.1 : 1.5;
    double p[TR_MAX_PARAMETERS];
    give_the_rest(family, p);
    assert_ok(tr_distribution_match_characteristic(family, 14, fractile, spread, is_cov, 3, p));
    tr_distribution *distribution = shifted(family, p, 3);
    double mean = 0, std = 0;
    tr_distribution_moments(distribution, &mean, &std);
    assert_relative(tr_distribution_cdf(distribution, 14), fractile, 1e-9);
    if (has_spread) {
        assert_relative(is_cov ? std / mean : std, spread, 1e-9);
        assert_between(mean, 9, 19);
    }
    tr_distribution_free(distribution);
}

UNIT_TEST(a_characteristic_value_has_its_fractile) {
    for (tr_distribution_family family = 0; family < TR_DISTRIBUTION_POISSON; family++) {
        for (int is_cov = 0; takes_moments(family) && is_cov <= 1; is_cov++) {
            check_characteristic(family, 0.05, is_cov);
            check_characteristic(family, 0.5, is_cov);
            check_characteristic(family, 0.98, is_cov);
        }
    }
    double p[TR_MAX_PARAMETERS] = {0};
    assert_ok(
        tr_distribution_match_characteristic(TR_DISTRIBUTION_NORMAL, -10, 0.05, 0.1, 1, 0, p));
    assert_relative(p[0], -10 / 1.16448536269514722, 1e-14);
    double beta[] = {0, 0, 0, 1};
    assert_ok(
        tr_distribution_match_characteristic(TR_DISTRIBUTION_BETA, 0.02, 0.05, 0.15, 0, 0, beta));
    tr_distribution *ratio = shifted(TR_DISTRIBUTION_BETA, beta, 0);
    assert_relative(tr_distribution_cdf(ratio, 0.02), 0.05, 1e-9);
    tr_distribution_free(ratio);
    check_refused(
        tr_distribution_match_characteristic(TR_DISTRIBUTION_NORMAL, 9, 0.05, 0.7, 1, 0, p),
        "no normal distribution with cov 0.7");
    check_refused(tr_distribution_match_characteristic(TR_DISTRIBUTION_NORMAL, 9, 5, 0.1, 1, 0, p),
                  "fractile");
    check_refused(tr_distribution_match_characteristic(TR_DISTRIBUTION_GEV, 9, 0.5, 0.1, 1, 0,
                                                       (double[]){0, 0, 0.6, 0}),
                  "has no std");
}

UNIT_TEST(the_largest_of_gumbel_draws_is_a_gumbel_variable) {
    const double draws[] = {0.02, 50, 1e12};
    for (size_t i = 0; i < COUNT_OF(draws); i++) {
        tr_distribution *largest = make(TR_DISTRIBUTION_GUMBEL, 20, 3, 0);
        tr_distribution *same = make(TR_DISTRIBUTION_GUMBEL, 20 + 3 * log(draws[i]), 3, 0);
        assert_ok(tr_distribution_set_maximum_of(largest, draws[i]));
        for (int u = -36; u <= 36; u += 2) {
            assert_relative(physical(largest, u), physical(same, u), 1e-12);
            assert_near(standard(largest, physical(same, u)), u, 1e-11);
        }
        tr_distribution_free(largest);
        tr_distribution_free(same);
    }
}

UNIT_TEST(extremes_change_which_moments_exist) {
    /* The smallest of n Pareto variables is one with a tail n times as steep. */
    tr_distribution *pareto = make(TR_DISTRIBUTION_GPD, 0, 1, 1);
    const double draws[] = {1.5, 5};
    double mean = 0, std = 0;
    for (size_t i = 0; i < COUNT_OF(draws); i++) {
        assert_ok(tr_distribution_set_minimum_of(pareto, draws[i]));
        tr_distribution_moments(pareto, &mean, &std);
        assert_relative(mean, 1 / (draws[i] - 1), 1e-9);
        assert_true(isinf(std) == (draws[i] < 2));
    }
    assert_ok(tr_distribution_set_maximum_of(pareto, 5));
    tr_distribution_moments(pareto, &mean, &std);
    assert_true(isinf(mean));
    tr_distribution_free(pareto);
}

UNIT_TEST(a_shifted_lognormal_and_a_bounded_load) {
    double p[TR_MAX_PARAMETERS] = {0};
    assert_ok(tr_distribution_match_moments(TR_DISTRIBUTION_LOGNORMAL, 30000, 9000, 15000, p));
    tr_distribution *load = shifted(TR_DISTRIBUTION_LOGNORMAL, p, 15000);
    assert_relative(tr_distribution_survival(load, 90000), 7.37e-4, 1e-3);
    tr_distribution_free(load);

    load = make(TR_DISTRIBUTION_GEV, 200, 50, -0.1);
    double pf = 0;
    for (int step = -80; step <= 80; step++) {
        const double u = step / 10.0;
        pf += normal_cdf((physical(load, u) + 50 - 500) / 100) * exp(-u * u / 2) / sqrt(200 * M_PI);
    }
    assert_relative(pf, 0.02729, 2e-4);
    double lower = 0, upper = 0;
    tr_distribution_bounds(load, &lower, &upper);
    assert_true(isinf(lower) && upper == 700 && isnan(standard(load, 701)));
    tr_distribution_free(load);
}

UNIT_TEST(a_discrete_variable_takes_only_its_values) {
    tr_distribution *bolts =
        make_discrete(5, (double[]){3, 1, 2, 7, 5}, (double[]){0.3, 0.2, 0.5, 1e-14, 0});
    assert_true(tr_distribution_is_discrete(bolts));
    const double levels[][2] = {{-50, 1},  {-0.85, 1}, {-0.84, 2}, {0.52, 2},
                                {0.53, 3}, {7.6, 3},   {7.7, 7},   {INFINITY, 7}};
    for (size_t i = 0; i < COUNT_OF(levels); i++) {
        assert_true(physical(bolts, levels[i][0]) == levels[i][1]);
    }
    assert_relative(tr_distribution_survival(bolts, 3), 1e-14, 1e-12);
    assert_relative(tr_distribution_cdf(bolts, 2.5), 0.7, 1e-13);
    assert_relative(normal_cdf(standard(bolts, 2)), 0.45, 1e-13);
    assert_true(tr_distribution_quantile(bolts, 0.2) == 1 && tr_distribution_cdf(bolts, 0) == 0);
    assert_true(isnan(standard(bolts, 2.5)) && isnan(standard(bolts, 5)) &&
                isnan(standard(bolts, INFINITY)) && isnan(physical(bolts, NAN)));

    /* 1 + 0.1 + 0.2 is not the double 1.3, yet the bound keeps it. */
    assert_ok(tr_distribution_set_shift(bolts, 0.1 + 0.2));
    assert_ok(tr_distribution_set_truncation(bolts, 1.3, 2.3));
    assert_ok(tr_distribution_set_maximum_of(bolts, 3));
    const double all_low = pow(2.0 / 7, 3);
    double mean = 0, std = 0;
    tr_distribution_moments(bolts, &mean, &std);
    assert_relative(tr_distribution_pdf(bolts, 1.3), all_low, 1e-13);
    assert_relative(mean, 2.3 - all_low, 1e-13);
    assert_relative(std, sqrt(all_low * (1 - all_low)), 1e-13);
    check_refused(tr_distribution_set_truncation(bolts, 2, 3), "can only be 2.3");
    assert_relative(tr_distribution_pdf(bolts, 2.3), 1 - all_low, 1e-13);
    tr_distribution_free(bolts);

    tr_distribution *storms = make(TR_DISTRIBUTION_POISSON, 2, 0, 0);
    assert_ok(tr_distribution_set_truncation(storms, 1, INFINITY));
    tr_distribution_moments(storms, &mean, &std);
    assert_relative(mean, 2 / -expm1(-2), 1e-13);
    assert_true(isnan(standard(storms, 0)) && isnan(standard(storms, 1.5)) &&
                standard(storms, 5000) > 8);
    tr_distribution_free(storms);
}

static tr_status rebuild(const tr_distribution *original, tr_distribution **copy) {
    const tr_distribution_family family = tr_distribution_get_family(original);
    const double *values = NULL, *probabilities = NULL;
    const size_t count = tr_distribution_get_points(original, &values, &probabilities);
    double p[TR_MAX_PARAMETERS], lower = 0, upper = 0;
    for (size_t i = 0; i < TR_MAX_PARAMETERS; i++) {
        p[i] = tr_distribution_get_parameter(original, i);
    }
    tr_distribution_get_truncation(original, &lower, &upper);
    tr_status status =
        count ? tr_distribution_create_from_points(family, count, values, probabilities, copy)
              : tr_distribution_create(family, p, copy);
    if (status == TR_OK) {
        status = tr_distribution_set_sample_size(*copy, tr_distribution_get_sample_size(original));
    }
    if (status == TR_OK) {
        status = tr_distribution_set_shift(*copy, tr_distribution_get_shift(original));
    }
    if (status == TR_OK) {
        status = tr_distribution_set_truncation(*copy, lower, upper);
    }
    return status == TR_OK
               ? tr_distribution_set_minimum_of(*copy, tr_distribution_get_minimum_of(original))
               : status;
}

static tr_status rebuild_and_compare(void *original) {
    tr_distribution *rebuilt = NULL, *copy = NULL;
    tr_status status = rebuild(original, &rebuilt);
    if (status == TR_OK) {
        status = tr_distribution_copy(rebuilt, &copy);
    }
    tr_distribution_free(rebuilt);
    for (int u = -80; status == TR_OK && u <= 80; u++) {
        assert_true(tr_distribution_equal(copy, original));
        assert_near(physical(copy, u / 10.0), physical(original, u / 10.0), 0);
    }
    tr_distribution_free(copy);
    return status;
}

UNIT_TEST(the_getters_rebuild_it_bit_for_bit) {
    tr_distribution *all[] = {make(TR_DISTRIBUTION_WEIBULL, 3, 2, 0),
                              make(TR_DISTRIBUTION_POISSON, 3, 0, 0),
                              make_discrete(3, (double[]){3, 1, 2}, NULL), NULL};
    assert_ok(tr_distribution_create_from_points(TR_DISTRIBUTION_TABLE, 3, (double[]){0, 1, 9},
                                                 (double[]){0, 0.6, 1}, &all[3]));
    for (size_t i = 0; i < COUNT_OF(all); i++) {
        assert_ok(tr_distribution_set_minimum_of(all[i], 4));
        assert_ok(tr_distribution_set_truncation(all[i], 1.5, 6));
        assert_ok(tr_distribution_set_shift(all[i], 0.1));
        assert_ok(tr_distribution_set_sample_size(all[i], i == 0 ? 12 : 0));
        assert_true(i == 0 || !tr_distribution_equal(all[0], all[i]));
        sweep_allocations(rebuild_and_compare, all[i]);
    }
    for (size_t i = 0; i < COUNT_OF(all); i++) {
        tr_distribution_free(all[i]);
    }
}

static void check_points_refused(tr_distribution_family family, const double *values,
                                 const double *probabilities, const char *words) {
    tr_distribution *made = NULL;
    check_refused(tr_distribution_create_from_points(family, 3, values, probabilities, &made),
                  words);
}

UNIT_TEST(bad_descriptions_are_named) {
    const struct {
        tr_distribution_family family;
        double p[TR_MAX_PARAMETERS];
        const char *words;
    } cases[] = {{TR_DISTRIBUTION_LOGNORMAL, {500, 270}, "overflow"},
                 {TR_DISTRIBUTION_GEV, {0, 1, 25}, "overflow"},
                 {TR_DISTRIBUTION_NORMAL, {0, 1e308}, "overflow"},
                 {TR_DISTRIBUTION_LOGUNIFORM, {0, 1}, "lower must be positive"},
                 {TR_DISTRIBUTION_STUDENT, {0, 1, 0.01}, "dof"},
                 {TR_DISTRIBUTION_POISSON, {1e9}, "mean of a poisson"},
                 {TR_DISTRIBUTION_TABLE, {0}, "list of values"}};
    tr_distribution *made = NULL;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        check_refused(tr_distribution_create(cases[i].family, cases[i].p, &made), cases[i].words);
    }
    const double rising[] = {0, 0.5, 1};
    check_points_refused(TR_DISTRIBUTION_DISCRETE, rising, rising, "add up to 1, not 1.5");
    check_points_refused(TR_DISTRIBUTION_DISCRETE, (double[]){1, 2, 1}, NULL, "listed twice");
    check_points_refused(TR_DISTRIBUTION_DISCRETE, rising, (double[]){-1, 1, 1}, "from 0 to 1");
    check_points_refused(TR_DISTRIBUTION_TABLE, (double[]){1, 3, 2}, rising, "2 follows 3");
    check_points_refused(TR_DISTRIBUTION_TABLE, rising, (double[]){0, 0.5, 0.99}, "to 0.99");

    made = make(TR_DISTRIBUTION_FRECHET, 0.06, 1, 0);
    check_refused(tr_distribution_set_maximum_of(made, 1e9), "overflow");
    check_refused(tr_distribution_set_minimum_of(made, 0), "minimum_of");
    check_refused(tr_distribution_set_sample_size(made, 2), "at least 3");
    assert_ok(tr_distribution_set_truncation(made, 0, 5));
    check_refused(tr_distribution_set_shift(made, 6), "outside");
    assert_true(tr_distribution_get_maximum_of(made) == 1 && tr_distribution_get_shift(made) == 0);
    tr_distribution_free(made);
}

static tr_status convert(tr_correlation_kind kind, const tr_distribution *a,
                         const tr_distribution *b, double stated, double *copula) {
    double matrix[] = {1, stated, stated, 1};
    size_t pair[2];
    const tr_status status =
        tr_correlation_convert(kind, 2, (const tr_distribution *[]){a, b}, matrix, pair);
    *copula = matrix[1];
    return status;
}

UNIT_TEST(nataf_matches_closed_forms_for_discrete_variables) {
    tr_distribution *coin = make_discrete(2, (double[]){0, 1}, NULL);
    tr_distribution *rare = make_discrete(2, (double[]){0, 5}, (double[]){0.9, 0.1});
    tr_distribution *normal = make(TR_DISTRIBUTION_NORMAL, 3, 2, 0);
    const double stated[] = {-0.7, 0.2, 0.78};
    double r = 0;
    for (size_t i = 0; i < COUNT_OF(stated); i++) {
        assert_ok(convert(TR_PEARSON, coin, coin, 1.25 * stated[i], &r));
        assert_near(asin(r) / M_PI_2, 1.25 * stated[i], 2e-4);
        assert_ok(convert(TR_PEARSON, normal, coin, stated[i], &r));
        assert_near(r, stated[i] * sqrt(M_PI_2), 1e-4);
        assert_ok(convert(TR_SPEARMAN, coin, normal, stated[i], &r));
        assert_near(r, M_SQRT2 * sin(stated[i] * M_PI / sqrt(12)), 1e-4);
    }
    check_refused(convert(TR_PEARSON, rare, coin, 0.4, &r), "from -0.3333 to 0.3333");
    check_refused(convert(TR_PEARSON, rare, rare, -0.2, &r), "from -0.1111 to 1");
    check_refused(convert(TR_PEARSON, normal, rare, 0.6, &r), "to 0.58");
    check_refused(convert(TR_KENDALL, normal, rare, 0.1, &r), "spearman");
    tr_distribution_free(coin);
    tr_distribution_free(rare);
    tr_distribution_free(normal);
}

UNIT_TEST(a_sample_has_the_stated_correlation) {
    enum {
        COUNT = 100000
    };
    static double x[2 * COUNT], back[2 * COUNT];
    tr_distribution *pair[] = {make(TR_DISTRIBUTION_POISSON, 0.8, 0, 0),
                               make(TR_DISTRIBUTION_NORMAL, 3, 2, 0)};
    assert_ok(tr_distribution_set_maximum_of(pair[1], 50));
    double r = 0, means[2], stds[2], sum = 0;
    assert_ok(convert(TR_PEARSON, pair[0], pair[1], -0.6, &r));
    tr_joint *joint = NULL;
    assert_ok(tr_joint_compose(2, (const tr_distribution *[]){pair[0], pair[1]},
                               (double[]){1, r, r, 1}, 0, NULL, &joint));
    for (size_t i = 0; i < 2; i++) {
        tr_distribution_free(pair[i]);
        tr_distribution_moments(tr_joint_distribution(joint, i), &means[i], &stds[i]);
    }
    tr_random_normal(tr_stream_from_seed(1), 2, 0, COUNT, x);
    tr_joint_to_physical(joint, 2, COUNT, x, x);
    tr_joint_to_standard(joint, 2, COUNT, x, back);
    tr_joint_to_physical(joint, 2, COUNT, back, back);
    for (size_t k = 0; k < COUNT; k++) {
        sum += (x[k] - means[0]) * (x[COUNT + k] - means[1]);
        assert_true(back[k] == x[k] && fabs(back[COUNT + k] - x[COUNT + k]) < 1e-10);
    }
    assert_near(sum / COUNT / (stds[0] * stds[1]), -0.6, 0.01);
    tr_joint_free(joint);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(moments_describe_the_shifted_variable),
        cmocka_unit_test(a_characteristic_value_has_its_fractile),
        cmocka_unit_test(the_largest_of_gumbel_draws_is_a_gumbel_variable),
        cmocka_unit_test(extremes_change_which_moments_exist),
        cmocka_unit_test(a_shifted_lognormal_and_a_bounded_load),
        cmocka_unit_test(a_discrete_variable_takes_only_its_values),
        cmocka_unit_test(the_getters_rebuild_it_bit_for_bit),
        cmocka_unit_test(bad_descriptions_are_named),
        cmocka_unit_test(nataf_matches_closed_forms_for_discrete_variables),
        cmocka_unit_test(a_sample_has_the_stated_correlation),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
