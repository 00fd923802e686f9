/* Importance sampling, subset simulation, and the automatic choice of a method. */
#include <tailrank/machine.h>
#include <tailrank/reliability_methods.h>

#include "support/allocation_sweep.h"
#include "support/reliability_cases.h"
#include "unit.h"

enum {
    SEEDS = 20
};

static tr_sampling_options options_of(size_t batch, double cov, uint64_t seed) {
    return (tr_sampling_options){
        .batch = batch, .cov = cov, .max_runs = 100000, .stream = tr_stream_from_seed(seed)};
}

static tr_estimate by_importance(const problem *posed, tr_event event,
                                 tr_sampling_options options) {
    problem_solver solver;
    const tr_model model = problem_model(posed, &solver);
    form_result found = form_of(&model, &event);
    tr_estimate estimate;
    assert_ok(tr_importance_sampling(&model, &event, &(tr_design_point){found.u, found.alpha},
                                     &options, &estimate));
    assert_true(estimate.runs <= options.max_runs);
    return estimate;
}

static tr_estimate by_subsets(const problem *posed, tr_event event, tr_sampling_options options) {
    problem_solver solver;
    const tr_model model = problem_model(posed, &solver);
    tr_estimate estimate;
    assert_ok(tr_subset_simulation(&model, &event, &options, &estimate));
    assert_true(estimate.runs <= options.max_runs);
    return estimate;
}

/* With the search for other regions, which the function of version 1.0 does not make. */
static tr_estimate by_subsets_and_search(const problem *posed, uint64_t seed) {
    problem_solver solver;
    const tr_model model = problem_model(posed, &solver);
    tr_reliability_options *options = NULL;
    tr_reliability_result *result = NULL;
    assert_ok(tr_reliability_options_create(&options));
    tr_reliability_options_set_cov(options, 0);
    tr_reliability_options_set_stream(options, tr_stream_from_seed(seed));
    assert_ok(tr_reliability_subset(&model, &BELOW_ZERO, options, &result));
    const tr_estimate estimate = tr_reliability_result_estimate(result);
    tr_reliability_result_free(result);
    tr_reliability_options_free(options);
    return estimate;
}

static tr_estimate by_choice(const problem *posed) {
    problem_solver solver;
    const tr_model model = problem_model(posed, &solver);
    tr_estimate estimate;
    tr_method method = TR_METHOD_FORM;
    assert_ok(tr_reliability_auto(&model, 1, &BELOW_ZERO, 0.05, tr_stream_from_seed(1),
                                  (tr_progress){0}, &estimate, &method));
    return estimate;
}

static bool covers(tr_estimate estimate, double pf) {
    return estimate.pf_low <= pf && pf <= estimate.pf_high;
}

UNIT_TEST(intervals_hold_the_benchmarks) {
    int importance = 0;
    int subsets = 0;
    for (size_t b = 0; b < BENCHMARK_COUNT; b++) {
        const problem *posed = &BENCHMARKS[b];
        const int before = importance + subsets;
        for (uint64_t seed = 0; seed < SEEDS; seed++) {
            const tr_estimate estimate =
                by_importance(posed, BELOW_ZERO, options_of(100, 0.1, seed));
            assert_int_equal(estimate.verdict, TR_VERDICT_OK);
            assert_between(estimate.cov, 0, 0.1);
            importance += covers(estimate, posed->pf);
            subsets += covers(by_subsets_and_search(posed, seed), posed->pf);
        }
        assert_between(importance + subsets - before, 0.8 * 2 * SEEDS, 2 * SEEDS);
    }
    print_message("covered, of %d: %d and %d\n", SEEDS * BENCHMARK_COUNT, importance, subsets);
    assert_between((double)importance / (SEEDS * BENCHMARK_COUNT), 0.9, 0.99);
    assert_between((double)subsets / (SEEDS * BENCHMARK_COUNT), 0.9, 0.99);
}

UNIT_TEST(a_failing_origin_and_certain_failure) {
    const tr_event above = {.above = true};
    assert_relative(1 - by_importance(&PLANE, above, options_of(100, 0.03, 1)).pf, PLANE.pf, 0.1);
    assert_near(by_importance(&CERTAIN, BELOW_ZERO, options_of(100, 0.1, 1)).pf, 1, 0);
    const tr_estimate estimate = by_subsets(&CERTAIN, BELOW_ZERO, options_of(1000, 0, 1));
    assert_int_equal(estimate.verdict, TR_VERDICT_OK);
    assert_near(estimate.pf, 1, 0);
}

UNIT_TEST(a_small_batch_does_not_stop_on_luck) {
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        assert_relative(by_importance(&PLANE, BELOW_ZERO, options_of(2, 0.9, seed)).pf, PLANE.pf,
                        0.8);
    }
}

static double half_lost(const double *x) {
    return x[0] > 3 && x[1] > 0.5 ? (double)NAN : 3 - x[0];
}

UNIT_TEST(intervals_span_the_failed_runs) {
    const problem lossy = {.inputs = 2, .response = half_lost};
    const tr_estimate estimates[] = {by_importance(&lossy, BELOW_ZERO, options_of(1000, 0.02, 1)),
                                     by_subsets(&lossy, BELOW_ZERO, options_of(10000, 0, 1))};
    for (size_t e = 0; e < COUNT_OF(estimates); e++) {
        assert_true(estimates[e].failed_runs > 0);
        assert_true(covers(estimates[e], 0.72 * PLANE.pf) && covers(estimates[e], 0.97 * PLANE.pf));
    }
}

UNIT_TEST(too_few_runs_are_unconverged_with_an_honest_interval) {
    const uint64_t limits[] = {0, 50, 1500, 5000};
    for (size_t m = 0; m < COUNT_OF(limits); m++) {
        tr_sampling_options options = options_of(1000, 0.01, 3);
        options.max_runs = limits[m];
        const tr_estimate estimates[] = {by_importance(&PLANE, BELOW_ZERO, options),
                                         by_subsets(&PLANE, BELOW_ZERO, options)};
        for (size_t e = 0; e < COUNT_OF(estimates); e++) {
            assert_int_equal(estimates[e].verdict, TR_VERDICT_UNCONVERGED);
            assert_between(PLANE.pf, 0.9 * estimates[e].pf_low, 1.1 * estimates[e].pf_high);
        }
    }
}

static double stairs(const double *x) {
    return ceil(4 - fmax(x[0], 1));
}

UNIT_TEST(subsets_cross_plateaus_and_ties) {
    const problem stepped = {.inputs = 2, .response = stairs};
    tr_sampling_options options = options_of(5000, 0.1, 1);
    options.max_runs = 1000000;
    const tr_estimate estimate = by_subsets(&stepped, BELOW_ZERO, options);
    assert_int_equal(estimate.verdict, TR_VERDICT_OK);
    assert_relative(estimate.pf, tail_beyond(4), 0.3);
}

static double decoy(const double *x) {
    return fmin(1 + x[1] * x[1], 100 * (5.5 - x[0]));
}

UNIT_TEST(a_region_that_the_chains_pass_by_is_not_denied) {
    const problem misleading = {.inputs = 2, .response = decoy};
    const tr_estimate estimate = by_subsets(&misleading, BELOW_ZERO, options_of(1000, 0, 1));
    assert_int_equal(estimate.verdict, TR_VERDICT_UNCONVERGED);
    assert_true(covers(estimate, tail_beyond(5.5)));
    assert_relative(by_choice(&misleading).pf, tail_beyond(5.5), 0.15);
}

UNIT_TEST(impossible_failure_gets_an_upper_bound) {
    const tr_estimate estimates[] = {by_subsets(&IMPOSSIBLE, BELOW_ZERO, options_of(1000, 0, 1)),
                                     by_choice(&IMPOSSIBLE)};
    for (size_t e = 0; e < COUNT_OF(estimates); e++) {
        assert_int_equal(estimates[e].verdict, TR_VERDICT_NO_FAILURES);
        assert_between(estimates[e].pf_high, 1e-30, 1e-12);
    }
}

/* The standardised sum of the inputs, without its sign: two failure regions. */
static tr_status absolute_sum(void *context, size_t count, const double *u, double *y) {
    const size_t inputs = *(const size_t *)context;
    for (size_t k = 0; k < count; k++) {
        double sum = 0;
        for (size_t i = 0; i < inputs; i++) {
            sum += u[i * count + k];
        }
        y[k] = fabs(sum) / sqrt((double)inputs);
    }
    return TR_OK;
}

UNIT_TEST(the_automatic_choice_reaches_1e_8_with_few_inputs_or_many) {
    size_t sizes[] = {3, 100};
    const tr_event events[] = {{0, 2, true}, {0, 5.75, true}};
    for (size_t s = 0; s < COUNT_OF(sizes); s++) {
        const tr_model model = {sizes[s], 1, absolute_sum, &sizes[s], true};
        tr_estimate estimates[2];
        tr_method methods[2];
        assert_ok(tr_reliability_auto(&model, 2, events, 0.05, tr_stream_from_seed(1),
                                      (tr_progress){0}, estimates, methods));
        assert_string_equal(tr_method_name(methods[0]), "mc");
        assert_string_equal(tr_method_name(methods[1]), s == 0 ? "is" : "subset");
        for (size_t e = 0; e < COUNT_OF(events); e++) {
            assert_int_equal(estimates[e].verdict, TR_VERDICT_OK);
            assert_between(estimates[e].cov, 0, 0.05);
            assert_relative(estimates[e].pf, 2 * tail_beyond(events[e].threshold), 0.15);
        }
    }
}

UNIT_TEST(threads_change_no_digit) {
    double results[2][2];
    for (size_t t = 0; t < 2; t++) {
        tr_threads_set(1 + 2 * t);
        results[t][0] = by_importance(&PLANE, BELOW_ZERO, options_of(5000, 0.1, 1)).pf;
        results[t][1] = by_subsets(&PLANE, BELOW_ZERO, options_of(10000, 0, 1)).pf;
    }
    assert_memory_equal(results[0], results[1], sizeof results[0]);
}

static tr_status sample_every_way(void *context) {
    const tr_sampling_options options = options_of(100, 0.5, 1);
    const tr_design_point point = {(double[]){3}, (double[]){1}};
    const tr_event event = {0, 5, true};
    tr_estimate estimate;
    tr_method method = TR_METHOD_MC;
    tr_status status = tr_importance_sampling(context, &event, &point, &options, &estimate);
    if (status == TR_OK) {
        status = tr_subset_simulation(context, &event, &options, &estimate);
    }
    return status == TR_OK ? tr_reliability_auto(context, 1, &event, 0.05, options.stream,
                                                 options.progress, &estimate, &method)
                           : status;
}

UNIT_TEST(failed_allocations_are_reported) {
    size_t inputs = 1;
    sweep_allocations(sample_every_way, &(tr_model){inputs, 1, absolute_sum, &inputs, true});
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(intervals_hold_the_benchmarks),
        cmocka_unit_test(a_failing_origin_and_certain_failure),
        cmocka_unit_test(a_small_batch_does_not_stop_on_luck),
        cmocka_unit_test(intervals_span_the_failed_runs),
        cmocka_unit_test(too_few_runs_are_unconverged_with_an_honest_interval),
        cmocka_unit_test(subsets_cross_plateaus_and_ties),
        cmocka_unit_test(a_region_that_the_chains_pass_by_is_not_denied),
        cmocka_unit_test(impossible_failure_gets_an_upper_bound),
        cmocka_unit_test(the_automatic_choice_reaches_1e_8_with_few_inputs_or_many),
        cmocka_unit_test(threads_change_no_digit),
        cmocka_unit_test(failed_allocations_are_reported),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
