/* What single runs do to an event, beside a surrogate that is exact. */
#include "adaptive/learner.h"
#include "adaptive/review.h"
#include "driver.h"

#include <tailrank/distribution.h>

static double plane(const double *u) {
    return (u[0] + u[1] + u[2] + u[3]) / 2;
}

static const tr_run *tell(const driver *d, const double *u, double y) {
    assert_ok(tr_learner_add_run(d->learner, u, &y, TR_RUN_RESULT));
    const tr_runs *runs = &d->learner->emulator.runs;
    return &runs->each[runs->count - 1];
}

UNIT_TEST(a_far_run_is_fitted_only_if_it_is_worse_than_predicted) {
    driver *d = start(4, plane, 3, 1);
    run_up_to(d, 10);
    const tr_run *safer = tell(d, (const double[]){6, -6, 6, -6}, -20);
    const tr_run *near = tell(d, (const double[]){1, -1, 1, -1}, 0);
    assert_ok(tr_learner_update(d->learner));
    assert_true(!safer->fitted && near->fitted);
    const tr_run *worse = tell(d, (const double[]){-6, 6, -6, 6}, 2);
    assert_ok(tr_learner_update(d->learner));
    assert_true(worse->fitted);
    stop(d);
}

UNIT_TEST(a_run_after_a_threshold_out_of_reach_is_not_far) {
    driver *d = start(4, plane, 30, 1);
    run_up_to(d, 8);
    const tr_run *pursuit = tell(d, (const double[]){4, 4, 4, 4}, 8);
    assert_ok(tr_learner_update(d->learner));
    assert_true(pursuit->fitted);
    stop(d);
}

/* The runs are reviewed without a new fit, as if the surrogate had passed them by. */
static const tr_event_state *review(const driver *d) {
    tr_runs *runs = &d->learner->emulator.runs;
    runs->each[runs->count - 1].fitted = true;
    assert_ok(tr_review_event(&d->learner->events, d->learner->events.states));
    return d->learner->events.states;
}

UNIT_TEST(a_run_on_the_wrong_side_contradicts_and_a_group_far_beyond_is_a_jump) {
    driver *d = start(4, plane, 3, 1);
    run_up_to(d, 10);
    tell(d, (const double[]){1, 1, 1, 0}, 2.9);
    assert_false(review(d)->contradicted);
    tell(d, (const double[]){1, 1, 0, 1}, 1000);
    assert_true(review(d)->contradicted);
    d->learner->events.states->traits.misfit = 0.1;
    assert_false(review(d)->has_jump);
    tell(d, (const double[]){1, 0, 1, 1}, 1000);
    assert_true(review(d)->has_jump);
    d->learner->events.states->traits.misfit = 0;
    assert_false(review(d)->has_jump);
    stop(d);
}

UNIT_TEST(one_idle_input_that_was_never_far_out_leaves_an_event_unexplored) {
    enum {
        INPUTS = 12,
        CORNERS = 150
    };
    driver *d = start(INPUTS, plane, 3, 1);
    const tr_event_state *event = d->learner->events.states;
    double u[INPUTS];
    for (size_t k = 0; k < CORNERS + 2; k++) {
        tr_random_normal(tr_stream_from_seed(1), INPUTS, k, 1, u);
        for (size_t i = 0; i + 1 < INPUTS && k >= 20; i++) {
            u[i] = copysign(5, u[i]);
        }
        u[INPUTS - 1] = k < CORNERS ? tanh(u[INPUTS - 1]) : k % 2 == 0 ? 5 : -5;
        if (k == CORNERS) {
            assert_ok(tr_learner_update(d->learner));
            assert_between(event->unexplored, tr_probes_goal(event, true), 1);
        }
        u[0] = k < CORNERS ? u[0] : -15;
        run_at(d, u, 1);
    }
    assert_ok(tr_learner_update(d->learner));
    assert_between(event->unexplored, 0, tr_probes_goal(event, false));
    stop(d);
}

UNIT_TEST(a_rare_value_of_a_discrete_input_gets_a_run_and_no_point_two) {
    enum {
        RUNS = 14
    };
    tr_distribution *inputs[2] = {NULL, NULL};
    assert_ok(tr_distribution_create_from_points(TR_DISTRIBUTION_DISCRETE, 3,
                                                 (const double[]){1, 2, 3},
                                                 (const double[]){0.4, 0.001, 0.599}, inputs));
    assert_ok(tr_distribution_create(TR_DISTRIBUTION_POISSON, (const double[]){6}, inputs + 1));
    tr_joint *joint = NULL;
    assert_ok(tr_joint_compose(2, (const tr_distribution *[]){inputs[0], inputs[1]}, NULL, 0, NULL,
                               &joint));
    tr_learner *learner = NULL;
    assert_ok(tr_learner_create(2, 1, joint, tr_stream_from_seed(1), &learner));
    assert_ok(tr_learner_add_case(learner, 2, NULL, NULL, NULL));
    assert_ok(tr_learner_add_event(learner, 0, (tr_event){0, 4, true}));
    double x[RUNS][2];
    bool tried = false;
    for (size_t run = 0; run < RUNS; run++) {
        double u[2];
        assert_ok(tr_learner_propose(learner, 0, NULL, 1, u));
        tr_joint_to_physical(joint, 2, 1, u, x[run]);
        assert_ok(tr_learner_add_run(learner, u, &(double){sqrt(x[run][1] + x[run][0] / 7)},
                                     TR_RUN_RESULT));
        tried |= x[run][0] == 2;
        for (size_t other = 0; other < run; other++) {
            assert_memory_not_equal(x[run], x[other], sizeof x[0]);
        }
    }
    assert_true(tried);
    tr_learner_free(learner);
    tr_joint_free(joint);
    tr_distribution_free(inputs[1]);
    tr_distribution_free(inputs[0]);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_far_run_is_fitted_only_if_it_is_worse_than_predicted),
        cmocka_unit_test(a_run_after_a_threshold_out_of_reach_is_not_far),
        cmocka_unit_test(a_run_on_the_wrong_side_contradicts_and_a_group_far_beyond_is_a_jump),
        cmocka_unit_test(one_idle_input_that_was_never_far_out_leaves_an_event_unexplored),
        cmocka_unit_test(a_rare_value_of_a_discrete_input_gets_a_run_and_no_point_two),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
