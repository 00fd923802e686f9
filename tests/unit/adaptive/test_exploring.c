/* Probes for hidden modes, and the following of a run that fails far out. */
#include "adaptive/exploring/inward_search.h"
#include "adaptive/learner.h"
#include "driver.h"

#include <cblas.h>
#include <tailrank/distribution.h>

enum {
    MANY = 30,
    ROOM = 40
};

typedef bool region(const double *u);

/* Searches from a corner with `together` moves at a time, and returns the best point's distance. */
static double search_inwards(region *inside, const double *effects, size_t together,
                             size_t *moves) {
    static double centre[MANY];
    double scales[MANY];
    double points[ROOM][MANY];
    tr_side sides[ROOM];
    for (size_t i = 0; i < MANY; i++) {
        scales[i] = 1;
        points[0][i] = i % 2 == 0 ? 5 : -5;
    }
    const tr_inward_space space = {MANY, centre, scales};
    const tr_inward_start from = {0, sides, true, effects, 0.9};
    tr_runs runs;
    assert_ok(tr_runs_create(MANY, 1, NULL, &runs));
    for (tr_batch batch = {&runs, 1, points[0]}; batch.count > 0;) {
        for (size_t k = 0; k < batch.count; k++) {
            sides[runs.count] = inside(points[k]) ? TR_SIDE_INSIDE : TR_SIDE_OUTSIDE;
            assert_ok(tr_runs_add(&runs, points[k], (const double[]){0}, TR_RUN_RESULT));
        }
        bool found = true;
        for (batch.count = 0; found && batch.count < together; batch.count += found) {
            sides[tr_batch_known(&batch)] = TR_SIDE_PENDING;
            assert_ok(tr_inward_move(&space, &batch, &from, tr_batch_next(&batch), &found));
        }
    }
    const double radius = tr_inward_radius(&space, tr_inward_best(&space, &runs, &from));
    *moves = runs.count - 1;
    tr_runs_clear(&runs);
    return radius;
}

static bool beyond_two(const double *u) {
    return (u[4] - u[17]) * M_SQRT1_2 > 3.2;
}

UNIT_TEST(a_search_comes_near_the_design_point_in_fewer_moves_than_inputs) {
    const double effects[MANY] = {0};
    for (size_t together = 1; together <= 4; together += 3) {
        size_t moves = 0;
        assert_between(search_inwards(beyond_two, effects, together, &moves), 3.2, 3.2 / 0.8);
        assert_in_range(moves, 1, MANY - 1);
    }
}

/* At the corner, the first input holds the third in check. */
static bool beyond_two_or_known(const double *u) {
    return beyond_two(u) || u[2] - u[0] > 2;
}

UNIT_TEST(a_search_does_not_stray_into_the_known_mode) {
    const double effects[MANY] = {-2.5, 0, 2.5};
    size_t moves = 0;
    assert_between(search_inwards(beyond_two_or_known, effects, 1, &moves), 3.2, 5.5);
}

static double mild(const double *u) {
    return (u[0] + u[1]) * M_SQRT1_2;
}

static double gives_up(const double *u) {
    return (u[2] - u[3] - u[4]) / sqrt(3) > 3 ? (double)NAN : mild(u);
}

/* The run has one of the region's inputs on the wrong side, which no inward move can mend. */
UNIT_TEST(one_collapse_far_out_is_followed_until_its_region_is_known) {
    driver *d = start(5, gives_up, 3.8, 1);
    d->collapses = true;
    run_up_to(d, 8);
    run_at(d, (const double[]){-1, 1, 6, -6, 1}, 1);
    assert_ok(tr_learner_update(d->learner));
    assert_true(d->learner->events.states->lone_failure);
    run_up_to(d, 34);
    size_t scattered = 0;
    for (size_t run = 9; run < d->runs; run++) {
        for (size_t other = 9; other < run; other++) {
            /* A pair lies on opposite sides of a point that has the first two inputs at 0. */
            scattered += fabs(d->points[run][0]) > 0.05 &&
                         fabs(d->points[run][0] + d->points[other][0]) < 0.01 &&
                         fabs(d->points[run][1] + d->points[other][1]) < 0.01;
        }
    }
    assert_in_range(scattered, 1, 5);
    while (d->runs < 70) {
        run_up_to(d, d->runs + 4);
        const tr_estimate estimate = tr_learner_estimate(d->learner, 0);
        assert_true(estimate.verdict != TR_VERDICT_OK || estimate.beta < 3.15);
    }
    assert_answer(close_estimate(d, 0), tail(3) + tail(3.8));
    stop(d);
}

static double gives_up_with_help(const double *u) {
    return 0.45 * (u[2] - u[3]) + 0.77 * u[4] > 3.3 ? (double)NAN : mild(u);
}

/* With the last input at its median, the region begins at a distance of 5.2. */
UNIT_TEST(a_collapse_that_seems_remote_is_not_dismissed_before_other_inputs_were_varied) {
    driver *d = start(5, gives_up_with_help, 3, 1);
    d->collapses = true;
    run_up_to(d, 8);
    run_at(d, (const double[]){0, 0, 4, -4, 0}, 1);
    run_up_to(d, 32);
    size_t helped = 0;
    for (size_t run = 9; run < d->runs; run++) {
        const double *u = d->points[run];
        helped += isnan(gives_up_with_help(u)) && fabs(u[2] - u[3] - 7.2) < 0.1 && u[4] > 0.1;
    }
    assert_in_range(helped, 2, 5);
    stop(d);
}

UNIT_TEST(a_failure_that_its_twin_does_not_repeat_came_by_chance) {
    driver *d = start(3, mild, 3, 1);
    run_up_to(d, 12);
    assert_ok(
        tr_learner_add_run(d->learner, (const double[]){-4, 4, 4}, &(double){5}, TR_RUN_RESULT));
    run_up_to(d, 40);
    assert_int_equal(tr_learner_cause(d->learner, 0), TR_CAUSE_ERRATIC);
    stop(d);
}

static double twisted(const double *u) {
    return mild(u) + 0.02 * u[2] * u[3];
}

UNIT_TEST(the_error_of_a_smooth_surrogate_far_out_is_not_followed) {
    driver *d = start(4, twisted, 3, 1);
    run_up_to(d, 9);
    run_at(d, (const double[]){1, 1, 12, 12}, 1);
    assert_ok(tr_learner_update(d->learner));
    assert_false(d->learner->events.states->lone_failure);
    assert_between(d->learner->events.states->traits.misfit, 0, 0.5);
    stop(d);
}

static double reversing(const double *u) {
    const double load = (u[0] + u[1] + u[2] + u[3] + u[4]) / sqrt(5);
    return fmax(load - 4, -12 * (load + 3.3));
}

static double with_three_idle(const double *u) {
    return fmax(mild(u) - 4, 8 * ((u[2] - u[5] + u[7]) / sqrt(3) - 3.3));
}

UNIT_TEST(an_exact_fit_is_never_ok_beside_an_opposite_mode_or_one_among_idle_inputs) {
    response *models[] = {reversing, with_three_idle};
    for (size_t m = 0; m < COUNT_OF(models); m++) {
        driver *d = start(m == 0 ? 5 : 8, models[m], 0, 1);
        while (d->runs < 26) {
            run_up_to(d, d->runs < 8 ? 11 : d->runs + 1);
            const tr_estimate estimate = tr_learner_estimate(d->learner, 0);
            assert_true(estimate.verdict != TR_VERDICT_OK || estimate.beta < 3.5);
        }
        stop(d);
    }
}

UNIT_TEST(any_three_idle_inputs_are_tried_far_out_with_all_signs_before_ok) {
    driver *d = start(6, mild, 3, 1);
    while (tr_learner_cause(d->learner, 0) != TR_CAUSE_NONE) {
        run_up_to(d, d->runs < 9 ? 9 : d->runs + 1);
    }
    for (unsigned mode = 0; mode < 4 * 8; mode++) {
        double farthest = 0;
        for (size_t run = 0; run < d->runs; run++) {
            double sum = 0;
            for (unsigned j = 0; j < 3; j++) {
                sum += (mode >> j & 1 ? 1 : -1) * d->points[run][2 + (mode / 8 + j) % 4];
            }
            farthest = fmax(farthest, sum / sqrt(3));
        }
        assert_between(farthest, 3.2, INFINITY);
    }
    stop(d);
}

UNIT_TEST(a_probe_has_no_input_at_0_and_no_correlated_one_too_far_out) {
    enum {
        INPUTS = 6
    };
    double copula[INPUTS * INPUTS];
    tr_marginal marginals[INPUTS];
    for (size_t i = 0; i < INPUTS; i++) {
        assert_ok(tr_marginal_from_moments(TR_NORMAL, 0, 1, &marginals[i]));
        for (size_t j = 0; j < INPUTS; j++) {
            copula[i * INPUTS + j] = i == j ? 1 : 0.6;
        }
    }
    tr_joint *joint = NULL;
    assert_ok(tr_joint_create(INPUTS, marginals, copula, &joint));
    driver *d = start_bare(INPUTS, mild, 1);
    tr_learner_free(d->learner);
    assert_ok(tr_learner_create(INPUTS, 1, joint, tr_stream_from_seed(1), &d->learner));
    assert_ok(tr_learner_add_case(d->learner, INPUTS, NULL, NULL, NULL));
    assert_ok(tr_learner_add_event(d->learner, 0, (tr_event){0, 3, true}));
    run_up_to(d, 20);
    size_t probes = 0;
    for (size_t run = 9; run < d->runs; run++) {
        double x[INPUTS];
        tr_joint_to_physical(joint, INPUTS, 1, d->points[run], x);
        probes += cblas_dnrm2(INPUTS, d->points[run], 1) > 6;
        for (size_t i = 0; i < INPUTS; i++) {
            assert_between(fabs(x[i]), 1e-9, 4.5);
        }
    }
    assert_in_range(probes, 4, 11);
    stop(d);
    tr_joint_free(joint);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_search_comes_near_the_design_point_in_fewer_moves_than_inputs),
        cmocka_unit_test(a_search_does_not_stray_into_the_known_mode),
        cmocka_unit_test(one_collapse_far_out_is_followed_until_its_region_is_known),
        cmocka_unit_test(
            a_collapse_that_seems_remote_is_not_dismissed_before_other_inputs_were_varied),
        cmocka_unit_test(a_failure_that_its_twin_does_not_repeat_came_by_chance),
        cmocka_unit_test(the_error_of_a_smooth_surrogate_far_out_is_not_followed),
        cmocka_unit_test(an_exact_fit_is_never_ok_beside_an_opposite_mode_or_one_among_idle_inputs),
        cmocka_unit_test(any_three_idle_inputs_are_tried_far_out_with_all_signs_before_ok),
        cmocka_unit_test(a_probe_has_no_input_at_0_and_no_correlated_one_too_far_out),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
