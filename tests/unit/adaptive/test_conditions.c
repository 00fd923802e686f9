/* The conditions for ok one by one, and the sorting of runs without a result, on made-up states. */
#include "adaptive/no_results.h"
#include "adaptive/verdict.h"
#include "unit.h"

static const tr_emulator EMULATOR = {.runs = {.inputs = 2, .count = 100, .results = 100}};

/* A probability of 1e-3, whose interval reaches this factor to each side. */
static tr_event_state sound(double factor) {
    return (tr_event_state){.quantity = {.emulator = &EMULATOR},
                            .approached = true,
                            .crossings = 20,
                            .evidence = {.samples = 10,
                                         .middle = 1e-2,
                                         .middle_squares = 1e-5,
                                         .low = 1e-2 / factor,
                                         .high = 1e-2 * factor,
                                         .predicted = 1e-2}};
}

static void assert_cause(const tr_event_state *event, size_t tests, tr_cause expected) {
    tr_cause cause = TR_CAUSE_NONE;
    const tr_estimate estimate = tr_verdict_estimate(event, tests, &cause);
    assert_int_equal(cause, expected);
    assert_int_equal(estimate.verdict,
                     expected == TR_CAUSE_NONE ? TR_VERDICT_OK : TR_VERDICT_UNCONVERGED);
}

UNIT_TEST(each_condition_alone_withholds_ok) {
    tr_event_state event = sound(1.5);
    assert_cause(&event, 10, TR_CAUSE_NONE);
    assert_cause(&event, 9, TR_CAUSE_FEW_RUNS);
    event.approached = false;
    assert_cause(&event, 10, TR_CAUSE_NOT_REACHED);
    event = sound(1.5);
    event.contradicted = true;
    assert_cause(&event, 10, TR_CAUSE_CONTRADICTED);
    event = sound(1.5);
    event.has_jump = true;
    assert_cause(&event, 10, TR_CAUSE_JUMP);
    event = sound(1.5);
    event.unexplored = 0.08;
    assert_cause(&event, 10, TR_CAUSE_UNEXPLORED);
    event.unexplored = 0.04;
    assert_cause(&event, 10, TR_CAUSE_NONE);
    event.traits.bounded = true;
    assert_cause(&event, 10, TR_CAUSE_UNEXPLORED);
    event = sound(1.5);
    event.erratic = true;
    assert_cause(&event, 10, TR_CAUSE_ERRATIC);
    event = sound(1.5);
    event.lone_failure = true;
    assert_cause(&event, 10, TR_CAUSE_NEW_REGION);
    event = sound(1.5);
    event.evidence.unknown = 0.2e-2;
    assert_cause(&event, 10, TR_CAUSE_NO_RESULTS);
}

UNIT_TEST(an_exact_surrogate_needs_fewer_checks_but_not_none) {
    tr_event_state event = sound(1.001);
    event.unexplored = 0.08;
    assert_cause(&event, 3, TR_CAUSE_NONE);
    assert_cause(&event, 2, TR_CAUSE_FEW_RUNS);
    event.idle_inputs = 2;
    assert_cause(&event, 3, TR_CAUSE_UNEXPLORED);
    event.idle_inputs = 0;
    event.unexplored = 0.15;
    assert_cause(&event, 3, TR_CAUSE_UNEXPLORED);
}

UNIT_TEST(a_flag_a_rough_surface_or_noise_is_not_believed_from_few_runs) {
    tr_event_state event = sound(1.1);
    event.traits.discrete = true;
    assert_cause(&event, 10, TR_CAUSE_NONE);
    event.crossings = 5;
    assert_cause(&event, 10, TR_CAUSE_JUMP);
    event = sound(1.1);
    event.traits.misfit = 1;
    assert_cause(&event, 10, TR_CAUSE_NONE);
    event.quantity.emulator = &(tr_emulator){.runs = {.inputs = 6, .count = 40, .results = 40}};
    assert_cause(&event, 10, TR_CAUSE_WIDE);
    event.reach = 1;
    event.traits.noise = 0.1;
    assert_cause(&event, 10, TR_CAUSE_NOISE);
    event.traits.noise = 0.03;
    assert_cause(&event, 10, TR_CAUSE_NONE);
}

UNIT_TEST(only_a_good_surrogate_that_has_looked_around_says_no_failures) {
    tr_event_state event = {.quantity = {.emulator = &EMULATOR}, .evidence = {.samples = 10}};
    tr_cause cause = TR_CAUSE_NONE;
    assert_int_equal(tr_verdict_estimate(&event, 10, &cause).verdict, TR_VERDICT_NO_FAILURES);
    event.evidence.high = 1e-4;
    assert_cause(&event, 10, TR_CAUSE_NOT_REACHED);
    event.evidence.high = 0;
    event.traits.misfit = 1;
    assert_cause(&event, 10, TR_CAUSE_NOT_REACHED);
    event.traits.misfit = 0;
    event.unexplored = 0.3;
    assert_cause(&event, 10, TR_CAUSE_NOT_REACHED);
}

/* At 1e-3, 5% of beta is a factor of 1.67. */
UNIT_TEST(a_wide_interval_names_what_widens_it) {
    tr_event_state event = sound(1.8);
    assert_cause(&event, 10, TR_CAUSE_WIDE);
    event.traits.misfit = 0.4;
    assert_cause(&event, 10, TR_CAUSE_MANY_MODES);
    event.traits.noise = 0.1;
    assert_cause(&event, 10, TR_CAUSE_NOISE);
    event.traits.rounded = true;
    assert_cause(&event, 10, TR_CAUSE_ROUNDED);
    event.traits.discrete = true;
    assert_cause(&event, 10, TR_CAUSE_JUMP);
    event.evidence.unknown = 0.8e-2;
    assert_cause(&event, 10, TR_CAUSE_NO_RESULTS);
}

UNIT_TEST(the_error_of_sampling_widens_the_interval) {
    tr_event_state event = sound(1);
    tr_cause cause = TR_CAUSE_NONE;
    event.evidence.middle_squares = 1.09e-5; /* the mean of ten has a CoV of 0.1 */
    const tr_estimate estimate = tr_verdict_estimate(&event, 10, &cause);
    assert_between(estimate.pf_high / estimate.pf, exp(0.226), exp(0.4));
    assert_between(estimate.pf / estimate.pf_low, exp(0.226), exp(0.4));
}

static void add(tr_runs *runs, const double *u, tr_run_outcome outcome, tr_retries *retries) {
    assert_ok(tr_runs_add(runs, u, (const double[]){0}, outcome));
    tr_no_results_classify(runs, retries);
}

static void retry(tr_runs *runs, tr_run_outcome outcome, tr_retries *retries) {
    double u[2];
    assert_int_not_equal(retries->count, 0);
    tr_no_results_retry(runs, retries->runs[0], u);
    add(runs, u, outcome, retries);
}

UNIT_TEST(retries_without_a_result_mark_a_region) {
    tr_runs runs;
    tr_retries retries;
    assert_ok(tr_runs_create(2, 1, NULL, &runs));
    add(&runs, (const double[]){3, 1}, TR_RUN_NO_RESULT, &retries);
    retry(&runs, TR_RUN_NO_RESULT, &retries);
    retry(&runs, TR_RUN_NO_RESULT, &retries);
    /* A result just inside the edge excuses nothing, and further runs there are not retried. */
    add(&runs, (const double[]){2.95, 1}, TR_RUN_RESULT, &retries);
    add(&runs, (const double[]){4, -1}, TR_RUN_NO_RESULT, &retries);
    assert_int_equal(retries.count, 0);
    assert_false(runs.each[0].by_chance || runs.each[4].by_chance);
    tr_runs_clear(&runs);
}

UNIT_TEST(retries_with_a_result_show_chance) {
    tr_runs runs;
    tr_retries retries;
    assert_ok(tr_runs_create(2, 1, NULL, &runs));
    for (int place = 1; place <= 2; place++) {
        add(&runs, (const double[]){place, 0}, TR_RUN_NO_RESULT, &retries);
        assert_false(runs.each[runs.count - 1].by_chance);
        retry(&runs, TR_RUN_RESULT, &retries);
        assert_true(runs.each[runs.count - 2].by_chance);
    }
    /* The next is presumed to be chance too, until its retries say otherwise. */
    add(&runs, (const double[]){0, 3}, TR_RUN_NO_RESULT, &retries);
    assert_true(runs.each[4].by_chance);
    retry(&runs, TR_RUN_NO_RESULT, &retries);
    retry(&runs, TR_RUN_NO_RESULT, &retries);
    assert_false(runs.each[4].by_chance);
    tr_runs_clear(&runs);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_condition_alone_withholds_ok),
        cmocka_unit_test(an_exact_surrogate_needs_fewer_checks_but_not_none),
        cmocka_unit_test(a_flag_a_rough_surface_or_noise_is_not_believed_from_few_runs),
        cmocka_unit_test(only_a_good_surrogate_that_has_looked_around_says_no_failures),
        cmocka_unit_test(a_wide_interval_names_what_widens_it),
        cmocka_unit_test(the_error_of_sampling_widens_the_interval),
        cmocka_unit_test(retries_without_a_result_mark_a_region),
        cmocka_unit_test(retries_with_a_result_show_chance),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
