/* What the intervals and statuses are for: models that a smooth surrogate gets wrong. */
#include "driver.h"

/* It is above s + 0.3 sin(2 s) just where the sum s of four inputs over 2 is above s. */
static double rippled(const double *u) {
    const double s = (u[0] + u[1] + u[2] + u[3]) / 2;
    return s + 0.3 * sin(2 * s);
}

/* So few runs leave the surrogate an error of some percent, which is most of each interval. */
UNIT_TEST(intervals_hold_the_truth_and_are_not_idly_wide) {
    enum {
        SEEDS = 12
    };
    size_t held = 0;
    double widths = 0;
    for (uint64_t seed = 1; seed <= SEEDS; seed++) {
        driver *d = start(4, rippled, 2.4 + 0.3 * sin(4.8), seed);
        run_up_to(d, 26);
        const tr_estimate estimate = close_estimate(d, 0);
        held += holds(estimate, tail(2.4));
        widths += log(estimate.pf_high / estimate.pf_low) / SEEDS;
        stop(d);
    }
    assert_in_range(held, SEEDS - 1, SEEDS);
    assert_between(exp(widths), 1, 8);
}

/* The mild mode is exact. The steep one shows only within half a deviation of failing. */
static double with_idle_mode(const double *u) {
    return fmax((u[0] + u[1]) * M_SQRT1_2 - 4.2, 8 * ((u[2] - u[3]) * M_SQRT1_2 - 3.3));
}

static double with_crossed_mode(const double *u) {
    return fmax((u[0] + u[1] + u[2] + u[3]) / 2 - 4.2, 8 * ((u[0] - u[1] + u[2] - u[3]) / 2 - 3.3));
}

UNIT_TEST(a_precision_does_not_stop_short_of_a_hidden_mode) {
    response *models[] = {with_idle_mode, with_crossed_mode};
    for (size_t m = 0; m < COUNT_OF(models); m++) {
        driver *d = start(4, models[m], 0, 1);
        assert_ok(tr_learner_set_precision(d->learner, 0.02));
        run_up_to(d, 90);
        assert_answer(close_estimate(d, 0), tail(4.2) + tail(3.3));
        stop(d);
    }
}

static double plane(const double *u) {
    return (u[0] + u[1] + u[2] + u[3]) / 2;
}

UNIT_TEST(an_exact_fit_is_not_ok_before_idle_inputs_were_tried) {
    driver *d = start(6, plane, 3, 1);
    double u[6 * 30];
    tr_random_normal(tr_stream_from_seed(1), 6, 0, 30, u);
    for (size_t k = 0; k < 30; k++) {
        run_at(d, u + k, 30);
    }
    run_at(d, (const double[]){1.5, 1.5, 1.5, 1.5, 0, 0}, 1);
    assert_ok(tr_learner_sample_closely(d->learner));
    assert_int_equal(tr_learner_cause(d->learner, 0), TR_CAUSE_UNEXPLORED);
    run_up_to(d, 39);
    assert_answer(close_estimate(d, 0), tail(3));
    stop(d);
}

/* The solver gives up long before the response reaches its threshold. */
static double diverges(const double *u) {
    return (u[0] - u[1]) * M_SQRT1_2 > 3 ? (double)NAN : (u[0] + u[1]) * M_SQRT1_2;
}

UNIT_TEST(where_the_solver_gives_up_is_unknown_until_it_is_called_a_collapse) {
    driver *d = start(3, diverges, 4, 1);
    run_up_to(d, 40);
    const tr_estimate unknown = close_estimate(d, 0);
    assert_int_equal(tr_learner_cause(d->learner, 0), TR_CAUSE_NO_RESULTS);
    assert_true(holds(unknown, tail(4)) && holds(unknown, tail(3)));

    driver *told = start(3, diverges, 4, 1);
    told->collapses = true;
    for (size_t run = 0; run < d->runs; run++) {
        run_at(told, d->points[run], 1);
    }
    run_up_to(told, 80);
    assert_answer(close_estimate(told, 0), tail(3) + tail(4));
    for (size_t run = 0; run < told->runs; run++) {
        for (size_t other = 0; other < run; other++) {
            assert_memory_not_equal(told->points[run], told->points[other], sizeof told->points[0]);
        }
    }
    stop(told);
    stop(d);
}

/* Uniform noise of deviation 0.5 on a plane. */
static double noisy(const double *u) {
    return (u[0] + u[1]) * M_SQRT1_2 + sqrt(3) * (scramble(u) - 0.5);
}

UNIT_TEST(the_noise_of_a_random_model_adds_to_its_probability) {
    double truth = 0;
    for (int k = 0; k < 100; k++) {
        truth += tail(3 - sqrt(3) * ((k + 0.5) / 100 - 0.5)) / 100;
    }
    driver *d = start(2, noisy, 3, 1);
    run_up_to(d, 150);
    const tr_estimate estimate = close_estimate(d, 0);
    assert_true(holds(estimate, truth) && estimate.pf_low > tail(3));
    stop(d);
}

static double plane_of_two(const double *u) {
    return (u[0] + u[1]) * M_SQRT1_2;
}

UNIT_TEST(one_run_that_speaks_against_an_exact_surrogate_ends_its_ok) {
    driver *d = start(2, plane_of_two, 4, 1);
    run_up_to(d, 20);
    assert_int_equal(tr_learner_cause(d->learner, 0), TR_CAUSE_NONE);
    assert_ok(tr_learner_add_run(d->learner, d->points[0], (const double[]){4.5}, TR_RUN_RESULT));
    assert_ok(tr_learner_update(d->learner));
    assert_int_not_equal(close_estimate(d, 0).verdict, TR_VERDICT_OK);
    stop(d);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(intervals_hold_the_truth_and_are_not_idly_wide),
        cmocka_unit_test(a_precision_does_not_stop_short_of_a_hidden_mode),
        cmocka_unit_test(an_exact_fit_is_not_ok_before_idle_inputs_were_tried),
        cmocka_unit_test(where_the_solver_gives_up_is_unknown_until_it_is_called_a_collapse),
        cmocka_unit_test(the_noise_of_a_random_model_adds_to_its_probability),
        cmocka_unit_test(one_run_that_speaks_against_an_exact_surrogate_ends_its_ok),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
