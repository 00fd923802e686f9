#include "unit.h"

#include "support/allocation_sweep.h"

#include <float.h>
#include <gsl/gsl_cdf.h>
#include <gsl/gsl_randist.h>
#include <gsl/gsl_sort.h>
#include <gsl/gsl_statistics_double.h>
#include <tailrank/machine.h>
#include <tailrank/statistics.h>

enum {
    COUNT = 100000
};

static const tr_stream STREAM = {5};
static double sample[COUNT];

static tr_histogram *histogram_of(size_t count, const double *y) {
    tr_histogram *histogram = NULL;
    assert_ok(tr_histogram_create(&histogram));
    tr_histogram_add(histogram, count, y);
    return histogram;
}

static double narrow(double u) {
    return 1e9 + u;
}

static double skewed(double u) {
    return -1e-30 * exp(4 * u);
}

static double heavy(double u) {
    return gsl_cdf_cauchy_Pinv(gsl_cdf_ugaussian_P(u), 1);
}

static double mostly_constant(double u) {
    return fmax(u, 3.4);
}

static double two_modes(double u) {
    return u + copysign(50, u);
}

static void draw(double (*shape)(double), size_t count) {
    tr_random_normal(STREAM, 1, 0, count, sample);
    for (size_t k = 0; k < count; k++) {
        sample[k] = shape(sample[k]);
    }
}

/* Within two values, or a small part of the sampling error, of the sorted sample's quantile. */
UNIT_TEST(quantiles_follow_the_sorted_sample) {
    double (*const shapes[])(double) = {narrow, skewed, heavy, mostly_constant, two_modes};
    const double probabilities[] = {1e-4, 1e-3, 0.05, 0.5, 0.95, 0.999, 0.9999};
    for (size_t s = 0; s < COUNT_OF(shapes); s++) {
        draw(shapes[s], COUNT);
        tr_histogram *histogram = histogram_of(COUNT, sample);
        gsl_sort(sample, 1, COUNT);
        for (size_t i = 0; i < COUNT_OF(probabilities); i++) {
            const double p = probabilities[i];
            const double slack = 2.0 / COUNT + 0.5 * sqrt(p * (1 - p) / COUNT);
            assert_between(tr_histogram_quantile(histogram, p),
                           sample[(size_t)((p - slack) * COUNT)],
                           sample[(size_t)((p + slack) * COUNT)]);
        }
        assert_near(tr_histogram_quantile(histogram, 0), sample[0], 0);
        assert_near(tr_histogram_quantile(histogram, 1), sample[COUNT - 1], 0);
        tr_histogram_free(histogram);
    }
}

UNIT_TEST(small_samples_have_exact_quantiles_and_moments) {
    const size_t counts[] = {2, 9, 1023};
    for (size_t i = 0; i < COUNT_OF(counts); i++) {
        draw(narrow, counts[i]);
        tr_histogram *histogram = histogram_of(counts[i], sample);
        gsl_sort(sample, 1, counts[i]);
        assert_relative(tr_histogram_quantile(histogram, 0.3),
                        gsl_stats_quantile_from_sorted_data(sample, 1, counts[i], 0.3), 1e-15);
        double mean = 0;
        double std = 0;
        tr_histogram_moments(histogram, &mean, &std);
        assert_relative(mean, gsl_stats_mean(sample, 1, counts[i]), 1e-14);
        assert_relative(std, gsl_stats_sd(sample, 1, counts[i]), 1e-6);
        tr_histogram_free(histogram);
    }
}

UNIT_TEST(outliers_disturb_neither_quantiles_nor_density) {
    const double wild[] = {DBL_MAX, -DBL_MAX, 1e300, (double)NAN, HUGE_VAL};
    tr_histogram *histogram = histogram_of(COUNT_OF(wild), wild);
    tr_random_normal(STREAM, 1, 0, COUNT, sample);
    tr_histogram_add(histogram, COUNT, sample);
    assert_int_equal(tr_histogram_count(histogram), COUNT + 3);
    assert_near(tr_histogram_quantile(histogram, 0.99), gsl_cdf_ugaussian_Pinv(0.99), 0.04);
    assert_near(tr_histogram_quantile(histogram, 1), DBL_MAX, 0);
    const double y = 1;
    double density = 0;
    assert_ok(tr_histogram_density(histogram, 1, &y, &density));
    assert_relative(density, gsl_ran_ugaussian_pdf(y), 0.04);
    tr_histogram_free(histogram);
}

UNIT_TEST(empty_and_constant_samples_have_no_density) {
    tr_histogram *histogram = histogram_of(0, NULL);
    const double y = 192.53;
    double density = 0;
    assert_true(isnan(tr_histogram_quantile(histogram, 0.5)));
    assert_int_equal(tr_histogram_density(histogram, 1, &y, &density), TR_INVALID);
    for (int k = 0; k < 5000; k++) {
        tr_histogram_add(histogram, 1, &y);
    }
    assert_near(tr_histogram_quantile(histogram, 0.123), y, 0);
    assert_int_equal(tr_histogram_density(histogram, 1, &y, &density), TR_INVALID);
    tr_histogram_free(histogram);
}

UNIT_TEST(the_density_is_the_plain_kernel_sum_where_values_are_dense) {
    draw(narrow, COUNT);
    tr_histogram *histogram = histogram_of(COUNT, sample);
    const double bandwidth = 0.9 * pow(COUNT, -0.2);
    for (int step = -5; step <= 5; step++) {
        const double y = narrow(step / 2.0);
        double expected = 0;
        for (size_t k = 0; k < COUNT; k++) {
            expected += gsl_ran_gaussian_pdf(y - sample[k], bandwidth) / COUNT;
        }
        double density = 0;
        assert_ok(tr_histogram_density(histogram, 1, &y, &density));
        assert_relative(density, expected, 2e-3);
    }
    tr_histogram_free(histogram);
}

static tr_status lognormal(void *context, size_t count, const double *u, double *y) {
    (void)context;
    for (size_t k = 0; k < count; k++) {
        y[k] = exp(0.5 * u[k]);
    }
    return TR_OK;
}

static const tr_model LOGNORMAL = {1, 1, lognormal, NULL, true};

static tr_histogram *sampled_lognormal(void) {
    tr_histogram *histogram = histogram_of(0, NULL);
    assert_ok(tr_histogram_sample(histogram, &LOGNORMAL, STREAM, 2500001, (tr_progress){0}));
    return histogram;
}

/* One bandwidth for all would leave gaps of many decades between the last values. */
UNIT_TEST(the_density_follows_a_long_tail_on_a_log_axis) {
    tr_histogram *histogram = sampled_lognormal();
    for (int step = -10; step <= 47; step++) {
        const double y = exp(0.05 * step);
        double density = 0;
        assert_ok(tr_histogram_density(histogram, 1, &y, &density));
        assert_near(log(density), log(gsl_ran_lognormal_pdf(y, 0, 0.5)), step < 25 ? 0.04 : 0.7);
    }
    tr_histogram_free(histogram);
}

UNIT_TEST(sampling_is_the_same_for_any_thread_count) {
    double figures[2][3];
    for (size_t i = 0; i < 2; i++) {
        tr_threads_set(i + 1);
        tr_histogram *histogram = sampled_lognormal();
        assert_int_equal(tr_histogram_count(histogram), 2500001);
        tr_histogram_moments(histogram, &figures[i][0], &figures[i][1]);
        figures[i][2] = tr_histogram_quantile(histogram, 0.9999);
        tr_histogram_free(histogram);
    }
    assert_memory_equal(figures[0], figures[1], sizeof figures[0]);
    assert_relative(figures[0][0], exp(0.125), 2e-3);
    assert_relative(figures[0][2], gsl_cdf_lognormal_Pinv(0.9999, 0, 0.5), 0.03);
}

static tr_status estimate_density(void *context) {
    const double y = 1;
    tr_histogram *histogram = NULL;
    tr_status status = tr_histogram_create(&histogram);
    if (status == TR_OK) {
        status = tr_histogram_sample(histogram, &LOGNORMAL, STREAM, 100, (tr_progress){0});
    }
    if (status == TR_OK) {
        status = tr_histogram_density(histogram, 1, &y, context);
    }
    tr_histogram_free(histogram);
    return status;
}

UNIT_TEST(failed_allocations_are_reported) {
    double density = 0;
    sweep_allocations(estimate_density, &density);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(quantiles_follow_the_sorted_sample),
        cmocka_unit_test(small_samples_have_exact_quantiles_and_moments),
        cmocka_unit_test(outliers_disturb_neither_quantiles_nor_density),
        cmocka_unit_test(empty_and_constant_samples_have_no_density),
        cmocka_unit_test(the_density_is_the_plain_kernel_sum_where_values_are_dense),
        cmocka_unit_test(the_density_follows_a_long_tail_on_a_log_axis),
        cmocka_unit_test(sampling_is_the_same_for_any_thread_count),
        cmocka_unit_test(failed_allocations_are_reported),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
