/* The methods through their handles: their samples of failures, and when they decline to be ok. */
#include "support/allocation_sweep.h"
#include "support/reliability_cases.h"
#include "unit.h"

#include <tailrank/machine.h>
#include <tailrank/monte_carlo.h>
#include <tailrank/reliability_methods.h>

enum {
    KEPT = 2000
};

static tr_status estimate_by(tr_method method, const tr_model *model, uint64_t samples,
                             tr_reliability_result **result) {
    tr_reliability_options *options = NULL;
    tr_reliability_result *form = NULL;
    *result = NULL;
    tr_status status = tr_reliability_options_create(&options);
    if (status != TR_OK) {
        return status;
    }
    tr_reliability_options_set_samples(options, samples);
    tr_reliability_options_set_kept_failures(options, KEPT);
    if (method == TR_METHOD_MC) {
        status = tr_reliability_monte_carlo(model, 1, &BELOW_ZERO, options, result);
    } else if (method == TR_METHOD_SUBSET) {
        status = tr_reliability_subset(model, &BELOW_ZERO, options, result);
    } else {
        status = tr_reliability_form(model, &BELOW_ZERO, NULL, options,
                                     method == TR_METHOD_FORM ? result : &form);
    }
    if (form) {
        status = (method == TR_METHOD_IS ? tr_reliability_importance : tr_reliability_sorm)(
            model, &BELOW_ZERO, form, options, result);
    }
    tr_reliability_result_free(form);
    tr_reliability_options_free(options);
    return status;
}

static tr_estimate estimate_of(tr_method method, const problem *posed, uint64_t samples) {
    problem_solver solver;
    const tr_model model = problem_model(posed, &solver);
    tr_reliability_result *result = NULL;
    assert_ok(estimate_by(method, &model, samples, &result));
    const tr_estimate estimate = tr_reliability_result_estimate(result);
    tr_reliability_result_free(result);
    return estimate;
}

/* Beyond a plane at beta, the mean of the first variable is phi(beta) / Phi(-beta). */
static void check_failures(tr_reliability_result *result, double beta) {
    const double *u = NULL;
    const double *weights = NULL;
    const size_t count = tr_reliability_result_failures(result, &u, &weights);
    double sums[3] = {0};
    for (size_t k = 0; k < count; k++) {
        assert_true(u[k] >= beta);
        sums[0] += weights[k];
        sums[1] += weights[k] * u[k];
        sums[2] += weights[k] * u[count + k];
    }
    assert_near(sums[1] / sums[0], exp(-beta * beta / 2) / sqrt(2 * M_PI) / tail_beyond(beta),
                0.06);
    assert_near(sums[2] / sums[0], 0, 0.3);
    tr_reliability_result_free(result);
}

static double far_plane(const double *x) {
    return 5 - x[0];
}

UNIT_TEST(each_sampling_method_keeps_a_fair_sample_of_the_failures) {
    problem_solver solver;
    tr_model model = problem_model(&PLANE, &solver);
    static const struct {
        tr_method method;
        uint64_t samples;
    } CASES[] = {{TR_METHOD_MC, 300000}, {TR_METHOD_IS, 3000}, {TR_METHOD_SUBSET, 5000}};
    tr_reliability_result *result = NULL;
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        assert_ok(estimate_by(CASES[i].method, &model, CASES[i].samples, &result));
        check_failures(result, 3);
    }
    const problem far = {"far", 2, far_plane, NAN, {{TR_NORMAL, 0, 1}}};
    model = problem_model(&far, &solver);
    tr_reliability_options *options = NULL;
    assert_ok(tr_reliability_options_create(&options));
    tr_reliability_options_set_kept_failures(options, KEPT);
    assert_ok(tr_reliability_choose(&model, 1, &BELOW_ZERO, options, &result));
    assert_int_equal(tr_reliability_result_method(result), TR_METHOD_IS);
    check_failures(result, 5);
    tr_reliability_options_free(options);
}

static double half(const double *x) {
    return x[0];
}

UNIT_TEST(monte_carlo_keeps_the_first_failures_of_its_stream_with_any_threads) {
    const problem even = {"half", 1, half, NAN, {{TR_NORMAL, 0, 1}}};
    problem_solver solver;
    const tr_model model = problem_model(&even, &solver);
    static double stream[3 * KEPT];
    tr_random_normal(tr_stream_from_seed(1), 1, 0, COUNT_OF(stream), stream);
    const size_t before = tr_threads_get();
    tr_threads_set(3);
    tr_reliability_result *result = NULL;
    assert_ok(estimate_by(TR_METHOD_MC, &model, 200000, &result));
    tr_threads_set(before);
    const double *u = NULL;
    const double *weights = NULL;
    assert_int_equal(tr_reliability_result_failures(result, &u, &weights), KEPT);
    for (size_t k = 0, kept = 0; kept < KEPT; k++) {
        if (stream[k] <= 0) {
            assert_near(u[kept], stream[k], 0);
            kept++;
        }
    }
    tr_reliability_result_free(result);
}

static double wedge_shift;

static double wedge(const double *x) {
    return fmax(-0.1 * x[0] - x[1], -0.1 * x[0] + x[1]) + wedge_shift;
}

static double quadrant(const double *x) {
    return fmax(x[0], x[1]);
}

static double gentle_curve(const double *x) {
    return 0.1 - x[0] + 0.3 * x[1] * x[1];
}

UNIT_TEST(form_declines_a_corner_near_the_origin) {
    static const double SHIFTS[] = {0, 0.01, -0.01};
    for (size_t i = 0; i < COUNT_OF(SHIFTS); i++) {
        wedge_shift = SHIFTS[i];
        const problem posed = {"wedge", 2, wedge, NAN, {{TR_NORMAL, 0, 1}}};
        assert_int_equal(estimate_of(TR_METHOD_FORM, &posed, 1).verdict, TR_VERDICT_NOT_APPLICABLE);
    }
    const problem corner = {"quadrant", 2, quadrant, NAN, {{TR_NORMAL, 0, 1}}};
    assert_int_equal(estimate_of(TR_METHOD_FORM, &corner, 1).verdict, TR_VERDICT_NOT_APPLICABLE);
    assert_relative(estimate_of(TR_METHOD_IS, &corner, 2000).pf, 0.25, 0.15);
    const problem smooth = {"curve", 2, gentle_curve, NAN, {{TR_NORMAL, 0, 1}}};
    assert_near(estimate_of(TR_METHOD_FORM, &smooth, 1).beta, 0.1, 1e-3);
}

static double beyond_yield;

static double yielding(const double *x) {
    return x[0] > 2.03 ? beyond_yield : 2 - x[0];
}

UNIT_TEST(runs_without_a_result_deny_ok_but_known_failures_count) {
    const problem posed = {"yielding", 2, yielding, NAN, {{TR_NORMAL, 0, 1}}};
    static const tr_method METHODS[] = {TR_METHOD_MC, TR_METHOD_IS, TR_METHOD_SUBSET};
    for (size_t i = 0; i < COUNT_OF(METHODS); i++) {
        beyond_yield = NAN;
        tr_estimate estimate = estimate_of(METHODS[i], &posed, 20000);
        assert_int_equal(estimate.verdict, TR_VERDICT_UNCONVERGED);
        assert_true(estimate.pf_high > tail_beyond(2));
        beyond_yield = -HUGE_VAL;
        estimate = estimate_of(METHODS[i], &posed, 20000);
        assert_int_equal(estimate.verdict, TR_VERDICT_OK);
        assert_relative(estimate.pf, tail_beyond(2), 0.15);
    }
}

UNIT_TEST(form_makes_no_run_with_a_discrete_input) {
    problem_solver solver;
    const tr_model model = problem_model(&PLANE, &solver);
    tr_reliability_options *options = NULL;
    tr_reliability_result *form = NULL;
    tr_reliability_result *sorm = NULL;
    assert_ok(tr_reliability_options_create(&options));
    tr_reliability_options_set_discrete(options, true);
    assert_ok(tr_reliability_form(&model, &BELOW_ZERO, NULL, options, &form));
    assert_int_equal(tr_reliability_result_estimate(form).verdict, TR_VERDICT_NOT_APPLICABLE);
    assert_int_equal(tr_reliability_result_estimate(form).runs, 0);
    assert_int_equal(tr_reliability_sorm(&model, &BELOW_ZERO, form, options, &sorm), TR_INVALID);
    assert_null(sorm);
    tr_reliability_result_free(form);
    tr_reliability_options_free(options);
}

static tr_status try_each_method(void *model) {
    tr_status status = TR_OK;
    for (tr_method method = TR_METHOD_MC; method <= TR_METHOD_SUBSET && status == TR_OK; method++) {
        tr_reliability_result *result = NULL;
        status = estimate_by(method, model, 200, &result);
        tr_reliability_result_free(result);
    }
    return status;
}

UNIT_TEST(failed_allocations_are_reported) {
    problem_solver solver;
    tr_model model = problem_model(&PLANE, &solver);
    sweep_allocations(try_each_method, &model);
}

UNIT_TEST(a_few_runs_without_a_result_leave_a_bound_a_bound) {
    const tr_estimate estimate = tr_tally_estimate(&(tr_tally){.samples = 1000, .failed_runs = 3});
    assert_int_equal(estimate.verdict, TR_VERDICT_NO_FAILURES);
    assert_true(estimate.pf_high > 3e-3);
}

UNIT_TEST(subset_simulation_from_a_handful_of_chains_gives_only_a_magnitude) {
    const problem far = {"far", 2, far_plane, NAN, {{TR_NORMAL, 0, 1}}};
    problem_solver solver;
    const tr_model model = problem_model(&far, &solver);
    size_t scattered = 0;
    for (uint64_t seed = 1; seed <= 10; seed++) {
        const tr_sampling_options options = {
            .batch = 50, .max_runs = 100000, .stream = tr_stream_from_seed(seed)};
        tr_estimate estimate;
        assert_ok(tr_subset_simulation(&model, &BELOW_ZERO, &options, &estimate));
        scattered += estimate.cov > 1;
        assert_false(estimate.cov > 1 && estimate.verdict == TR_VERDICT_OK);
    }
    assert_true(scattered > 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_sampling_method_keeps_a_fair_sample_of_the_failures),
        cmocka_unit_test(monte_carlo_keeps_the_first_failures_of_its_stream_with_any_threads),
        cmocka_unit_test(form_declines_a_corner_near_the_origin),
        cmocka_unit_test(runs_without_a_result_deny_ok_but_known_failures_count),
        cmocka_unit_test(form_makes_no_run_with_a_discrete_input),
        cmocka_unit_test(failed_allocations_are_reported),
        cmocka_unit_test(a_few_runs_without_a_result_leave_a_bound_a_bound),
        cmocka_unit_test(subset_simulation_from_a_handful_of_chains_gives_only_a_magnitude),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
