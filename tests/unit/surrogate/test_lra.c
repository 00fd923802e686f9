#include "support/allocation_sweep.h"
#include "support/surrogate_cases.h"
#include "unit.h"

#include <string.h>
#include <tailrank/machine.h>

typedef struct {
    tr_lra *lra;
    tr_lra_quality quality;
} fitted;

static tr_lra_options up_to(size_t rank, size_t degree) {
    tr_lra_options options = tr_lra_defaults();
    options.max_rank = rank;
    options.max_degree = degree;
    return options;
}

static tr_lra_options fixed_at(size_t rank, size_t degree) {
    tr_lra_options options = up_to(rank, degree);
    options.min_rank = rank;
    options.min_degree = degree;
    return options;
}

static fitted fit(const surrogate_case *sample, tr_lra_options options) {
    fitted result = {0};
    assert_ok(tr_lra_fit(&sample->data, &options, &result.lra, &result.quality));
    return result;
}

/* Fits, and frees the case. */
static double error_of(surrogate_case sample, tr_lra_options options) {
    const fitted result = fit(&sample, options);
    const double error = case_validation_error(&sample, tr_lra_model(result.lra));
    tr_lra_free(result.lra);
    case_free(&sample);
    return error;
}

static double quadratic_product(size_t dimension, const double *u) {
    double product = 1;
    for (size_t i = 0; i < dimension; i++) {
        product *= 2 + 0.3 * u[i] + 0.1 * u[i] * u[i];
    }
    return product;
}

static double two_products(size_t dimension, const double *u) {
    return quadratic_product(dimension, u) + 0.5 * u[0] * u[1] * u[2];
}

static double first_times_second(size_t dimension, const double *u) {
    (void)dimension;
    return u[0] * u[1];
}

static double negative_exponential(size_t dimension, const double *u) {
    return -1e-30 * exp(input_sum(dimension, u));
}

UNIT_TEST(a_product_of_quadratics_is_recovered) {
    tr_lra_options options = fixed_at(1, 2);
    options.tolerance = 0;
    assert_between(error_of(case_random(quadratic_product, TR_HERMITE, 5, 60, 1), options), 0,
                   1e-24);
}

UNIT_TEST(cross_validation_finds_the_rank_and_degree_under_noise) {
    for (uint64_t seed = 1; seed <= 3; seed++) {
        const surrogate_case sample = case_random(quadratic_product, TR_HERMITE, 4, 300, seed);
        double noise[300];
        tr_random_normal(tr_stream_from_seed(seed + 100), 1, 0, COUNT_OF(noise), noise);
        tr_error_sum noise_share = {0};
        for (size_t k = 0; k < COUNT_OF(noise); k++) {
            const double exact = sample.y[k];
            sample.y[k] += 0.3 * noise[k];
            tr_error_add(&noise_share, NULL, 1, &sample.y[k], &exact);
        }
        const fitted result = fit(&sample, tr_lra_defaults());
        assert_int_equal(result.lra->rank, 1);
        assert_int_equal(result.lra->degree, 2);
        assert_true(result.quality.converged);
        assert_between(result.quality.cv_error / tr_error_relative(&noise_share), 1, 1.3);
        assert_relative(result.quality.empirical_error,
                        case_empirical_error(&sample, tr_lra_model(result.lra)), 1e-9);
        tr_lra_free(result.lra);
        case_free(&sample);
    }
}

UNIT_TEST(further_terms_fit_what_one_cannot) {
    const double one = error_of(case_random(two_products, TR_HERMITE, 3, 400, 2), up_to(1, 2));
    const double more = error_of(case_random(two_products, TR_HERMITE, 3, 400, 2), up_to(6, 2));
    assert_between(one, 1e-3, 0.1);
    assert_between(more, 0, one / 30);
}

/* With three points every partition is leave-one-out, and a line goes through the other two. */
UNIT_TEST(the_error_of_three_points_matches_a_closed_form) {
    const tr_basis basis = TR_HERMITE;
    const double u[] = {-1, 0, 1};
    const double y[] = {2, 1, 2};
    const double variance = 1.0 / 3;
    const tr_lra_options options = up_to(1, 10);
    fitted result = {0};
    assert_ok(
        tr_lra_fit(&(tr_training_set){1, 3, &basis, u, y}, &options, &result.lra, &result.quality));
    assert_int_equal(result.lra->degree, 1);
    assert_relative(result.quality.cv_error, (4 + 1 + 4) / 3.0 / variance, 1e-12);
    assert_relative(result.quality.empirical_error, 2.0 / 3, 1e-12);
    tr_lra_free(result.lra);
}

static double fading_product(size_t dimension, const double *u) {
    double exponent = 0;
    for (size_t i = 0; i < dimension; i++) {
        exponent += 0.2 * u[i] / (double)(i + 1);
    }
    return exp(exponent);
}

UNIT_TEST(fewer_points_than_unknowns_still_give_a_useful_fit) {
    assert_between(error_of(case_random(fading_product, TR_HERMITE, 53, 50, 3), up_to(3, 3)), 0,
                   0.4);
}

UNIT_TEST(two_thousand_factors_do_not_overflow) {
    const surrogate_case sample = case_random(input_sum, TR_HERMITE, 2000, 30, 4);
    const fitted result = fit(&sample, fixed_at(1, 3));
    assert_between(result.quality.empirical_error, 0, 0.05);
    assert_relative(case_empirical_error(&sample, tr_lra_model(result.lra)),
                    result.quality.empirical_error, 1e-6);
    assert_true(result.quality.cv_error > 0.5);
    tr_lra_free(result.lra);
    case_free(&sample);
}

UNIT_TEST(inputs_with_one_or_two_levels_make_singular_steps) {
    const surrogate_case sample = case_random(quadratic_product, TR_HERMITE, 4, 90, 5);
    for (size_t k = 0; k < 90; k++) {
        sample.u[k] = 0.7;
        sample.u[90 + k] = k % 2 == 0 ? -1 : 2;
    }
    case_evaluate(&sample);
    const fitted result = fit(&sample, fixed_at(2, 5));
    assert_between(case_empirical_error(&sample, tr_lra_model(result.lra)), 0, 1e-8);
    for (size_t order = 1; order <= 5; order++) {
        assert_near(result.lra->coefficients[order], 0, 0);
    }
    tr_lra_free(result.lra);
    case_free(&sample);
}

UNIT_TEST(responses_of_zero_mean_are_fitted) {
    assert_between(error_of(case_random(input_sum, TR_HERMITE, 30, 200, 6), up_to(2, 1)), 0, 1e-6);

    /* On a symmetric grid, the first step finds nothing at all. */
    const surrogate_case grid = case_random(first_times_second, TR_HERMITE, 2, 25, 7);
    for (size_t k = 0; k < 25; k++) {
        const size_t row = k / 5;
        grid.u[k] = (double)(k % 5) - 2;
        grid.u[25 + k] = (double)row - 2;
    }
    case_evaluate(&grid);
    assert_between(error_of(grid, fixed_at(1, 1)), 0, 1e-24);
}

UNIT_TEST(a_fixed_rank_is_kept_when_the_fit_is_shifted) {
    const surrogate_case sample = case_random(input_sum, TR_HERMITE, 10, 100, 8);
    for (size_t rank = 1; rank <= 3; rank++) {
        const fitted result = fit(&sample, fixed_at(rank, 1));
        assert_int_equal(result.lra->rank, rank);
        tr_lra_free(result.lra);
    }
    case_free(&sample);
}

UNIT_TEST(the_unit_of_the_response_does_not_matter) {
    const surrogate_case sample = case_random(lognormal_product, TR_HERMITE, 3, 40, 9);
    const fitted plain = fit(&sample, up_to(1, 2));
    const double scales[] = {1e-300, -1e-12, 1e300};
    for (size_t s = 0; s < COUNT_OF(scales); s++) {
        case_evaluate(&sample);
        for (size_t k = 0; k < sample.data.count; k++) {
            sample.y[k] *= scales[s];
        }
        const fitted scaled = fit(&sample, up_to(1, 2));
        assert_relative(scaled.quality.cv_error, plain.quality.cv_error, 1e-8);
        assert_relative(fabs(scaled.lra->weights[0] / scales[s]), plain.lra->weights[0], 1e-8);
        tr_lra_free(scaled.lra);
    }
    tr_lra_free(plain.lra);
    case_free(&sample);
}

UNIT_TEST(a_logarithm_is_chosen_only_where_it_helps) {
    tr_lra_options options = up_to(2, 2);
    options.choose_transform = true;
    const surrogate_case steep = case_random(negative_exponential, TR_HERMITE, 3, 50, 10);
    const fitted logarithm = fit(&steep, options);
    assert_int_equal(logarithm.lra->transform, TR_TRANSFORM_NEGATIVE_LOG);
    assert_between(case_validation_error(&steep, tr_lra_model(logarithm.lra)), 0, 1e-5);
    assert_relative(logarithm.quality.empirical_error,
                    case_empirical_error(&steep, tr_lra_model(logarithm.lra)), 1e-3);

    const surrogate_case polynomial = case_random(quadratic_product, TR_HERMITE, 3, 50, 10);
    const fitted none = fit(&polynomial, options);
    assert_int_equal(none.lra->transform, TR_TRANSFORM_NONE);
    tr_lra_free(logarithm.lra);
    tr_lra_free(none.lra);
    case_free(&steep);
    case_free(&polynomial);
}

UNIT_TEST(threads_do_not_change_the_result) {
    const surrogate_case sample = case_random(ishigami, TR_LEGENDRE, 3, 150, 11);
    fitted results[2];
    for (size_t j = 0; j < 2; j++) {
        tr_threads_set(j + 1);
        results[j] = fit(&sample, up_to(3, 5));
    }
    tr_threads_set(0);
    const tr_lra *first = results[0].lra;
    assert_near(results[1].quality.cv_error, results[0].quality.cv_error, 0);
    assert_int_equal(results[1].lra->rank, first->rank);
    assert_int_equal(results[1].lra->degree, first->degree);
    assert_memory_equal(results[1].lra->coefficients, first->coefficients,
                        first->rank * 3 * (first->degree + 1) * sizeof(double));
    tr_lra_free(results[0].lra);
    tr_lra_free(results[1].lra);
    case_free(&sample);
}

UNIT_TEST(running_out_of_sweeps_is_reported) {
    const surrogate_case sample = case_random(quadratic_product, TR_HERMITE, 5, 40, 12);
    tr_lra_options options = fixed_at(1, 2);
    options.max_iterations = 2;
    const fitted result = fit(&sample, options);
    assert_false(result.quality.converged);
    tr_lra_free(result.lra);
    case_free(&sample);
}

static void check_failure(const surrogate_case *sample, tr_lra_options options, tr_status status,
                          const char *cause) {
    fitted result = {0};
    assert_int_equal(tr_lra_fit(&sample->data, &options, &result.lra, &result.quality), status);
    assert_null(result.lra);
    assert_non_null(strstr(tr_error_message(), cause));
}

UNIT_TEST(bad_options_and_data_are_refused) {
    surrogate_case sample = case_random(input_sum, TR_HERMITE, 2, 10, 13);
    check_failure(&sample, up_to(0, 1), TR_INVALID, "ranks 1 to 0");
    check_failure(&sample, up_to(1, 31), TR_INVALID, "degrees 1 to 31");
    tr_lra_options options = tr_lra_defaults();
    options.progress.report = stop_at_once;
    check_failure(&sample, options, TR_STOPPED, "");
    options.tolerance = nan("");
    check_failure(&sample, options, TR_INVALID, "tolerance is nan");
    options.max_iterations = 0;
    check_failure(&sample, options, TR_INVALID, "max_iterations");

    sample.u[13] = HUGE_VAL;
    check_failure(&sample, tr_lra_defaults(), TR_INVALID, "input 2 of point 4 is inf");
    sample.y[6] = nan("");
    check_failure(&sample, tr_lra_defaults(), TR_INVALID, "response at point 7");
    sample.data.count = 2;
    check_failure(&sample, tr_lra_defaults(), TR_INVALID, "at least 3");
    case_free(&sample);
}

static tr_status attempt_fit(void *context) {
    const surrogate_case *sample = context;
    tr_lra_options options = fixed_at(2, 1);
    fitted result = {0};
    const tr_status status = tr_lra_fit(&sample->data, &options, &result.lra, &result.quality);
    tr_lra_free(result.lra);
    return status;
}

UNIT_TEST(each_allocation_may_fail) {
    surrogate_case sample = case_random(input_sum, TR_HERMITE, 4, 30, 14);
    sweep_allocations(attempt_fit, &sample);
    case_free(&sample);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_product_of_quadratics_is_recovered),
        cmocka_unit_test(cross_validation_finds_the_rank_and_degree_under_noise),
        cmocka_unit_test(further_terms_fit_what_one_cannot),
        cmocka_unit_test(the_error_of_three_points_matches_a_closed_form),
        cmocka_unit_test(fewer_points_than_unknowns_still_give_a_useful_fit),
        cmocka_unit_test(two_thousand_factors_do_not_overflow),
        cmocka_unit_test(inputs_with_one_or_two_levels_make_singular_steps),
        cmocka_unit_test(responses_of_zero_mean_are_fitted),
        cmocka_unit_test(a_fixed_rank_is_kept_when_the_fit_is_shifted),
        cmocka_unit_test(the_unit_of_the_response_does_not_matter),
        cmocka_unit_test(a_logarithm_is_chosen_only_where_it_helps),
        cmocka_unit_test(threads_do_not_change_the_result),
        cmocka_unit_test(running_out_of_sweeps_is_reported),
        cmocka_unit_test(bad_options_and_data_are_refused),
        cmocka_unit_test(each_allocation_may_fail),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
