/* Failure modes that give no sign of themselves until they fail, in random directions. */
#include <tailrank/reliability_methods.h>

#include "support/allocation_sweep.h"
#include "support/reliability_cases.h"
#include "unit.h"

enum {
    SEEDS = 10,
    MOST_INPUTS = 40,
    KEPT = 200
};

typedef enum {
    STEEP,
    JUMP,
    COLLAPSE,
    TWO_AT_ONCE, /* steep, where two conditions meet */
    HIDDEN_KINDS,
    ABSENT,
    NO_RESULT,
    NO_RESULT_FAR_OUT
} mode_kind;

/* The directions are at right angles, so the modes are independent. The first is the mild mode's.
 */
typedef struct {
    size_t inputs;
    mode_kind kind;
    double mild, hidden; /* their distances */
    double directions[3][MOST_INPUTS];
    bool searching;
    int lost_outside_search;
} structure;

static double along(const structure *s, size_t direction, const double *u, size_t stride) {
    double product = 0;
    for (size_t i = 0; i < s->inputs; i++) {
        product += s->directions[direction][i] * u[i * stride];
    }
    return product;
}

static structure structure_of(size_t inputs, mode_kind kind, uint64_t seed) {
    structure s = {.inputs = inputs, .kind = kind, .mild = 3.4 + 0.15 * (double)(seed % 10)};
    s.hidden = s.mild - 0.4 * (double)(seed % 3);
    for (size_t d = 0; d < 3; d++) {
        double *direction = s.directions[d];
        tr_random_normal(tr_stream_from_seed(seed), inputs, d + 3 * (size_t)kind, 1, direction);
        for (size_t earlier = 0; earlier <= d; earlier++) {
            const double product = along(&s, earlier, direction, 1);
            for (size_t i = 0; i < inputs; i++) {
                direction[i] = earlier < d ? direction[i] - product * s.directions[earlier][i]
                                           : direction[i] / sqrt(product);
            }
        }
    }
    return s;
}

static const double SECOND_CONDITION = 1;

static double first_condition(const structure *s) {
    return tr_reliability_index(tail_beyond(s->hidden) / tail_beyond(SECOND_CONDITION));
}

static double response(const structure *s, const double *u, size_t stride) {
    const double mild = s->mild - along(s, 0, u, stride);
    const double load = along(s, 1, u, stride);
    switch (s->kind) {
    case STEEP:
        return fmin(mild, 20 * (s->hidden - load));
    case JUMP:
        return mild - 20 * (load > s->hidden);
    case COLLAPSE:
        return load > s->hidden ? -(double)INFINITY : mild;
    case TWO_AT_ONCE:
        return fmin(
            mild, 20 * fmax(first_condition(s) - load, SECOND_CONDITION - along(s, 2, u, stride)));
    case NO_RESULT:
        return load > s->hidden ? (double)NAN : mild;
    case NO_RESULT_FAR_OUT:
        return load > 1.5 * s->mild ? (double)NAN : mild;
    default:
        return mild;
    }
}

static tr_status evaluate(void *context, size_t count, const double *u, double *y) {
    structure *s = context;
    for (size_t k = 0; k < count; k++) {
        y[k] = response(s, u + k, count);
        s->lost_outside_search += isnan(y[k]) && !s->searching;
    }
    return TR_OK;
}

static double truth(const structure *s) {
    return 1 - (1 - tail_beyond(s->mild)) * (1 - tail_beyond(s->hidden));
}

static void listen(void *context, bool searching) {
    ((structure *)context)->searching = searching;
}

static tr_status run(structure *s, tr_method method, uint64_t seed, uint64_t max_runs,
                     tr_reliability_result **result) {
    const tr_model model = {s->inputs, 1, evaluate, s, false};
    tr_reliability_options *options = NULL;
    tr_reliability_result *form = NULL;
    tr_status status = tr_reliability_options_create(&options);
    if (status == TR_OK && method == TR_METHOD_IS) {
        status = tr_reliability_form(&model, &BELOW_ZERO, NULL, options, &form);
    }
    if (form && !tr_reliability_result_design_point(form)) {
        *result = form;
        form = NULL;
    } else if (status == TR_OK) {
        tr_reliability_options_set_stream(options, tr_stream_from_seed(1000 + seed));
        tr_reliability_options_set_samples(options, form ? 100 : 1000);
        tr_reliability_options_set_cov(options, form ? 0.1 : 0);
        tr_reliability_options_set_max_runs(options, max_runs);
        tr_reliability_options_set_kept_failures(options, KEPT);
        tr_reliability_options_set_search_listener(options, listen, s);
        status = form ? tr_reliability_importance(&model, &BELOW_ZERO, form, options, result)
                      : tr_reliability_subset(&model, &BELOW_ZERO, options, result);
    }
    tr_reliability_result_free(form);
    tr_reliability_options_free(options);
    return status;
}

static tr_estimate estimate_of(structure *s, tr_method method, uint64_t seed, uint64_t max_runs) {
    tr_reliability_result *result = NULL;
    assert_ok(run(s, method, seed, max_runs, &result));
    const tr_estimate estimate = tr_reliability_result_estimate(result);
    tr_reliability_result_free(result);
    assert_true(estimate.runs <= max_runs);
    return estimate;
}

static const tr_method METHODS[] = {TR_METHOD_IS, TR_METHOD_SUBSET};

UNIT_TEST(intervals_hold_a_hidden_mode) {
    const size_t sizes[] = {5, 12, MOST_INPUTS};
    const uint64_t trials = COUNT_OF(sizes) * SEEDS * HIDDEN_KINDS;
    for (size_t m = 0; m < COUNT_OF(METHODS); m++) {
        int ok = 0, covered = 0, far_too_low = 0;
        double runs = 0;
        for (uint64_t trial = 0; trial < trials; trial++) {
            structure s = structure_of(sizes[trial / SEEDS % COUNT_OF(sizes)],
                                       (mode_kind)(trial / SEEDS / COUNT_OF(sizes)), trial);
            const tr_estimate estimate = estimate_of(&s, METHODS[m], trial, 20000);
            const bool is_ok = estimate.verdict == TR_VERDICT_OK;
            ok += is_ok;
            covered += is_ok && estimate.pf_low <= truth(&s) && truth(&s) <= estimate.pf_high;
            far_too_low += is_ok && estimate.pf_high < truth(&s) && estimate.pf < truth(&s) / 2;
            runs += (double)estimate.runs / (double)trials;
        }
        print_message("%s, of %d: %d ok, %d covered, %d far too low; %.0f runs\n",
                      tr_method_name(METHODS[m]), (int)trials, ok, covered, far_too_low, runs);
        assert_between(covered, 0.85 * (double)trials, (double)trials);
        assert_between(far_too_low, 0, 0.02 * (double)trials);
    }
}

UNIT_TEST(with_no_further_region_the_search_costs_little_and_changes_nothing) {
    structure s = structure_of(12, ABSENT, 1);
    const tr_sampling_options options = {
        .batch = 1000, .max_runs = 20000, .stream = tr_stream_from_seed(1001)};
    tr_estimate plain;
    assert_ok(tr_subset_simulation(&(tr_model){s.inputs, 1, evaluate, &s, false}, &BELOW_ZERO,
                                   &options, &plain));
    const tr_estimate searched = estimate_of(&s, TR_METHOD_SUBSET, 1, 20000);
    assert_near(searched.pf, plain.pf, 0);
    assert_between((double)(searched.runs - plain.runs), 1, 0.05 * (double)plain.runs);
    assert_int_equal(estimate_of(&s, TR_METHOD_SUBSET, 1, plain.runs - 20).verdict,
                     TR_VERDICT_UNCONVERGED);
}

UNIT_TEST(runs_without_a_result_count_only_where_they_are_likely) {
    for (size_t m = 0; m < COUNT_OF(METHODS); m++) {
        structure s = structure_of(12, NO_RESULT, 2);
        assert_true(estimate_of(&s, METHODS[m], 1, 20000).pf_high > 0.9 * truth(&s));
        s = structure_of(12, NO_RESULT_FAR_OUT, 0);
        const tr_estimate estimate = estimate_of(&s, METHODS[m], 1, 20000);
        assert_int_equal(estimate.verdict, TR_VERDICT_OK);
        assert_true(estimate.failed_runs > 0);
        assert_int_equal(s.lost_outside_search, 0);
    }
}

UNIT_TEST(the_kept_failures_weigh_each_mode_rightly) {
    for (size_t m = 0; m < COUNT_OF(METHODS); m++) {
        structure s = structure_of(12, JUMP, 7);
        tr_reliability_result *result = NULL;
        assert_ok(run(&s, METHODS[m], 1, 20000, &result));
        const double *u = NULL;
        const double *weights = NULL;
        const size_t count = tr_reliability_result_failures(result, &u, &weights);
        double hidden = 0, total = 0;
        for (size_t k = 0; k < count; k++) {
            hidden += along(&s, 1, u + k, count) > s.hidden ? weights[k] : 0;
            total += weights[k];
        }
        assert_near(hidden / total, tail_beyond(s.hidden) / truth(&s), 0.1);
        tr_reliability_result_free(result);
    }
}

static double weakest_link(const double *x) {
    double least = INFINITY;
    for (size_t i = 0; i < CASE_MAX_INPUTS; i++) {
        least = fmin(least, 4.5 + x[i]);
    }
    return least;
}

UNIT_TEST(more_regions_than_centres_are_unconverged) {
    problem_solver solver;
    const problem chain = {.inputs = CASE_MAX_INPUTS, .response = weakest_link};
    const tr_model model = problem_model(&chain, &solver);
    form_result found = form_of(&model, &BELOW_ZERO);
    const tr_sampling_options options = {
        .batch = 100, .cov = 0.3, .max_runs = 100000, .stream = tr_stream_from_seed(1)};
    tr_estimate estimate;
    assert_ok(tr_importance_sampling(&model, &BELOW_ZERO, &(tr_design_point){found.u, found.alpha},
                                     &options, &estimate));
    assert_int_equal(estimate.verdict, TR_VERDICT_UNCONVERGED);
    assert_true(estimate.runs < options.max_runs);
    assert_true(estimate.pf_high > CASE_MAX_INPUTS * tail_beyond(4.5));
}

static tr_status search_both_ways(void *context) {
    tr_status status = TR_OK;
    for (size_t m = 0; m < COUNT_OF(METHODS) && status == TR_OK; m++) {
        tr_reliability_result *result = NULL;
        status = run(context, METHODS[m], 1, 20000, &result);
        tr_reliability_result_free(result);
    }
    return status;
}

UNIT_TEST(failed_allocations_are_reported) {
    structure s = structure_of(3, STEEP, 1);
    sweep_allocations(search_both_ways, &s);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(intervals_hold_a_hidden_mode),
        cmocka_unit_test(with_no_further_region_the_search_costs_little_and_changes_nothing),
        cmocka_unit_test(runs_without_a_result_count_only_where_they_are_likely),
        cmocka_unit_test(the_kept_failures_weigh_each_mode_rightly),
        cmocka_unit_test(more_regions_than_centres_are_unconverged),
        cmocka_unit_test(failed_allocations_are_reported),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
