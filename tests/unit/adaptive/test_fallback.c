/* Sampling the model itself. It is started by hand, long before a learner would give up fitting. */
#include "adaptive/learner.h"
#include "driver.h"

static double rippled(const double *u) {
    const double s = (u[0] + u[1] + u[2] + u[3]) / 2;
    return s + 0.4 * sin(2 * s);
}

static double largest_of_sixteen(const double *u) {
    double largest = 0;
    for (size_t i = 0; i < MOST_INPUTS; i++) {
        largest = fmax(largest, fabs(u[i]));
    }
    return largest;
}

static void choose_method(const driver *d, size_t runs) {
    assert_ok(tr_model_sampling_plan(&d->learner->sampling, &d->learner->events, 0, runs,
                                     d->learner->stream));
}

/* Leaves the surrogates as they are, which keeps the test quick and the surrogate poor. */
static void sample_the_model(driver *d) {
    tr_learner *learner = d->learner;
    tr_model_sampling *sampling = &learner->sampling;
    const size_t total = d->runs + sampling->room;
    assert_ok(tr_model_sampling_start(sampling, &learner->events));
    while (d->runs < total && tr_model_sampling_is_waiting(sampling)) {
        double point[MOST_INPUTS];
        tr_batch batch = {.runs = &learner->emulator.runs, .points = point};
        for (; tr_model_sampling_propose(sampling, &batch); batch.count = 0) {
            run_at(d, point, 1);
        }
        assert_ok(tr_model_sampling_advance(sampling, &learner->events));
        assert_ok(tr_model_sampling_renew(sampling, &learner->events));
    }
}

static void assert_sampled(const driver *d, size_t event, double truth, double error) {
    const tr_estimate estimate = d->learner->sampling.estimates[event];
    assert_between(truth, estimate.pf_low, estimate.pf_high);
    assert_relative(estimate.beta, tr_reliability_index(truth), error);
}

/* Plain sampling would have a CoV of 1.7 and 0.33 from these runs. */
UNIT_TEST(a_rough_surrogate_guides_importance_sampling_for_all_thresholds) {
    enum {
        SEEDS = 6
    };
    const double indices[] = {3.5, 2.5};
    size_t held = 0;
    size_t narrow = 0;
    for (uint64_t seed = 1; seed <= SEEDS; seed++) {
        driver *d = start(4, rippled, 3.5 + 0.4 * sin(7), seed);
        assert_ok(tr_learner_add_event(d->learner, 0, (tr_event){0, 2.5 + 0.4 * sin(5), true}));
        run_up_to(d, 24);
        choose_method(d, 1500);
        d->learner->sampling.method = TR_BY_IMPORTANCE;
        sample_the_model(d);
        for (size_t e = 0; e < 2; e++) {
            const tr_estimate estimate = d->learner->sampling.estimates[e];
            held += holds(estimate, tail(indices[e]));
            narrow += estimate.pf > 0 && estimate.cov < 0.25;
        }
        stop(d);
    }
    assert_in_range(held, 2 * SEEDS - 1, 2 * SEEDS);
    assert_in_range(narrow, SEEDS + 2, 2 * SEEDS);
}

UNIT_TEST(subsets_need_no_surrogate_and_pass_nearer_thresholds_on_the_way) {
    driver *d = start(MOST_INPUTS, largest_of_sixteen, 4.2, 1);
    assert_ok(tr_learner_add_event(d->learner, 0, (tr_event){0, 3.4, true}));
    run_up_to(d, 19);
    choose_method(d, 2300);
    d->learner->sampling.method = TR_BY_SUBSETS;
    d->learner->sampling.level_size = 600;
    sample_the_model(d);
    assert_true(d->learner->sampling.finished && tr_learner_samples_model(d->learner, 1));
    assert_sampled(d, 0, 1 - pow(1 - 2 * tail(4.2), MOST_INPUTS), 0.1);
    assert_sampled(d, 1, 1 - pow(1 - 2 * tail(3.4), MOST_INPUTS), 0.1);
    stop(d);
}

UNIT_TEST(points_that_are_never_run_do_not_hold_the_learner_up) {
    driver *d = start(4, rippled, 3, 1);
    run_up_to(d, 16);
    tr_model_sampling *sampling = &d->learner->sampling;
    choose_method(d, 500);
    assert_ok(tr_model_sampling_start(sampling, &d->learner->events));
    double first[4];
    double u[4];
    assert_ok(tr_learner_propose(d->learner, 0, NULL, 1, first));
    size_t repeats = 0;
    for (size_t k = 0; k < 20; k++) {
        assert_ok(tr_learner_propose(d->learner, 0, NULL, 1, u));
        repeats += u[0] == first[0];
    }
    assert_true(repeats > 0 && !tr_model_sampling_is_waiting(sampling));
    stop(d);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_rough_surrogate_guides_importance_sampling_for_all_thresholds),
        cmocka_unit_test(subsets_need_no_surrogate_and_pass_nearer_thresholds_on_the_way),
        cmocka_unit_test(points_that_are_never_run_do_not_hold_the_learner_up),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
