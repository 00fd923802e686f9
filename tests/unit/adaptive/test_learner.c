/* The learner's handle: runs from elsewhere, pending points, cases, and what it gives back. */
#include "driver.h"
#include "support/allocation_sweep.h"

#include <tailrank/machine.h>

static double plane(const double *u) {
    return 0.6 * u[0] + 0.8 * u[1];
}

/* Above t + t^3 / 30 just where the plane is above t. */
static double bent(const double *u) {
    return plane(u) + pow(plane(u), 3) / 30;
}

static double distance(const double *a, const double *b, size_t stride) {
    return hypot(a[0] - b[0], a[stride] - b[stride]);
}

UNIT_TEST(stored_runs_alone_prove_an_edited_event) {
    driver *first = start(3, bent, 3.9, 1);
    run_up_to(first, 30);
    driver *edited = start(3, bent, 2.7 + pow(2.7, 3) / 30, 2);
    assert_ok(tr_learner_set_precision(edited->learner, 0.02));
    for (size_t run = 0; run < first->runs; run++) {
        run_at(edited, first->points[run], 1);
    }
    assert_ok(tr_learner_update(edited->learner));
    assert_true(tr_learner_is_precise(edited->learner));
    assert_answer(close_estimate(edited, 0), tail(2.7));

    double predicted = 0;
    tr_learner_prediction(edited->learner, 0, &predicted);
    assert_true(isnan(predicted));
    tr_learner_prediction(edited->learner, 29, &predicted);
    assert_near(predicted, bent(first->points[29]), 0.5);
    stop(edited);
    stop(first);
}

UNIT_TEST(of_many_stored_runs_only_the_latest_are_predicted_first) {
    enum {
        RUNS = 300
    };
    driver *d = start(2, plane, 3, 1);
    double u[2 * RUNS];
    tr_random_normal(tr_stream_from_seed(3), 2, 0, RUNS, u);
    for (size_t k = 0; k < RUNS; k++) {
        run_at(d, u + k, RUNS);
    }
    assert_ok(tr_learner_update(d->learner));
    size_t predicted = 0;
    double y = NAN;
    for (size_t run = RUNS / 2; run < RUNS; run++) {
        tr_learner_prediction(d->learner, run, &y);
        predicted += isnan(y) ? 0 : 1;
    }
    assert_in_range(predicted, 20, RUNS / 4);
    assert_near(y, plane(d->points[RUNS - 1]), 1e-3);
    stop(d);
}

UNIT_TEST(a_sample_from_the_bulk_proves_nothing_of_the_tail) {
    driver *d = start(2, plane, 4.5, 1);
    double u[2 * 60];
    tr_random_normal(tr_stream_from_seed(3), 2, 0, 60, u);
    for (size_t k = 0; k < 60; k++) {
        run_at(d, u + k, 60);
    }
    assert_ok(tr_learner_update(d->learner));
    assert_int_equal(tr_learner_cause(d->learner, 0), TR_CAUSE_NOT_REACHED);
    run_up_to(d, 68);
    assert_answer(close_estimate(d, 0), tail(4.5));
    stop(d);
}

static double wavy(const double *u) {
    return u[0] + 0.5 * sin(1.5 * u[1]);
}

UNIT_TEST(new_points_keep_away_from_pending_ones) {
    driver *d = start(2, wavy, 3, 1);
    run_up_to(d, 12);
    enum {
        SLOTS = 6
    };
    double points[SLOTS][2];
    for (size_t slot = 0; slot < SLOTS; slot++) {
        double pending[2 * SLOTS];
        for (size_t k = 0; k < slot; k++) {
            pending[k] = points[k][0];
            pending[slot + k] = points[k][1];
        }
        assert_ok(tr_learner_propose(d->learner, slot, pending, 1, points[slot]));
        for (size_t k = 0; k < slot; k++) {
            assert_between(distance(points[k], points[slot], 1), 0.3, INFINITY);
        }
    }
    stop(d);
}

UNIT_TEST(close_sampling_does_not_move_the_next_points) {
    driver *plain = start(2, wavy, 2, 1);
    driver *sampled = start(2, wavy, 2, 1);
    run_up_to(plain, 14);
    run_up_to(sampled, 11);
    close_estimate(sampled, 0);
    run_up_to(sampled, 14);
    assert_memory_equal(plain->points, sampled->points, 14 * sizeof plain->points[0]);
    stop(sampled);
    stop(plain);
}

/* The second input has the mean that the context points to, and a deviation of a half. */
static tr_status shift(void *context, size_t count, const double *u, double *model_u) {
    for (size_t k = 0; k < count; k++) {
        model_u[k] = u[k];
        model_u[count + k] = *(const double *)context + u[count + k] / 2;
    }
    return TR_OK;
}

static void add_shifted_case(const driver *d, size_t index, double *mean) {
    assert_ok(tr_learner_add_case(d->learner, 2, shift, mean, NULL));
    assert_ok(tr_learner_add_event(d->learner, index, (tr_event){0, 2 + 8.0 / 30, true}));
}

UNIT_TEST(cases_share_the_runs_and_can_be_replaced) {
    double means[] = {-1, 0, 1, 0.5};
    const double spread = hypot(0.6, 0.4);
    driver *d = start_bare(2, bent, 1);
    for (size_t c = 0; c < 3; c++) {
        add_shifted_case(d, c, &means[c]);
    }
    run_up_to(d, 30);
    for (size_t c = 0; c < 3; c++) {
        assert_answer(close_estimate(d, c), tail((2 - 0.8 * means[c]) / spread));
    }
    tr_learner_remove_cases(d->learner);
    add_shifted_case(d, 0, &means[3]);
    assert_false(tr_learner_is_ready(d->learner));

    double margins[2];
    assert_ok(
        tr_learner_margins(d->learner, 0, 2, (const double[]){2.6, 2.75, 0, 0}, margins, NULL));
    assert_true(margins[0] > 0 && margins[1] < 0);
    assert_ok(tr_learner_update(d->learner));
    assert_answer(close_estimate(d, 0), tail(1.6 / spread));
    stop(d);
}

UNIT_TEST(the_failures_have_the_mean_of_a_normal_tail) {
    enum {
        MOST = 4000
    };
    static double u[2 * MOST];
    static double weights[MOST];
    for (int threshold = -1; threshold <= 3; threshold += 4) {
        driver *d = start(2, plane, threshold, 1);
        run_up_to(d, 10);
        size_t count = 0;
        assert_ok(tr_learner_sample_failures(d->learner, 0, MOST, u, weights, &count));
        double total = 0;
        double mean = 0;
        for (size_t k = 0; k < count; k++) {
            const double value = plane((const double[]){u[k], u[count + k]});
            assert_between(value, threshold - 0.01, INFINITY);
            total += weights[k];
            mean += weights[k] * value;
        }
        assert_near(total, 1, 1e-12);
        assert_near(mean, exp(-threshold * threshold / 2.0) / sqrt(2 * M_PI) / tail(threshold),
                    0.03);
        stop(d);
    }
}

enum {
    LINKS = 6
};

UNIT_TEST(a_series_gives_the_probability_at_each_element_and_up_to_it) {
    tr_learner *learner = NULL;
    assert_ok(tr_learner_create(LINKS, 1, NULL, tr_stream_from_seed(1), &learner));
    assert_ok(tr_learner_add_case(learner, LINKS, NULL, NULL, NULL));
    assert_ok(tr_learner_add_event(learner, 0, (tr_event){0, 3.2, true}));
    for (size_t run = 0; run < 24; run++) {
        double u[LINKS];
        double elements[LINKS];
        double largest = -INFINITY;
        assert_ok(tr_learner_propose(learner, 0, NULL, 1, u));
        for (size_t j = 0; j < LINKS; j++) {
            elements[j] = u[j] + 0.1 * (double)j;
            largest = fmax(largest, elements[j]);
        }
        assert_ok(tr_learner_add_run(learner, u, &largest, TR_RUN_RESULT));
        assert_ok(tr_learner_add_series(learner, 0, TR_TAKE_MAX, LINKS, elements));
    }
    assert_ok(tr_learner_sample_closely(learner));
    assert_int_equal(tr_learner_series_length(learner, 0), LINKS);
    double pf[LINKS];
    double cumulative[LINKS];
    double surviving = 1;
    assert_ok(tr_learner_series_probabilities(learner, 0, pf, cumulative));
    for (size_t j = 0; j < LINKS; j++) {
        surviving *= 1 - tail(3.2 - 0.1 * (double)j);
        assert_relative(pf[j], tail(3.2 - 0.1 * (double)j), 0.2);
        assert_relative(cumulative[j], 1 - surviving, 0.2);
    }
    assert_answer(tr_learner_estimate(learner, 0), 1 - surviving);

    /* A run with a shorter series ends the use of the elements. */
    assert_ok(
        tr_learner_add_run(learner, (const double[LINKS]){1}, (const double[]){1}, TR_RUN_RESULT));
    assert_ok(tr_learner_add_series(learner, 0, TR_TAKE_MAX, 2, (const double[]){1, 0.1}));
    assert_ok(tr_learner_update(learner));
    assert_int_equal(tr_learner_series_length(learner, 0), 0);
    tr_learner_free(learner);
}

UNIT_TEST(bad_calls_are_errors_and_too_few_runs_give_no_estimate) {
    driver *d = start(2, plane, 3, 1);
    tr_learner *learner = d->learner;
    const double y = 0;
    tr_gp *gp = NULL;
    assert_int_equal(tr_learner_add_case(learner, 1, NULL, NULL, NULL), TR_INVALID);
    assert_int_equal(tr_learner_add_event(learner, 1, (tr_event){0, 1, true}), TR_INVALID);
    assert_int_equal(tr_learner_add_series(learner, 0, TR_TAKE_MAX, 1, &y), TR_INVALID);
    assert_int_equal(tr_learner_add_run(learner, (const double[]){0, NAN}, &y, TR_RUN_RESULT),
                     TR_INVALID);
    assert_int_equal(tr_learner_set_precision(learner, -1), TR_INVALID);
    run_up_to(d, 2);
    assert_false(tr_learner_is_ready(learner));
    assert_true(isnan(close_estimate(d, 0).pf));
    assert_int_equal(tr_learner_cause(learner, 0), TR_CAUSE_FEW_RUNS);
    assert_int_equal(tr_learner_surrogate(learner, 0, &gp), TR_NUMERICAL);
    stop(d);
}

static tr_status attempt(void *context) {
    (void)context;
    tr_learner *learner = NULL;
    double u[2 * 8];
    double weights[8];
    double mean = 0;
    size_t count = 0;
    tr_status status = tr_learner_create(2, 1, NULL, tr_stream_from_seed(1), &learner);
    status = status == TR_OK ? tr_learner_add_case(learner, 2, shift, &mean, NULL) : status;
    status = status == TR_OK ? tr_learner_add_event(learner, 0, (tr_event){0, 0.3, true}) : status;
    tr_random_normal(tr_stream_from_seed(1), 1, 0, 16, u);
    for (size_t run = 0; run < 8 && status == TR_OK; run++) {
        const double y = plane(u + 2 * run);
        status = tr_learner_add_run(learner, u + 2 * run, &y, TR_RUN_RESULT);
    }
    status =
        status == TR_OK ? tr_learner_sample_failures(learner, 0, 1, u, weights, &count) : status;
    tr_learner_free(learner);
    return status;
}

UNIT_TEST(a_learner_survives_failed_allocations) {
    tr_threads_set(1);
    sweep_allocations(attempt, NULL);
    tr_threads_set(0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(stored_runs_alone_prove_an_edited_event),
        cmocka_unit_test(of_many_stored_runs_only_the_latest_are_predicted_first),
        cmocka_unit_test(a_sample_from_the_bulk_proves_nothing_of_the_tail),
        cmocka_unit_test(new_points_keep_away_from_pending_ones),
        cmocka_unit_test(close_sampling_does_not_move_the_next_points),
        cmocka_unit_test(cases_share_the_runs_and_can_be_replaced),
        cmocka_unit_test(the_failures_have_the_mean_of_a_normal_tail),
        cmocka_unit_test(a_series_gives_the_probability_at_each_element_and_up_to_it),
        cmocka_unit_test(bad_calls_are_errors_and_too_few_runs_give_no_estimate),
        cmocka_unit_test(a_learner_survives_failed_allocations),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
