#include "unit.h"

#include "support/allocation_sweep.h"

#include <gsl/gsl_cdf.h>
#include <omp.h>
#include <string.h>
#include <tailrank/machine.h>
#include <tailrank/monte_carlo.h>

static const tr_stream STREAM = {3};
static const tr_progress QUIET = {0};

static tr_status copy_inputs(void *context, size_t count, const double *u, double *y) {
    memcpy(y, u, *(const size_t *)context * count * sizeof *u);
    return TR_OK;
}

static tr_model identity(size_t *dimension) {
    return (tr_model){*dimension, *dimension, copy_inputs, dimension, true};
}

static tr_estimate estimate_one(const tr_model *model, tr_event event, uint64_t samples) {
    tr_estimate estimate;
    assert_ok(tr_monte_carlo(model, 1, &event, STREAM, samples, QUIET, &estimate));
    return estimate;
}

static tr_status largest_magnitude(void *context, size_t count, const double *u, double *y) {
    const size_t inputs = *(const size_t *)context;
    memset(y, 0, count * sizeof *y);
    for (size_t i = 0; i < inputs; i++) {
#pragma omp simd
        for (size_t k = 0; k < count; k++) {
            const double magnitude = fabs(u[i * count + k]);
            y[k] = y[k] > magnitude ? y[k] : magnitude;
        }
    }
    return TR_OK;
}

/* 1e9 numbers, of which 38 should lie beyond 5.5; a tenth of them at the sanitisers' pace. */
UNIT_TEST(normal_numbers_reach_the_tails_as_often_as_they_should) {
    size_t inputs = 20;
#if defined(__SANITIZE_ADDRESS__)
    const uint64_t samples = 5000000;
#else
    const uint64_t samples = 50000000;
#endif
    const tr_model model = {inputs, 1, largest_magnitude, &inputs, true};
    const tr_event events[] = {{0, 3, true}, {0, 4, true}, {0, 5, true}, {0, 5.5, true}};
    tr_estimate estimates[COUNT_OF(events)];
    assert_ok(tr_monte_carlo(&model, COUNT_OF(events), events, STREAM, samples, QUIET, estimates));
    for (size_t e = 0; e < COUNT_OF(events); e++) {
        const double pf = 1 - pow(1 - 2 * gsl_cdf_ugaussian_Q(events[e].threshold), (double)inputs);
        assert_relative(estimates[e].pf, pf, 3.5 / sqrt(pf * (double)samples));
    }
}

UNIT_TEST(one_pass_estimates_every_event) {
    size_t dimension = 3;
    const tr_model model = identity(&dimension);
    const tr_event events[] = {{0, 2, true}, {1, -3, false}, {2, 1, false}};
    const double betas[] = {2, 3, -1};
    tr_estimate estimates[COUNT_OF(events)];
    assert_ok(tr_monte_carlo(&model, COUNT_OF(events), events, STREAM, 1000003, QUIET, estimates));
    for (size_t e = 0; e < COUNT_OF(events); e++) {
        const double pf = gsl_cdf_ugaussian_Q(betas[e]);
        assert_relative(estimates[e].cov, sqrt((1 - pf) / (pf * 1000003)), 0.05);
        assert_relative(estimates[e].pf, pf, 4 * estimates[e].cov);
        assert_near(estimates[e].beta, betas[e], 0.03);
        assert_between(estimates[e].pf, estimates[e].pf_low, estimates[e].pf_high);
        assert_int_equal(estimates[e].runs, 1000003);
        assert_string_equal(tr_verdict_name(estimates[e].verdict), "ok");
    }
}

UNIT_TEST(threads_kernels_and_block_sizes_leave_no_trace) {
    size_t dimension = 2;
    tr_model model = identity(&dimension);
    const tr_event event = {1, 0.3, true};
    const double expected = estimate_one(&model, event, 1100001).pf;
    tr_threads_set(1);
    for (tr_isa isa = TR_ISA_PORTABLE; isa <= TR_ISA_AVX512; isa++) {
        tr_isa_limit(isa);
        assert_near(estimate_one(&model, event, 1100001).pf, expected, 0);
    }
    tr_threads_set(0);
    model.concurrent = false;
    assert_near(estimate_one(&model, event, 1100001).pf, expected, 0);
}

static tr_status note_largest_block(void *context, size_t count, const double *u, double *y) {
    size_t *largest = context;
    assert_false(omp_in_parallel());
    *largest = count > *largest ? count : *largest;
    memcpy(y, u, count * sizeof *u);
    return TR_OK;
}

UNIT_TEST(a_simulator_gets_large_but_bounded_blocks) {
    size_t largest = 0;
    const tr_model model = {2000, 1, note_largest_block, &largest, false};
    estimate_one(&model, (tr_event){0}, 10000);
    assert_between((double)largest, 1000, 5000);
}

static tr_status uniform_gap(void *context, size_t count, const double *u, double *y) {
    (void)context;
    for (size_t k = 0; k < count; k++) {
        y[k] = 2 + gsl_cdf_ugaussian_P(u[k]) - gsl_cdf_ugaussian_P(u[count + k]);
    }
    return TR_OK;
}

UNIT_TEST(impossible_failure_gives_an_upper_bound) {
    const tr_model model = {2, 1, uniform_gap, NULL, true};
    const tr_estimate estimate = estimate_one(&model, (tr_event){0}, 10000);
    assert_string_equal(tr_verdict_name(estimate.verdict), "no_failures");
    assert_true(estimate.pf == 0 && estimate.pf_low == 0);
    assert_relative(estimate.pf_high, 1 - pow(0.025, 1e-4), 1e-9);
    assert_true(isnan(estimate.beta) && isnan(estimate.cov));
}

UNIT_TEST(certain_failure_gives_one) {
    size_t dimension = 1;
    const tr_model model = identity(&dimension);
    const tr_estimate estimate = estimate_one(&model, (tr_event){0, 5000, false}, 10000);
    assert_int_equal(estimate.verdict, TR_VERDICT_OK);
    assert_true(estimate.pf == 1 && estimate.pf_high == 1 && estimate.cov == 0);
    assert_relative(estimate.pf_low, pow(0.025, 1e-4), 1e-12);
}

UNIT_TEST(each_kernel_counts_ties_infinities_and_failed_runs) {
    enum {
        COUNT = 37 * 5
    };
    const double kinds[] = {1, 2, (double)NAN, HUGE_VAL, -HUGE_VAL};
    double y[2 * COUNT] = {0};
    for (size_t k = 0; k < COUNT; k++) {
        y[COUNT + k] = kinds[k % COUNT_OF(kinds)];
    }
    for (tr_isa isa = TR_ISA_PORTABLE; isa <= TR_ISA_AVX512; isa++) {
        tr_isa_limit(isa);
        tr_tally above = {0};
        tr_tally below = {0};
        tr_tally_add(&above, &(tr_event){1, 2, true}, COUNT, y);
        tr_tally_add(&below, &(tr_event){1, 2, false}, COUNT, y);
        assert_true(above.samples == COUNT && above.failures == 74 && above.failed_runs == 37);
        assert_true(below.samples == COUNT && below.failures == 111 && below.failed_runs == 37);
    }
}

UNIT_TEST(intervals_leave_out_a_binomial_tail_on_each_side) {
    const unsigned cases[][2] = {{1, 2},   {1, 1000000}, {7, 50},
                                 {49, 50}, {300, 1000},  {90, 100000}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const unsigned k = cases[i][0];
        const unsigned n = cases[i][1];
        const tr_estimate estimate = tr_tally_estimate(&(tr_tally){n, k, 0});
        assert_relative(gsl_cdf_binomial_Q(k - 1, estimate.pf_low, n), 0.025, 1e-7);
        assert_relative(gsl_cdf_binomial_P(k, estimate.pf_high, n), 0.025, 1e-7);
        assert_int_equal(estimate.verdict, k < 10 ? TR_VERDICT_FEW_FAILURES : TR_VERDICT_OK);
    }
}

UNIT_TEST(huge_samples_reach_the_poisson_and_normal_limits) {
    const tr_estimate rare = tr_tally_estimate(&(tr_tally){1000000000000, 12, 0});
    assert_relative(rare.pf_low, gsl_cdf_chisq_Pinv(0.025, 24) / 2e12, 1e-6);
    assert_relative(rare.pf_high, gsl_cdf_chisq_Pinv(0.975, 26) / 2e12, 1e-6);
    const tr_estimate common = tr_tally_estimate(&(tr_tally){10000000000, 5000000000, 0});
    assert_relative(common.pf_high - 0.5, gsl_cdf_ugaussian_Pinv(0.975) * 0.5e-5, 1e-4);
    assert_relative(0.5 - common.pf_low, gsl_cdf_ugaussian_Pinv(0.975) * 0.5e-5, 1e-4);
}

UNIT_TEST(the_interval_spans_both_ways_of_counting_failed_runs) {
    const tr_estimate estimate = tr_tally_estimate(&(tr_tally){1000, 20, 200});
    assert_near(estimate.pf, 20.0 / 800, 0);
    assert_near(estimate.pf_low, tr_tally_estimate(&(tr_tally){1000, 20, 0}).pf_low, 0);
    assert_near(estimate.pf_high, tr_tally_estimate(&(tr_tally){1000, 220, 0}).pf_high, 0);
    assert_int_equal(estimate.failed_runs, 200);

    const tr_estimate unknown = tr_tally_estimate(&(tr_tally){50, 0, 50});
    assert_true(isnan(unknown.pf) && unknown.pf_low == 0 && unknown.pf_high == 1);
    assert_int_equal(unknown.verdict, TR_VERDICT_UNCONVERGED);
}

static bool stop_at_third_report(void *context, double done, double total) {
    int *reports = context;
    assert_false(omp_in_parallel());
    assert_between(done, 1, total);
    return ++*reports < 3;
}

UNIT_TEST(progress_can_stop_an_endless_sample) {
    size_t dimension = 1;
    const tr_model model = identity(&dimension);
    int reports = 0;
    tr_estimate estimate;
    assert_int_equal(tr_monte_carlo(&model, 1, &(tr_event){0}, STREAM, UINT64_MAX,
                                    (tr_progress){stop_at_third_report, &reports}, &estimate),
                     TR_STOPPED);
    assert_int_equal(reports, 3);
}

static tr_status break_down(void *context, size_t count, const double *u, double *y) {
    copy_inputs(context, count, u, y);
    return TR_NUMERICAL;
}

UNIT_TEST(bad_arguments_and_a_broken_model_end_the_method) {
    size_t dimension = 1;
    const tr_model model = {1, 1, break_down, &dimension, true};
    const tr_event events[] = {{0, 0, true}, {1, 0, true}, {0, (double)NAN, true}};
    tr_estimate estimate;
    assert_int_equal(tr_monte_carlo(&model, 1, events, STREAM, 0, QUIET, &estimate), TR_INVALID);
    for (size_t e = 0; e < COUNT_OF(events); e++) {
        assert_int_equal(tr_monte_carlo(&model, 1, &events[e], STREAM, 9999, QUIET, &estimate),
                         e == 0 ? TR_NUMERICAL : TR_INVALID);
    }
}

static tr_status sample_briefly(void *context) {
    tr_estimate estimate;
    return tr_monte_carlo(context, 1, &(tr_event){0}, STREAM, 100, QUIET, &estimate);
}

UNIT_TEST(failed_allocations_are_reported) {
    size_t dimension = 2;
    tr_model model = identity(&dimension);
    sweep_allocations(sample_briefly, &model);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(normal_numbers_reach_the_tails_as_often_as_they_should),
        cmocka_unit_test(one_pass_estimates_every_event),
        cmocka_unit_test(threads_kernels_and_block_sizes_leave_no_trace),
        cmocka_unit_test(a_simulator_gets_large_but_bounded_blocks),
        cmocka_unit_test(impossible_failure_gives_an_upper_bound),
        cmocka_unit_test(certain_failure_gives_one),
        cmocka_unit_test(each_kernel_counts_ties_infinities_and_failed_runs),
        cmocka_unit_test(intervals_leave_out_a_binomial_tail_on_each_side),
        cmocka_unit_test(huge_samples_reach_the_poisson_and_normal_limits),
        cmocka_unit_test(the_interval_spans_both_ways_of_counting_failed_runs),
        cmocka_unit_test(progress_can_stop_an_endless_sample),
        cmocka_unit_test(bad_arguments_and_a_broken_model_end_the_method),
        cmocka_unit_test(failed_allocations_are_reported),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
