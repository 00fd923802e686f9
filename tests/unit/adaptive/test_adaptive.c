/* The adaptive design on problems whose probabilities have closed forms. */
#include "support/allocation_sweep.h"
#include "unit.h"

#include <gsl/gsl_cdf.h>
#include <string.h>
#include <tailrank/adaptive.h>
#include <tailrank/machine.h>

enum {
    INPUTS = 2,
    MAX_RUNS = 100
};

typedef double response(double a, double b);

/* A model that remembers what it was asked. */
typedef struct {
    response *function;
    size_t runs, calls, sizes[MAX_RUNS];
    double points[MAX_RUNS][INPUTS];
} recorder;

static tr_status evaluate(void *context, size_t count, const double *u, double *y) {
    recorder *r = context;
    assert_true(r->runs + count <= MAX_RUNS);
    r->sizes[r->calls++] = count;
    for (size_t k = 0; k < count; k++, r->runs++) {
        r->points[r->runs][0] = u[k];
        r->points[r->runs][1] = u[count + k];
        y[k] = r->function(u[k], u[count + k]);
    }
    return TR_OK;
}

static tr_status try_run(recorder *r, tr_event event, tr_adaptive_options options,
                         tr_estimate *answer) {
    const tr_model model = {INPUTS, 1, evaluate, r, false};
    tr_adaptive_result *result = NULL;
    const tr_status status = tr_adaptive_run(&model, NULL, 1, &event, &options, &result);
    if (status == TR_OK) {
        *answer = result->history[result->steps - 1];
        assert_int_equal(answer->runs, r->runs);
    }
    tr_adaptive_result_free(result);
    return status;
}

static tr_estimate run(recorder *r, double above, tr_adaptive_options options) {
    tr_estimate answer;
    assert_ok(try_run(r, (tr_event){0, above, true}, options, &answer));
    return answer;
}

static tr_estimate solve(response *function, double above, size_t budget) {
    return run(&(recorder){.function = function}, above, tr_adaptive_defaults(budget));
}

static double tail(double index) {
    return gsl_cdf_ugaussian_Q(index);
}

static void assert_answer(tr_estimate answer, double truth) {
    assert_string_equal(tr_verdict_name(answer.verdict), "ok");
    assert_between(truth, answer.pf_low, answer.pf_high);
    assert_relative(answer.beta, tr_reliability_index(truth), 0.02);
}

static double plane(double a, double b) {
    return 0.6 * a + 0.8 * b;
}

static double product(double a, double b) {
    return exp(plane(a, b));
}

static double four_regions(double a, double b) {
    return fmax(fabs(a), fabs(b));
}

static double constant(double a, double b) {
    return 192.53 + 0 * (a + b);
}

static double bounded(double a, double b) {
    return tail(a) + tail(b);
}

static double fails_by_chance(double a, double b) {
    return fmod(fabs(a) * 1e6, 1) < 0.2 ? (double)NAN : plane(a, b);
}

static double fails_in_a_region(double a, double b) {
    return b > 1 ? (double)NAN : a;
}

static double collapses(double a, double b) {
    return a > 3.2 ? 1e9 : b;
}

static double always_fails(double a, double b) {
    return (double)NAN * (a + b);
}

UNIT_TEST(twelve_runs_give_a_probability_of_1e_8) {
    assert_answer(solve(product, exp(5.612), 12), tail(5.612));
}

UNIT_TEST(four_regions_with_kinks_are_all_found) {
    assert_answer(solve(four_regions, 3.5, 100), 1 - pow(1 - 2 * tail(3.5), 2));
}

UNIT_TEST(too_few_runs_are_not_ok) {
    for (size_t budget = TR_ADAPTIVE_MIN_RUNS; budget <= 15; budget += 4) {
        assert_int_not_equal(solve(four_regions, 3.5, budget).verdict, TR_VERDICT_OK);
    }
}

UNIT_TEST(a_huge_jump_is_followed) {
    assert_answer(solve(collapses, 4, 70), tail(3.2) + tail(4));
}

UNIT_TEST(a_likely_failure_has_a_negative_index) {
    assert_answer(solve(plane, -4, 14), tail(-4));
    const tr_estimate certain = solve(plane, -5000, 14);
    assert_true(certain.pf == 1 && certain.verdict == TR_VERDICT_OK);
}

UNIT_TEST(an_impossible_failure_gives_a_bound) {
    const tr_estimate impossible = solve(bounded, 3, 30);
    assert_true(impossible.pf == 0 && impossible.verdict == TR_VERDICT_NO_FAILURES);
    assert_between(impossible.pf_high, 1e-300, 1e-4);

    const tr_estimate flat = solve(constant, 200, 20);
    assert_true(flat.pf == 0 && flat.verdict == TR_VERDICT_NO_FAILURES);
    assert_relative(flat.pf_high, 1 - pow(0.05, 1.0 / 20), 1e-12);
    assert_true(solve(constant, 192.53, 10).pf == 1);
}

UNIT_TEST(scattered_failed_runs_are_bridged_and_counted) {
    const tr_estimate answer = solve(fails_by_chance, 3, 30);
    assert_answer(answer, tail(3));
    assert_between((double)answer.failed_runs, 1, 15);
}

UNIT_TEST(a_region_of_failed_runs_counts_both_ways) {
    const tr_estimate answer = solve(fails_in_a_region, 3, 70);
    assert_int_equal(answer.verdict, TR_VERDICT_UNCONVERGED);
    assert_relative(answer.pf, tail(3), 0.05);
    assert_relative(answer.pf_low, tail(3) * tail(-1), 0.15);
    assert_between(answer.pf_high, tail(1) / 2, 2 * tail(1));
}

UNIT_TEST(points_depend_on_neither_the_budget_nor_the_threads) {
    recorder longest = {.function = four_regions};
    tr_threads_set(2);
    const tr_estimate answer = run(&longest, 3, tr_adaptive_defaults(25));
    tr_threads_set(1);
    for (size_t budget = 5; budget <= 25; budget += 10) {
        recorder shorter = {.function = four_regions};
        const tr_estimate other = run(&shorter, 3, tr_adaptive_defaults(budget));
        assert_int_equal(shorter.runs, budget);
        assert_memory_equal(shorter.points, longest.points, budget * sizeof shorter.points[0]);
        assert_true(budget < 25 || (other.pf == answer.pf && other.pf_high == answer.pf_high));
    }
    tr_threads_set(0);
}

UNIT_TEST(batches_have_the_size_asked_for_and_no_point_twice) {
    recorder r = {.function = four_regions};
    tr_adaptive_options options = tr_adaptive_defaults(27);
    options.batch = 6;
    run(&r, 3, options);
    const size_t sizes[] = {12, 6, 6, 3};
    assert_int_equal(r.calls, COUNT_OF(sizes));
    assert_memory_equal(r.sizes, sizes, sizeof sizes);
    for (size_t k = 0; k < r.runs; k++) {
        for (size_t j = 0; j < k; j++) {
            assert_memory_not_equal(r.points[j], r.points[k], sizeof r.points[0]);
        }
    }
}

UNIT_TEST(a_precision_ends_the_runs_early) {
    tr_adaptive_options options = tr_adaptive_defaults(MAX_RUNS);
    options.precision = 0.02;
    const tr_estimate answer = run(&(recorder){.function = product}, exp(3), options);
    assert_answer(answer, tail(3));
    assert_between((double)answer.runs, 10, 30);
    assert_relative(tr_reliability_index(answer.pf_high), answer.beta, options.precision);
}

UNIT_TEST(known_runs_replace_the_first_design) {
    enum {
        KNOWN = 15
    };
    double u[INPUTS * KNOWN];
    double y[KNOWN];
    tr_random_normal(tr_stream_from_seed(2), INPUTS, 0, KNOWN, u);
    for (size_t k = 0; k < KNOWN; k++) {
        y[k] = plane(u[k], u[KNOWN + k]);
    }
    tr_adaptive_options options = tr_adaptive_defaults(4);
    options.known_count = KNOWN;
    options.known_u = u;
    options.known_y = y;
    assert_answer(run(&(recorder){.function = plane}, 4, options), tail(4));
}

static tr_status two_outputs(void *context, size_t count, const double *u, double *y) {
    (void)context;
    for (size_t k = 0; k < count; k++) {
        y[k] = exp(0.3 * u[k]);
        y[count + k] = u[count + k];
    }
    return TR_OK;
}

/* A lognormal resistance against the first output, in series with a limit on the second. */
static tr_status series(void *context, size_t count, const double *u, const double *y, double *g) {
    (void)context;
    for (size_t k = 0; k < count; k++) {
        g[k] = fmin(exp(2 + 0.4 * u[2 * count + k]) - y[k], 4.2 + y[count + k]);
    }
    return TR_OK;
}

UNIT_TEST(a_limit_state_joins_outputs_and_further_variables) {
    const tr_event events[] = {{2, 0, false}, {1, 2, true}, {1, 3, true}, {1, -3, false}};
    const double truths[] = {1 - tail(-4) * tail(-4.2), tail(2), tail(3), tail(3)};
    const tr_adaptive_options options = tr_adaptive_defaults(16);
    tr_adaptive_result *result = NULL;
    assert_ok(tr_adaptive_run(&(tr_model){INPUTS, 2, two_outputs, NULL, false},
                              &(tr_limit_states){INPUTS + 1, 1, series, NULL}, COUNT_OF(events),
                              events, &options, &result));
    for (size_t e = 0; e < COUNT_OF(events); e++) {
        assert_answer(result->history[(result->steps - 1) * COUNT_OF(events) + e], truths[e]);
    }
    const tr_model surrogate = tr_gp_model(result->surrogates[0]);
    double y = 0;
    assert_ok(surrogate.evaluate(surrogate.context, 1, (const double[]){1.5, -1}, &y));
    assert_relative(y, exp(0.45), 1e-4);
    assert_between(tr_gp_error(result->surrogates[0]), 0, 1e-8);
    tr_adaptive_result_free(result);
}

static tr_status load_and_flag(void *context, size_t count, const double *u, double *y) {
    (void)context;
    for (size_t k = 0; k < count; k++) {
        y[k] = u[k];
        y[count + k] = u[count + k] > 3;
    }
    return TR_OK;
}

/* The resistance is lost where the flag is set. */
static tr_status weakened(void *context, size_t count, const double *u, const double *y,
                          double *g) {
    (void)context;
    (void)u;
    for (size_t k = 0; k < count; k++) {
        g[k] = 4.5 - 20 * y[count + k] - y[k];
    }
    return TR_OK;
}

UNIT_TEST(a_limit_state_finds_where_a_flag_is_set) {
    const tr_adaptive_options options = tr_adaptive_defaults(50);
    tr_adaptive_result *result = NULL;
    assert_ok(tr_adaptive_run(&(tr_model){INPUTS, 2, load_and_flag, NULL, false},
                              &(tr_limit_states){INPUTS, 1, weakened, NULL}, 1,
                              &(tr_event){2, 0, false}, &options, &result));
    assert_answer(result->history[result->steps - 1], tail(3) + tail(4.5));
    tr_adaptive_result_free(result);
}

static double sum_of_exponentials(double a, double b) {
    return -log(tail(a)) - log(tail(b));
}

UNIT_TEST(a_joint_distribution_makes_a_sum_of_skewed_inputs_exact) {
    tr_marginal marginals[INPUTS];
    assert_ok(tr_marginal_from_parameters(TR_EXPONENTIAL, (const double[]){1}, marginals));
    marginals[1] = marginals[0];
    tr_joint *joint = NULL;
    assert_ok(tr_joint_create(INPUTS, marginals, NULL, &joint));
    tr_adaptive_options options = tr_adaptive_defaults(12);
    options.joint = joint;
    assert_answer(run(&(recorder){.function = sum_of_exponentials}, 15, options), 16 * exp(-15));
    tr_joint_free(joint);
}

static bool stop_after_ten_runs(void *context, double done, double total) {
    (void)context;
    return done < 10 && total == 50;
}

UNIT_TEST(bad_calls_and_hopeless_models_are_errors) {
    const tr_event event = {0, 3, true};
    tr_estimate answer;
    recorder r = {.function = plane};
    tr_adaptive_options options = tr_adaptive_defaults(50);
    assert_int_equal(try_run(&r, event, tr_adaptive_defaults(2), &answer), TR_INVALID);
    assert_int_equal(try_run(&r, (tr_event){1, 3, true}, options, &answer), TR_INVALID);
    assert_int_equal(try_run(&r, (tr_event){0, NAN, true}, options, &answer), TR_INVALID);
    assert_int_equal(r.runs, 0);
    assert_int_equal(try_run(&(recorder){.function = always_fails}, event, options, &answer),
                     TR_NUMERICAL);
    assert_non_null(strstr(tr_error_message(), "gave no result"));
    options.progress.report = stop_after_ten_runs;
    assert_int_equal(try_run(&r, event, options, &answer), TR_STOPPED);
    assert_int_equal(r.runs, 10);
}

static tr_status attempt(void *context) {
    (void)context;
    const tr_adaptive_options options = tr_adaptive_defaults(9);
    tr_adaptive_result *result = NULL;
    /* A threshold near the median keeps the sampling short. */
    const tr_status status = tr_adaptive_run(&(tr_model){INPUTS, 2, two_outputs, NULL, false},
                                             &(tr_limit_states){INPUTS + 1, 1, series, NULL}, 1,
                                             &(tr_event){2, 3, false}, &options, &result);
    tr_adaptive_result_free(result);
    return status;
}

UNIT_TEST(a_design_survives_failed_allocations) {
    tr_threads_set(1);
    sweep_allocations(attempt, NULL);
    tr_threads_set(0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(twelve_runs_give_a_probability_of_1e_8),
        cmocka_unit_test(four_regions_with_kinks_are_all_found),
        cmocka_unit_test(too_few_runs_are_not_ok),
        cmocka_unit_test(a_huge_jump_is_followed),
        cmocka_unit_test(a_likely_failure_has_a_negative_index),
        cmocka_unit_test(an_impossible_failure_gives_a_bound),
        cmocka_unit_test(scattered_failed_runs_are_bridged_and_counted),
        cmocka_unit_test(a_region_of_failed_runs_counts_both_ways),
        cmocka_unit_test(points_depend_on_neither_the_budget_nor_the_threads),
        cmocka_unit_test(batches_have_the_size_asked_for_and_no_point_twice),
        cmocka_unit_test(a_precision_ends_the_runs_early),
        cmocka_unit_test(known_runs_replace_the_first_design),
        cmocka_unit_test(a_limit_state_joins_outputs_and_further_variables),
        cmocka_unit_test(a_limit_state_finds_where_a_flag_is_set),
        cmocka_unit_test(a_joint_distribution_makes_a_sum_of_skewed_inputs_exact),
        cmocka_unit_test(bad_calls_and_hopeless_models_are_errors),
        cmocka_unit_test(a_design_survives_failed_allocations),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
