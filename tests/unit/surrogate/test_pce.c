#include "support/allocation_sweep.h"
#include "support/surrogate_cases.h"
#include "unit.h"

#include <string.h>
#include <tailrank/machine.h>

typedef struct {
    tr_pce *pce;
    tr_pce_quality quality;
} fitted;

static fitted fit(const surrogate_case *sample, tr_pce_options options) {
    fitted result = {0};
    assert_ok(tr_pce_fit(&sample->data, &options, &result.pce, &result.quality));
    return result;
}

static void release(const fitted *result, const surrogate_case *sample) {
    tr_pce_free(result->pce);
    case_free(sample);
}

static double sparse_cubic(size_t dimension, const double *u) {
    return 3 + 2 * u[0] - u[1] * u[2] + 0.5 * u[3] * (u[dimension - 1] * u[dimension - 1] - 1);
}

static double cubic_in_one_input(size_t dimension, const double *u) {
    (void)dimension;
    return u[0] * u[0] * u[0] + u[1];
}

UNIT_TEST(a_sparse_polynomial_is_recovered_from_fewer_points_than_candidates) {
    const surrogate_case sample = case_random(sparse_cubic, TR_HERMITE, 12, 80, 1);
    const fitted result = fit(&sample, tr_pce_defaults());
    assert_int_equal(result.quality.degree, 3);
    assert_near(result.quality.q, 1, 0);
    assert_between((double)result.pce->terms, 4, 10);
    assert_near(result.pce->coefficients[0], 3, 1e-12);
    assert_between(case_validation_error(&sample, tr_pce_model(result.pce)), 0, 1e-24);
    release(&result, &sample);
}

UNIT_TEST(the_smallest_sufficient_basis_is_chosen) {
    const surrogate_case sample = case_random(cubic_in_one_input, TR_HERMITE, 4, 60, 2);
    const fitted result = fit(&sample, tr_pce_defaults());
    assert_int_equal(result.quality.degree, 3);
    assert_near(result.quality.q, 0.25, 0);
    release(&result, &sample);
}

UNIT_TEST(the_ishigami_function_needs_a_high_degree) {
    const surrogate_case sample = case_random(ishigami, TR_LEGENDRE, 3, 200, 3);
    const fitted result = fit(&sample, tr_pce_defaults());
    assert_true(result.quality.degree >= 12);
    assert_between(case_validation_error(&sample, tr_pce_model(result.pce)), 0, 1e-7);
    release(&result, &sample);
}

UNIT_TEST(noise_is_seldom_taken_for_a_good_fit) {
    const uint64_t trials = 100;
    tr_pce_options options = tr_pce_defaults();
    options.max_degree = 5;
    int fooled = 0;
    for (uint64_t seed = 0; seed < trials; seed++) {
        const surrogate_case sample = case_random(input_sum, TR_HERMITE, 5, 20, seed);
        tr_random_normal(tr_stream_from_seed(trials + seed), 1, 0, 20, sample.y);
        const fitted result = fit(&sample, options);
        fooled += result.quality.loo_error < 0.1;
        release(&result, &sample);
    }
    assert_between(fooled, 0, 5);
}

UNIT_TEST(aliased_terms_of_a_two_level_design_are_left_out) {
    const surrogate_case sample = case_random(lognormal_product, TR_HERMITE, 4, 32, 4);
    for (size_t j = 0; j < 4 * sample.data.count; j++) {
        sample.u[j] = (j >> (j / 32)) % 2 == 0 ? -1 : 1;
    }
    case_evaluate(&sample);
    const fitted result = fit(&sample, tr_pce_defaults());
    assert_int_equal(result.pce->terms, 16);
    assert_between(case_empirical_error(&sample, tr_pce_model(result.pce)), 0, 1e-24);
    release(&result, &sample);
}

UNIT_TEST(three_points_give_a_line) {
    const surrogate_case sample = case_random(input_sum, TR_HERMITE, 1, 3, 5);
    const fitted result = fit(&sample, tr_pce_defaults());
    assert_between(case_validation_error(&sample, tr_pce_model(result.pce)), 0, 1e-24);
    release(&result, &sample);
}

UNIT_TEST(the_unit_and_origin_of_the_response_do_not_matter) {
    const surrogate_case sample = case_random(lognormal_product, TR_HERMITE, 3, 40, 6);
    const fitted plain = fit(&sample, tr_pce_defaults());
    const double scales[] = {1e-300, -1e-12, 1e300};
    for (size_t s = 0; s < COUNT_OF(scales); s++) {
        case_evaluate(&sample);
        for (size_t k = 0; k < sample.data.count; k++) {
            sample.y[k] = (sample.y[k] - 1000) * scales[s];
        }
        const fitted scaled = fit(&sample, tr_pce_defaults());
        assert_relative(scaled.quality.loo_error, plain.quality.loo_error, 1e-6);
        assert_relative(scaled.pce->coefficients[1] / scales[s], plain.pce->coefficients[1], 1e-8);
        tr_pce_free(scaled.pce);
    }
    release(&plain, &sample);
}

UNIT_TEST(a_logarithm_is_judged_on_the_scale_of_the_response) {
    tr_pce_options options = tr_pce_defaults();
    options.choose_transform = true;
    const surrogate_case sample = case_random(lognormal_product, TR_HERMITE, 6, 30, 7);
    fitted result = fit(&sample, options);
    assert_int_equal(result.pce->transform, TR_TRANSFORM_LOG);
    assert_between(case_validation_error(&sample, tr_pce_model(result.pce)), 0, 1e-24);
    tr_pce_free(result.pce);

    sample.y[0] *= 1.01;
    result = fit(&sample, options);
    assert_int_equal(result.pce->transform, TR_TRANSFORM_LOG);
    assert_relative(result.quality.empirical_error,
                    case_empirical_error(&sample, tr_pce_model(result.pce)), 1e-8);
    tr_pce_free(result.pce);

    sample.y[0] = 0;
    result = fit(&sample, options);
    assert_int_equal(result.pce->transform, TR_TRANSFORM_NONE);
    release(&result, &sample);
}

UNIT_TEST(a_basis_that_is_too_large_is_skipped_and_named) {
    const surrogate_case sample = case_random(lognormal_product, TR_HERMITE, 10, 320, 8);
    const double q = 1;
    tr_pce_options options = tr_pce_defaults();
    options.q_count = 1;
    options.q = &q;
    options.max_bytes = 500000; /* room for the 65 terms of degree 2, not the 285 of degree 3 */
    fitted result = fit(&sample, options);
    assert_int_equal(result.quality.degree, 2);
    assert_int_equal(result.quality.skipped_bases, 2);
    assert_int_equal(result.quality.skipped_degree, 3);
    assert_near(result.quality.skipped_q, 1, 0);
    tr_pce_free(result.pce);

    options.max_degree = 2;
    result = fit(&sample, options);
    assert_int_equal(result.quality.skipped_bases, 0);
    release(&result, &sample);
}

static double dense_quadratic(size_t dimension, const double *u) {
    return pow(1 + input_sum(dimension, u), 2);
}

UNIT_TEST(more_points_than_a_basis_has_room_for_fit_no_worse) {
    const surrogate_case sample = case_random(dense_quadratic, TR_HERMITE, 6, 30000, 13);
    tr_pce_fitter *fitter = NULL;
    tr_pce *pce = NULL;
    assert_ok(tr_pce_fitter_create(&fitter));
    assert_ok(tr_pce_fitter_set_norms(fitter, 1, (const double[]){1}));
    tr_pce_fitter_set_memory(fitter, 1000000); /* 40 rows of 3,000 numbers at degree 2 */
    assert_ok(tr_pce_fitter_fit(fitter, &sample.data, &pce));
    assert_int_equal(tr_pce_fitter_degree(fitter), 2);
    assert_between((double)tr_pce_fitter_points(fitter), 2900, 3200);
    assert_between(case_validation_error(&sample, tr_pce_model(pce)), 0, 1e-24);
    tr_pce_free(pce);
    tr_pce_fitter_free(fitter);
    case_free(&sample);
}

UNIT_TEST(small_designs_seldom_report_an_error_ten_times_too_low) {
    size_t too_low = 0;
    for (uint64_t seed = 1; seed <= 150; seed++) {
        const surrogate_case sample = case_random(ishigami, TR_LEGENDRE, 3, 20, seed);
        const fitted result = fit(&sample, tr_pce_defaults());
        const double error = case_validation_error(&sample, tr_pce_model(result.pce));
        too_low += error > 10 * result.quality.loo_error;
        release(&result, &sample);
    }
    /* With no penalty on crowded fits, over a quarter do. */
    assert_between((double)too_low / 150, 0, 0.17);
}

UNIT_TEST(threads_do_not_change_the_result) {
    const surrogate_case sample = case_random(lognormal_product, TR_LEGENDRE, 4, 100, 9);
    tr_threads_set(1);
    const fitted one = fit(&sample, tr_pce_defaults());
    tr_threads_set(0);
    const fitted all = fit(&sample, tr_pce_defaults());
    assert_near(all.quality.loo_error, one.quality.loo_error, 0);
    assert_int_equal(all.pce->terms, one.pce->terms);
    assert_memory_equal(all.pce->coefficients, one.pce->coefficients,
                        one.pce->terms * sizeof(double));
    tr_pce_free(one.pce);
    release(&all, &sample);
}

static tr_status status_of(const surrogate_case *sample, tr_pce_options options) {
    fitted result = {0};
    const tr_status status = tr_pce_fit(&sample->data, &options, &result.pce, &result.quality);
    assert_true((result.pce != NULL) == (status == TR_OK));
    tr_pce_free(result.pce);
    return status;
}

static bool stop_within_first_basis(void *context, double done, double total) {
    assert_near(done, 0, 0);
    return stop_at_once(context, done, total);
}

UNIT_TEST(a_long_path_can_be_stopped) {
    const surrogate_case sample = case_random(lognormal_product, TR_HERMITE, 60, 200, 12);
    tr_pce_options options = tr_pce_defaults();
    options.max_degree = 1;
    options.progress.report = stop_within_first_basis;
    assert_int_equal(status_of(&sample, options), TR_STOPPED);
    case_free(&sample);
}

static bool note_work_left(void *context, double done, double total) {
    assert_true(done <= total);
    *(double *)context = total - done;
    return true;
}

UNIT_TEST(progress_counts_only_the_bases_that_are_tried) {
    const surrogate_case sample = case_random(input_sum, TR_HERMITE, 3, 30, 12);
    double left = NAN;
    tr_pce_options options = tr_pce_defaults();
    options.progress = (tr_progress){note_work_left, &left};
    assert_int_equal(status_of(&sample, options), TR_OK);
    assert_near(left, 0, 0);
    case_free(&sample);
}

UNIT_TEST(bad_options_are_refused) {
    const surrogate_case sample = case_random(input_sum, TR_HERMITE, 2000, 10, 10);
    tr_pce_options options = tr_pce_defaults();
    options.progress.report = stop_at_once;
    options.max_degree = 1;
    assert_int_equal(status_of(&sample, options), TR_STOPPED);

    double q = 1;
    options.q = &q;
    options.q_count = 1;
    options.min_degree = options.max_degree = TR_MAX_DEGREE;
    assert_int_equal(status_of(&sample, options), TR_INVALID);
    assert_non_null(strstr(tr_error_message(), "degree 30 in 2000 inputs"));
    q = 1.5;
    assert_int_equal(status_of(&sample, options), TR_INVALID);
    assert_non_null(strstr(tr_error_message(), "1.5"));
    options.q_count = 0;
    assert_int_equal(status_of(&sample, options), TR_INVALID);
    case_free(&sample);
}

static tr_status attempt_fit(void *context) {
    tr_pce_options options = tr_pce_defaults();
    options.max_degree = 2;
    options.choose_transform = true;
    return status_of(context, options);
}

UNIT_TEST(each_allocation_may_fail) {
    surrogate_case sample = case_random(lognormal_product, TR_HERMITE, 2, 12, 11);
    sweep_allocations(attempt_fit, &sample);
    case_free(&sample);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_sparse_polynomial_is_recovered_from_fewer_points_than_candidates),
        cmocka_unit_test(the_smallest_sufficient_basis_is_chosen),
        cmocka_unit_test(the_ishigami_function_needs_a_high_degree),
        cmocka_unit_test(noise_is_seldom_taken_for_a_good_fit),
        cmocka_unit_test(aliased_terms_of_a_two_level_design_are_left_out),
        cmocka_unit_test(three_points_give_a_line),
        cmocka_unit_test(the_unit_and_origin_of_the_response_do_not_matter),
        cmocka_unit_test(a_logarithm_is_judged_on_the_scale_of_the_response),
        cmocka_unit_test(a_basis_that_is_too_large_is_skipped_and_named),
        cmocka_unit_test(more_points_than_a_basis_has_room_for_fit_no_worse),
        cmocka_unit_test(small_designs_seldom_report_an_error_ten_times_too_low),
        cmocka_unit_test(threads_do_not_change_the_result),
        cmocka_unit_test(a_long_path_can_be_stopped),
        cmocka_unit_test(progress_counts_only_the_bases_that_are_tried),
        cmocka_unit_test(bad_options_are_refused),
        cmocka_unit_test(each_allocation_may_fail),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
