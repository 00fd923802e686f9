#include "support/allocation_sweep.h"
#include "support/reliability_cases.h"
#include "unit.h"

static form_result solve(const problem *posed) {
    problem_solver solver;
    const tr_model model = problem_model(posed, &solver);
    return form_of(&model, &BELOW_ZERO);
}

static void check_beta(const problem *posed, double beta) {
    const form_result found = solve(posed);
    assert_int_equal(found.estimate.verdict, TR_VERDICT_OK);
    assert_near(found.estimate.beta, beta, 1e-5);
    assert_near(found.estimate.pf, tail_beyond(beta), 1e-5);
}

static void check_no_answer(tr_estimate estimate, tr_verdict verdict) {
    assert_int_equal(estimate.verdict, verdict);
    assert_true(isnan(estimate.pf) && isnan(estimate.beta));
}

typedef struct {
    tr_estimate breitung, hohenbichler;
} sorm_result;

static sorm_result sorm_of(const tr_model *model, const tr_event *event) {
    form_result found = form_of(model, event);
    const tr_form_options options = tr_form_defaults();
    sorm_result result;
    assert_ok(tr_sorm(model, event, &(tr_design_point){found.u, found.alpha}, &options,
                      &result.breitung, &result.hohenbichler));
    return result;
}

UNIT_TEST(a_plane_takes_one_step) {
    const form_result found = solve(benchmark_named("R-S"));
    assert_near(found.estimate.beta, M_SQRT2, 1e-9);
    assert_near(found.u[0], -1, 1e-9);
    assert_near(found.alpha[1], M_SQRT1_2, 1e-9);
    assert_in_range(found.estimate.runs, 1, 30);
}

static double root(const double *x) {
    return sqrt(x[0]) - 0.1;
}

UNIT_TEST(form_steps_back_into_the_domain) {
    const problem leaving = {"root", 1, root, NAN, {{TR_NORMAL, 1, 1}}};
    check_beta(&leaving, 0.99);
    assert_true(solve(&leaving).estimate.failed_runs > 0);
}

static double saddle(const double *x) {
    return 3 - x[2] + x[0] * x[1];
}

static double flat_at_first(const double *x) {
    return 1 - fmax(0, x[0] - 2.5);
}

static double nearer_branch(const double *x) {
    return fmin(5 - x[0], 100 * (3 + x[1]));
}

UNIT_TEST(form_passes_saddles_plateaus_and_farther_branches) {
    check_beta(benchmark_named("RP75"), sqrt(6));
    check_beta(benchmark_named("four-branch"), 3);
    check_beta(&(problem){.inputs = 3, .response = saddle}, sqrt(5));
    check_beta(&(problem){.inputs = 2, .response = flat_at_first}, 3.5);
    check_beta(&(problem){.inputs = 2, .response = nearer_branch}, 3);
}

UNIT_TEST(beta_is_negative_where_the_origin_fails) {
    check_beta(&CERTAIN, -5000);
    assert_near(solve(&CERTAIN).alpha[0], -1, 1e-12);
}

static double never_zero(const double *x) {
    return exp(x[0]);
}

UNIT_TEST(impossible_failure_has_no_design_point) {
    check_no_answer(solve(&IMPOSSIBLE).estimate, TR_VERDICT_NO_DESIGN_POINT);
    check_no_answer(solve(&(problem){.inputs = 1, .response = never_zero}).estimate,
                    TR_VERDICT_NO_DESIGN_POINT);
}

static double parallel(const double *x) {
    return fmax(2 - x[0], 2.5 - x[1]);
}

UNIT_TEST(a_corner_gives_a_point_but_no_probability) {
    const form_result found = solve(&(problem){.inputs = 2, .response = parallel});
    check_no_answer(found.estimate, TR_VERDICT_NOT_APPLICABLE);
    assert_near(found.u[0], 2, 2e-3);
    assert_near(found.u[1], 2.5, 2e-3);
}

static double deflection(const double *x) {
    return x[0] * pow(x[1], 3) / x[2];
}

/* The limit state of a product of lognormal variables is a plane. */
UNIT_TEST(rounding_in_the_solver_does_not_matter) {
    const double covs[] = {0.2, 0.02, 0.002};
    for (size_t c = 0; c < COUNT_OF(covs); c++) {
        const double cov = covs[c];
        const problem beam = {.inputs = 3,
                              .response = deflection,
                              .laws = {{TR_LOGNORMAL, 1e-4, 1e-4 * cov},
                                       {TR_LOGNORMAL, 5, 5 * cov},
                                       {TR_LOGNORMAL, 2.1e11, 2.1e11 * cov}}};
        problem_solver solver;
        const tr_model model = problem_model(&beam, &solver);
        const double variance = log1p(cov * cov);
        const double median = 1e-4 * 125 / 2.1e11 * exp(-1.5 * variance);
        const tr_event event = {0, median * exp(4 * sqrt(11 * variance)), true};
        assert_near(form_of(&model, &event).estimate.beta, 4, 1e-6);

        solver.input_digits = 6;
        solver.output_digits = 7;
        const form_result found = form_of(&model, &event);
        assert_near(found.estimate.beta, 4, 5e-3);
        assert_near(found.alpha[1], 3 / sqrt(11), 1e-2);
        assert_near(sorm_of(&model, &event).breitung.beta, 4, 2e-2);
    }
}

UNIT_TEST(sorm_refuses_curvatures_that_are_only_rounding) {
    const problem coarse = {.inputs = 3, .response = deflection, .laws = {{TR_NORMAL, 1, 0.01}}};
    problem_solver solver;
    tr_model model = problem_model(&coarse, &solver);
    model.concurrent = false;
    solver.output_digits = 3;
    const tr_event event = {0, 1.1, true};
    check_no_answer(sorm_of(&model, &event).breitung, TR_VERDICT_NOT_APPLICABLE);
}

UNIT_TEST(a_start_nearby_saves_runs_and_the_limit_holds) {
    problem_solver solver;
    const tr_model model = problem_model(benchmark_named("RP8"), &solver);
    form_result found = form_of(&model, &BELOW_ZERO);
    const tr_event next = {.threshold = -10};
    const tr_estimate cold = form_of(&model, &next).estimate;
    tr_design_point point = {found.u, found.alpha};
    tr_form_options options = tr_form_defaults();
    tr_estimate estimate;
    assert_ok(tr_form(&model, &next, found.u, &options, &point, &estimate));
    assert_near(estimate.beta, cold.beta, 1e-5);
    assert_true(estimate.runs < cold.runs);

    options.max_runs = 20;
    assert_ok(tr_sorm(&model, &next, &point, &options, &estimate, &found.estimate));
    check_no_answer(estimate, TR_VERDICT_UNCONVERGED);
    assert_ok(tr_form(&model, &next, NULL, &options, &point, &estimate));
    check_no_answer(estimate, TR_VERDICT_UNCONVERGED);
    assert_in_range(estimate.runs, 1, 20);
}

/* Curvatures 0.3 and -0.1, along the diagonals. */
static double paraboloid(const double *x) {
    return 3 - x[1] + (0.3 * pow(x[0] + x[2], 2) - 0.1 * pow(x[0] - x[2], 2)) / 4;
}

UNIT_TEST(sorm_gives_both_formulas_on_either_side) {
    problem_solver solver;
    const problem curved = {.inputs = 3, .response = paraboloid};
    const tr_model model = problem_model(&curved, &solver);
    const double hazard = exp(-4.5) / sqrt(2 * M_PI) / tail_beyond(3);
    const double breitung = tail_beyond(3) / sqrt(1.9 * 0.7);
    const sorm_result result = sorm_of(&model, &BELOW_ZERO);
    assert_relative(result.breitung.pf, breitung, 1e-4);
    assert_relative(result.hohenbichler.pf,
                    tail_beyond(3) / sqrt((1 + 0.3 * hazard) * (1 - 0.1 * hazard)), 1e-4);
    const sorm_result opposite = sorm_of(&model, &(tr_event){.above = true});
    assert_relative(1 - opposite.breitung.pf, breitung, 1e-4);
    assert_near(opposite.breitung.beta, -result.breitung.beta, 1e-5);
}

static double sphere(const double *x) {
    return 9 - x[0] * x[0] - x[1] * x[1];
}

UNIT_TEST(sorm_is_near_the_truth_or_says_that_it_does_not_apply) {
    problem_solver solver;
    size_t answers = 0;
    for (size_t b = 0; b < BENCHMARK_COUNT; b++) {
        const tr_model model = problem_model(&BENCHMARKS[b], &solver);
        const tr_estimate estimate = sorm_of(&model, &BELOW_ZERO).breitung;
        if (estimate.verdict == TR_VERDICT_OK) {
            assert_relative(estimate.pf, BENCHMARKS[b].pf, 0.1);
            answers++;
        } else {
            check_no_answer(estimate, TR_VERDICT_NOT_APPLICABLE);
        }
    }
    assert_true(answers >= 6);
    const problem round = {.inputs = 2, .response = sphere};
    const tr_model model = problem_model(&round, &solver);
    check_no_answer(sorm_of(&model, &BELOW_ZERO).breitung, TR_VERDICT_NOT_APPLICABLE);
}

static tr_status form_then_sorm(void *context) {
    const tr_form_options options = tr_form_defaults();
    form_result found = {0};
    tr_design_point point = {found.u, found.alpha};
    tr_estimate other;
    const tr_status status = tr_form(context, &BELOW_ZERO, NULL, &options, &point, &other);
    return status == TR_OK
               ? tr_sorm(context, &BELOW_ZERO, &point, &options, &found.estimate, &other)
               : status;
}

static tr_status refuse(void *context, size_t count, const double *u, double *y) {
    (void)context;
    y[count - 1] = u[0];
    return TR_STOPPED;
}

UNIT_TEST(failed_allocations_and_a_stopped_model_are_reported) {
    problem_solver solver;
    tr_model model = problem_model(&PLANE, &solver);
    sweep_allocations(form_then_sorm, &model);
    model.evaluate = refuse;
    assert_int_equal(form_then_sorm(&model), TR_STOPPED);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_plane_takes_one_step),
        cmocka_unit_test(form_steps_back_into_the_domain),
        cmocka_unit_test(form_passes_saddles_plateaus_and_farther_branches),
        cmocka_unit_test(beta_is_negative_where_the_origin_fails),
        cmocka_unit_test(impossible_failure_has_no_design_point),
        cmocka_unit_test(a_corner_gives_a_point_but_no_probability),
        cmocka_unit_test(rounding_in_the_solver_does_not_matter),
        cmocka_unit_test(sorm_refuses_curvatures_that_are_only_rounding),
        cmocka_unit_test(a_start_nearby_saves_runs_and_the_limit_holds),
        cmocka_unit_test(sorm_gives_both_formulas_on_either_side),
        cmocka_unit_test(sorm_is_near_the_truth_or_says_that_it_does_not_apply),
        cmocka_unit_test(failed_allocations_and_a_stopped_model_are_reported),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
