#include <gsl/gsl_randist.h>
#include <tailrank/distribution_fit.h>
#include <tailrank/joint.h>
#include <tailrank/random.h>

#include "handles.h"
#include "probability/fit/likelihood.h"
#include "probability/search.h"
#include "support/allocation_sweep.h"

enum {
    MOST_VALUES = 2000
};

static double sample[MOST_VALUES];

static void draw(const tr_distribution *truth, uint64_t seed, size_t count) {
    tr_random_normal(tr_stream_from_seed(seed), 1, 0, count, sample);
    tr_distribution_to_physical(truth, count, sample, sample);
}

static tr_fit *fit_sample(const tr_distribution_family *family, size_t count, double shift) {
    tr_fit *fit = NULL;
    size_t culprit = 0;
    assert_ok(tr_fit_create(family, count, sample, shift, &culprit, &fit));
    return fit;
}

static tr_distribution *candidate(const tr_fit *fit, size_t index, bool uncertainty) {
    tr_distribution *distribution = NULL;
    assert_ok(tr_fit_distribution(fit, index, uncertainty, &distribution));
    return distribution;
}

static tr_distribution *example(tr_distribution_family family) {
    const bool has_shape = family == TR_DISTRIBUTION_GEV || family == TR_DISTRIBUTION_GPD;
    return has_shape ? make(family, 0, 0.5, 0.1) : make(family, 4, 0.5, 0);
}

static double log_likelihood(tr_distribution_family family, const double *p, double shift,
                             size_t count) {
    tr_distribution *distribution = make(family, p[0], p[1], p[2]);
    double sum = 0;
    for (size_t i = 0; i < count; i++) {
        sum += log(tr_distribution_pdf(distribution, sample[i] - shift));
    }
    tr_distribution_free(distribution);
    return sum;
}

static void check_maximum(tr_distribution_family family, size_t count) {
    tr_fit *fit = fit_sample(&family, count, 100);
    tr_distribution *fitted = candidate(fit, 0, false);
    const double shift = tr_distribution_get_shift(fitted);
    double p[TR_MAX_PARAMETERS];
    for (size_t i = 0; i < TR_MAX_PARAMETERS; i++) {
        p[i] = tr_distribution_get_parameter(fitted, i);
    }
    const double highest = log_likelihood(family, p, shift, count);
    assert_near(tr_fit_log_likelihood(fit, 0), highest, 1e-9);
    for (size_t i = family == TR_DISTRIBUTION_GPD; tr_distribution_parameter_name(family, i); i++) {
        const double best = p[i];
        for (int side = -1; side <= 1; side += 2) {
            p[i] = best + side * 1e-5;
            assert_true(log_likelihood(family, p, shift, count) < highest);
        }
        p[i] = best;
    }
    tr_distribution_free(fitted);
    tr_fit_free(fit);
}

UNIT_TEST(each_fit_is_the_maximum_of_its_likelihood) {
    for (tr_distribution_family family = 0; tr_distribution_family_name(family); family++) {
        if (tr_fit_least_size(family) > 0) {
            tr_distribution *truth = example(family);
            assert_ok(tr_distribution_set_shift(truth, 100));
            for (uint64_t seed = 1; seed <= 5; seed++) {
                const size_t count = tr_fit_least_size(family) * (seed + 1);
                draw(truth, seed, count);
                check_maximum(family, count);
            }
            tr_distribution_free(truth);
        }
    }
}

/* The plain fit to a new sample, without the rival families. NULL if there is none. */
static tr_distribution *fit_alone(const tr_distribution *truth, uint64_t seed, size_t size) {
    const tr_distribution_family family = tr_distribution_get_family(truth);
    double p[TR_MAX_PARAMETERS] = {0};
    draw(truth, seed, size);
    qsort(sample, size, sizeof *sample, tr_compare_numbers);
    return tr_maximise_likelihood(family, size, sample, p) == TR_OK ? make(family, p[0], p[1], p[2])
                                                                    : NULL;
}

/* For a family of locations and scales, the allowance moves a quantile to the same level of the
 * plain fit for every sample, so it is worked out once. */
static void check_coverage(tr_distribution_family family, size_t size) {
    const int samples = 4000;
    tr_distribution *truth = example(family);
    tr_distribution *widened = example(family);
    assert_ok(tr_distribution_set_sample_size(widened, size));
    const double low = standard(truth, tr_distribution_quantile(widened, 0.001));
    const double high = standard(truth, tr_distribution_quantile(widened, 0.999));
    double below = 0, above = 0, plain = 0;
    for (int seed = 0; seed < samples; seed++) {
        tr_distribution *fitted = fit_alone(truth, (uint64_t)seed, size);
        below += tr_distribution_cdf(truth, physical(fitted, low)) / samples;
        above += tr_distribution_survival(truth, physical(fitted, high)) / samples;
        plain += tr_distribution_survival(truth, tr_distribution_quantile(fitted, 0.999)) / samples;
        tr_distribution_free(fitted);
    }
    assert_between(below, 0.001 / 1.5, 0.001 * 1.5);
    assert_between(above, 0.001 / 1.5, 0.001 * 1.5);
    assert_true(plain > 0.0017);
    tr_distribution_free(truth);
    tr_distribution_free(widened);
}

UNIT_TEST(a_new_draw_passes_the_fitted_quantile_as_often_as_claimed) {
    const tr_distribution_family families[] = {
        TR_DISTRIBUTION_NORMAL,      TR_DISTRIBUTION_LOGNORMAL, TR_DISTRIBUTION_GUMBEL,
        TR_DISTRIBUTION_GUMBEL_MIN,  TR_DISTRIBUTION_WEIBULL,   TR_DISTRIBUTION_FRECHET,
        TR_DISTRIBUTION_EXPONENTIAL, TR_DISTRIBUTION_RAYLEIGH,  TR_DISTRIBUTION_LOGISTIC};
    for (size_t i = 0; i < COUNT_OF(families); i++) {
        check_coverage(families[i], 10);
        check_coverage(families[i], 30);
    }
}

/* Here the allowance depends on the fitted shape, so it is interpolated between a few. */
UNIT_TEST(a_fitted_shape_is_allowed_for_too) {
    enum {
        SIZE = 20,
        SHAPES = 9
    };
    for (tr_distribution_family family = TR_DISTRIBUTION_GEV; family <= TR_DISTRIBUTION_GPD;
         family++) {
        double log_quantiles[SHAPES];
        for (int i = 0; i < SHAPES; i++) {
            tr_distribution *widened = make(family, 0, 1, i / 4.0 - 1);
            assert_ok(tr_distribution_set_sample_size(widened, SIZE));
            log_quantiles[i] = log(tr_distribution_quantile(widened, 0.999));
            tr_distribution_free(widened);
        }
        tr_distribution *truth = make(family, 0, 1, 0);
        double above = 0, fits = 0;
        for (uint64_t seed = 0; seed < 600; seed++) {
            tr_distribution *fitted = fit_alone(truth, seed, SIZE);
            if (fitted) {
                const double place = 4 * (tr_distribution_get_parameter(fitted, 2) + 1);
                const double *pair = &log_quantiles[(int)place];
                const double z = exp(pair[0] + fmod(place, 1) * (pair[1] - pair[0]));
                above += tr_distribution_survival(truth,
                                                  tr_distribution_get_parameter(fitted, 0) +
                                                      tr_distribution_get_parameter(fitted, 1) * z);
                fits++;
            }
            tr_distribution_free(fitted);
        }
        assert_between(above / fits, 0.0005, 0.0016);
        tr_distribution_free(truth);
    }
}

UNIT_TEST(a_narrow_gamma_has_the_allowance_of_a_normal) {
    tr_distribution *gamma = make(TR_DISTRIBUTION_GAMMA, 1e4, 1e-4, 0);
    tr_distribution *normal = make(TR_DISTRIBUTION_NORMAL, 1, 0.01, 0);
    assert_ok(tr_distribution_set_sample_size(gamma, 10));
    assert_ok(tr_distribution_set_sample_size(normal, 10));
    for (int u = 1; u <= 4; u++) {
        assert_relative(physical(gamma, u) - physical(gamma, -u),
                        physical(normal, u) - physical(normal, -u), 1e-3);
    }
    tr_distribution_free(gamma);
    tr_distribution_free(normal);
}

UNIT_TEST(the_allowance_is_finite_for_few_values_and_fades_for_many) {
    for (tr_distribution_family family = 0; tr_distribution_family_name(family); family++) {
        if (tr_fit_least_size(family) == 0 || family == TR_DISTRIBUTION_POISSON) {
            continue;
        }
        tr_distribution *plain = example(family);
        tr_distribution *widened = example(family);
        assert_ok(tr_distribution_set_sample_size(widened, tr_fit_least_size(family)));
        for (int u = -40; u < 40; u++) {
            const double x = physical(widened, u / 10.0);
            assert_true(isfinite(physical(widened, u)) && x < physical(widened, (u + 1) / 10.0));
            assert_near(standard(widened, x), u / 10.0, 1e-10);
        }
        assert_ok(tr_distribution_set_sample_size(widened, 1000000));
        for (int u = -4; u <= 4; u++) {
            assert_near(standard(plain, physical(widened, u)), u, 2e-3);
        }
        tr_distribution_free(plain);
        tr_distribution_free(widened);
    }
}

UNIT_TEST(counts_give_a_negative_binomial_distribution) {
    const tr_distribution_family family = TR_DISTRIBUTION_POISSON;
    memcpy(sample, (double[]){0, 0, 2, 0, 1, 0, 0, 1}, 8 * sizeof *sample);
    tr_fit *fit = fit_sample(&family, 8, 0);
    assert_true(tr_fit_candidates(fit) == 1 && !tr_fit_is_rejected(fit, 0));
    tr_distribution *storms = candidate(fit, 0, true);
    for (unsigned k = 0; k < 40; k++) {
        assert_relative(tr_distribution_pdf(storms, k),
                        gsl_ran_negative_binomial_pdf(k, 8.0 / 9, 4.5), 1e-12);
    }
    tr_distribution_free(storms);
    tr_fit_free(fit);
    sample[2] = 9;
    fit = fit_sample(&family, 8, 0);
    assert_true(tr_fit_is_rejected(fit, 0));
    tr_fit_free(fit);
}

UNIT_TEST(a_fitted_lognormal_can_have_a_pearson_correlation) {
    tr_distribution *fitted = make(TR_DISTRIBUTION_LOGNORMAL, 0, 0.5, 0);
    assert_ok(tr_distribution_set_sample_size(fitted, 10));
    double matrix[] = {1, 0.4, 0.4, 1};
    size_t pair[2];
    assert_ok(tr_correlation_convert(TR_PEARSON, 2, (const tr_distribution *[]){fitted, fitted},
                                     matrix, pair));
    assert_near(matrix[1], log1p(0.4 * expm1(0.25)) / 0.25, 1e-11);
    tr_distribution_free(fitted);
}

static size_t count_plausible(const tr_fit *fit) {
    size_t count = 0;
    double total = 0;
    for (size_t i = 0; i < tr_fit_candidates(fit); i++) {
        count += tr_fit_is_plausible(fit, i);
        total += tr_fit_weight(fit, i);
    }
    assert_near(total, 1, 1e-12);
    return count;
}

UNIT_TEST(many_values_tell_the_family_and_few_do_not) {
    const tr_distribution_family families[] = {TR_DISTRIBUTION_LOGNORMAL, TR_DISTRIBUTION_WEIBULL,
                                               TR_DISTRIBUTION_FRECHET, TR_DISTRIBUTION_LOGISTIC};
    const tr_distribution_family wrong = TR_DISTRIBUTION_GUMBEL_MIN;
    for (size_t i = 0; i < COUNT_OF(families); i++) {
        tr_distribution *truth = make(families[i], 2, 0.8, 0);
        draw(truth, 3, MOST_VALUES);
        tr_fit *fits[] = {fit_sample(NULL, MOST_VALUES, 0), fit_sample(NULL, 10, 0),
                          fit_sample(&wrong, MOST_VALUES, 0)};
        tr_distribution *chosen = candidate(fits[0], 0, true);
        assert_int_equal(tr_distribution_get_family(chosen), families[i]);
        assert_int_equal(tr_distribution_get_sample_size(chosen), MOST_VALUES);
        assert_true(count_plausible(fits[0]) == 1 && !tr_fit_is_rejected(fits[0], 0));
        assert_true(count_plausible(fits[1]) >= 3);
        assert_true(tr_fit_is_rejected(fits[2], 0) && !tr_fit_is_plausible(fits[2], 0) &&
                    tr_fit_is_plausible(fits[2], 1));
        const double *values = NULL, *u = NULL;
        assert_int_equal(tr_fit_plot(fits[0], &values, &u), MOST_VALUES);
        assert_near(standard(truth, values[1500]), u[1500], 0.1);
        for (size_t k = 0; k < COUNT_OF(fits); k++) {
            tr_fit_free(fits[k]);
        }
        tr_distribution_free(chosen);
        tr_distribution_free(truth);
    }
}

UNIT_TEST(a_true_family_is_seldom_rejected) {
    const tr_distribution_family family = TR_DISTRIBUTION_WEIBULL;
    tr_distribution *truth = example(family);
    int rejected = 0, doubted = 0;
    for (uint64_t seed = 0; seed < 2000; seed++) {
        draw(truth, seed, 30);
        tr_fit *fit = fit_sample(&family, 30, 0);
        rejected += tr_fit_is_rejected(fit, 0);
        doubted += !tr_fit_is_plausible(fit, 0);
        tr_fit_free(fit);
    }
    assert_between(rejected, 8, 35);
    assert_between(doubted, 0, 35);
    tr_distribution_free(truth);
}

UNIT_TEST(bad_samples_are_named) {
    const struct {
        tr_distribution_family family;
        size_t count, culprit;
        double values[6];
        const char *words;
    } cases[] = {{TR_DISTRIBUTION_NORMAL, 2, 2, {1, 2}, "at least 3 values, not 2"},
                 {TR_DISTRIBUTION_GEV, 4, 4, {1, 2, 3, 4}, "at least 20"},
                 {TR_DISTRIBUTION_NORMAL, 4, 4, {7, 7, 7, 7}, "all 4 values are 7"},
                 {TR_DISTRIBUTION_NORMAL, 6, 6, {7, 7, 1, 7, 7, 2}, "4 of the 6 values are 7"},
                 {TR_DISTRIBUTION_NORMAL, 4, 4, {1, 2, 1, 2}, "only 2 differ"},
                 {TR_DISTRIBUTION_LOGNORMAL, 4, 2, {1, 2, 0, 4}, "cannot give 0"},
                 {TR_DISTRIBUTION_NORMAL, 3, 1, {1, NAN, 3}, "finite"},
                 {TR_DISTRIBUTION_NORMAL, 3, 3, {1, 1e308, 3}, "overflow"},
                 {TR_DISTRIBUTION_POISSON, 3, 1, {1, 2.5, 3}, "cannot give 2.5"},
                 {TR_DISTRIBUTION_POISSON, 3, 3, {0, 0, 0}, "all 3 counts are 0"},
                 {TR_DISTRIBUTION_BETA, 3, 3, {1, 2, 3}, "not fitted"}};
    tr_fit *fit = NULL;
    size_t culprit = 0;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        check_refused(
            tr_fit_create(&cases[i].family, cases[i].count, cases[i].values, 0, &culprit, &fit),
            cases[i].words);
        assert_int_equal(culprit, cases[i].culprit);
    }
    check_refused(tr_fit_create(NULL, 4, cases[1].values, 0, &culprit, &fit), "name one");
}

static tr_status fit_and_free(void *context) {
    (void)context;
    tr_fit *fit = NULL;
    tr_distribution *best = NULL;
    size_t culprit = 0;
    tr_status status = tr_fit_create(NULL, 5, (double[]){3, 1, 4, 1.5, 9}, 0, &culprit, &fit);
    if (status == TR_OK) {
        status = tr_fit_distribution(fit, 0, true, &best);
    }
    tr_distribution_free(best);
    tr_fit_free(fit);
    return status;
}

UNIT_TEST(failed_allocations_are_reported) {
    sweep_allocations(fit_and_free, NULL);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_fit_is_the_maximum_of_its_likelihood),
        cmocka_unit_test(a_new_draw_passes_the_fitted_quantile_as_often_as_claimed),
        cmocka_unit_test(a_fitted_shape_is_allowed_for_too),
        cmocka_unit_test(a_narrow_gamma_has_the_allowance_of_a_normal),
        cmocka_unit_test(the_allowance_is_finite_for_few_values_and_fades_for_many),
        cmocka_unit_test(counts_give_a_negative_binomial_distribution),
        cmocka_unit_test(a_fitted_lognormal_can_have_a_pearson_correlation),
        cmocka_unit_test(many_values_tell_the_family_and_few_do_not),
        cmocka_unit_test(a_true_family_is_seldom_rejected),
        cmocka_unit_test(bad_samples_are_named),
        cmocka_unit_test(failed_allocations_are_reported),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
