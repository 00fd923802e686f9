/* Which estimate is the answer, and when it agrees with a published one. */
#include "unit.h"

#include "analysis/judge/evidence.h"
#include "analysis/judge/judge.h"
#include "report/answer.h"
#include "report/tables/comparison.h"

#include <string.h>

static char name[] = "u";
static study_output output = {.name = name};
static study_event event = {.name = name, .event = {.threshold = 10, .above = true}};
static const study_spec STUDY = {.inputs = {.dimension = 1, .model_dimension = 1},
                                 .output_count = 1,
                                 .outputs = &output,
                                 .event_count = 1,
                                 .events = &event};

static const result_source MODEL = {SOURCE_ORIGINAL, 0};
static const result_source LRA = {SOURCE_LRA, 50};
static const result_source PCE = {SOURCE_PCE, 50};
static const result_source ADAPTIVE = {SOURCE_ADAPTIVE, 40};

/* With an interval of two standard errors each way, or none if `cov` is NaN. */
static void add_estimate(study_results *results, result_source source, estimator method, double pf,
                         double cov, tr_verdict verdict) {
    const reliability_row row = {.source = source,
                                 .estimator = method,
                                 .estimate = {.pf = pf,
                                              .cov = cov,
                                              .pf_low = pf * (1 - 2 * cov),
                                              .pf_high = pf * (1 + 2 * cov),
                                              .verdict = verdict}};
    g_array_append_val(results->reliability, row);
}

static void add_bound(study_results *results, double pf_high) {
    const reliability_row row = {
        .source = MODEL,
        .estimator = ESTIMATOR_MC,
        .estimate = {.cov = NAN, .pf_high = pf_high, .verdict = TR_VERDICT_NO_FAILURES}};
    g_array_append_val(results->reliability, row);
}

static void add_surrogate(study_results *results, result_source source, double error, double pf) {
    const surrogate_row row = {.source = source, .err_design = error, .err_validation = NAN};
    g_array_append_val(results->surrogates, row);
    add_estimate(results, source, ESTIMATOR_MC, pf, 0.001, TR_VERDICT_OK);
}

static void add_count(study_results *results, estimator sample, uint64_t failures, uint64_t runs) {
    const reliability_row row = {
        .estimator = sample,
        .estimate = tr_tally_estimate(&(tr_tally){.samples = runs, .failures = failures})};
    g_array_append_val(results->counts, row);
}

static const answer_row *judge_with(study_results *results, observed_failures *failures) {
    judge_results(&(analysis_context){.study = &STUDY, .results = results, .failures = failures});
    return &g_array_index(results->answers, answer_row, 0);
}

static const answer_row *judge(study_results *results) {
    g_autoptr(observed_failures) none = observed_failures_new(&STUDY);
    return judge_with(results, none);
}

static estimate_evidence first_evidence(const study_results *results) {
    return g_array_index(results->reliability, reliability_row, 0).evidence;
}

static void assert_answer(study_results *results, source_kind kind, estimator method) {
    const reliability_row *best = judge(results)->row;
    assert_int_equal(best->source.kind, kind);
    assert_int_equal(best->estimator, method);
}

UNIT_TEST(each_better_kind_of_estimate_takes_over) {
    g_autoptr(study_results) results = study_results_new(&STUDY, 1);
    add_estimate(results, MODEL, ESTIMATOR_SUBSET, NAN, NAN, TR_VERDICT_UNCONVERGED);
    add_estimate(results, MODEL, ESTIMATOR_IS, 1e-3, 0.4, TR_VERDICT_UNCONVERGED);
    assert_answer(results, SOURCE_ORIGINAL, ESTIMATOR_IS);
    add_surrogate(results, PCE, 1e-2, 1e-3);
    assert_answer(results, SOURCE_PCE, ESTIMATOR_MC);
    add_surrogate(results, LRA, 1e-3, 1e-3);
    assert_answer(results, SOURCE_LRA, ESTIMATOR_MC);
    add_estimate(results, ADAPTIVE, ESTIMATOR_ADAPTIVE, 1e-3, 0.4, TR_VERDICT_UNCONVERGED);
    assert_answer(results, SOURCE_ADAPTIVE, ESTIMATOR_ADAPTIVE);
    static const estimator APPROXIMATIONS[] = {ESTIMATOR_FORM, ESTIMATOR_SORM,
                                               ESTIMATOR_SORM_HOHENBICHLER};
    for (size_t i = 0; i < COUNT_OF(APPROXIMATIONS); i++) {
        add_estimate(results, MODEL, APPROXIMATIONS[i], 1e-3, NAN, TR_VERDICT_OK);
        assert_answer(results, SOURCE_ORIGINAL, APPROXIMATIONS[i]);
    }
    add_estimate(results, MODEL, ESTIMATOR_MC, 1e-3, 0.2, TR_VERDICT_OK);
    assert_answer(results, SOURCE_ORIGINAL, ESTIMATOR_MC);
    add_estimate(results, ADAPTIVE, ESTIMATOR_ADAPTIVE, 1e-3, 0.1, TR_VERDICT_OK);
    assert_answer(results, SOURCE_ADAPTIVE, ESTIMATOR_ADAPTIVE);
}

UNIT_TEST(the_error_in_the_tail_counts_once_it_has_enough_points) {
    static const uint64_t POINTS[] = {3, 300};
    for (size_t i = 0; i < COUNT_OF(POINTS); i++) {
        g_autoptr(study_results) results = study_results_new(&STUDY, 1);
        add_surrogate(results, LRA, 3e-3, 1e-3);
        add_surrogate(results, PCE, 1e-3, 1e-3);
        const conditional_row tails[] = {{.source = LRA, .points = POINTS[i], .error = 0.1},
                                         {.source = PCE, .points = POINTS[i], .error = 0.6}};
        g_array_append_vals(results->conditional, tails, COUNT_OF(tails));
        assert_answer(results, i == 0 ? SOURCE_PCE : SOURCE_LRA, ESTIMATOR_MC);
    }
}

UNIT_TEST(in_an_unmeasured_tail_the_safer_of_two_good_surrogates_is_taken) {
    static const double LRA_ERRORS[] = {5e-3, 5e-2};
    for (size_t i = 0; i < COUNT_OF(LRA_ERRORS); i++) {
        g_autoptr(study_results) results = study_results_new(&STUDY, 1);
        add_surrogate(results, PCE, 1e-3, 1e-5);
        add_surrogate(results, LRA, LRA_ERRORS[i], 2e-5);
        assert_answer(results, i == 0 ? SOURCE_LRA : SOURCE_PCE, ESTIMATOR_MC);
    }
}

UNIT_TEST(a_bound_on_the_model_overrules_a_surrogate_beyond_it) {
    g_autoptr(study_results) results = study_results_new(&STUDY, 1);
    add_bound(results, 3e-4);
    add_surrogate(results, LRA, 1e-3, 1e-2);
    assert_answer(results, SOURCE_ORIGINAL, ESTIMATOR_MC);
    add_surrogate(results, PCE, 1e-2, 1e-5);
    assert_answer(results, SOURCE_PCE, ESTIMATOR_MC);
    judge(results);
    assert_null(ranking_reference(results->ranks, 0));
}

UNIT_TEST(the_summary_warns_of_a_poor_surrogate) {
    g_autoptr(study_results) results = study_results_new(&STUDY, 1);
    add_surrogate(results, LRA, 0.2, 1e-3);
    judge(results);
    g_autoptr(GPtrArray) sheets = sheets_new();
    answer_summary(results, sheets);
    g_autoptr(GString) text = g_string_new(NULL);
    sheets_append(text, MARKUP_PLAIN, sheets);
    assert_non_null(strstr(text->str, "fits the model poorly"));
    assert_non_null(strstr(text->str, "sampling error only"));
}

UNIT_TEST(the_validation_set_overrules_a_converged_adaptive_design) {
    g_autoptr(study_results) results = study_results_new(&STUDY, 1);
    add_estimate(results, ADAPTIVE, ESTIMATOR_ADAPTIVE, 3e-5, 0.02, TR_VERDICT_OK);
    add_count(results, ESTIMATOR_VALIDATION, 689, 100000);
    const answer_row *answer = judge(results);
    assert_int_equal(answer->row->estimator, ESTIMATOR_VALIDATION);
    assert_int_equal(answer->overruled->evidence, EVIDENCE_CONTRADICTED);
}

/* The chance of each count is binomial, so the rate of false alarms is summed, not sampled. */
UNIT_TEST(a_sample_seldom_contradicts_the_true_probability) {
    const uint64_t runs = 10000;
    static const double TRUTHS[] = {2e-6, 2e-5, 1e-4, 5e-4, 3e-3};
    for (size_t t = 0; t < COUNT_OF(TRUTHS); t++) {
        const double pf = TRUTHS[t];
        double chance = pow(1 - pf, (double)runs);
        double alarms = 0;
        for (uint64_t k = 0; k < 70; k++) {
            g_autoptr(study_results) results = study_results_new(&STUDY, 1);
            add_estimate(results, MODEL, ESTIMATOR_IS, pf, 1e-6, TR_VERDICT_OK);
            add_count(results, ESTIMATOR_VALIDATION, k, runs);
            g_autoptr(observed_failures) none = observed_failures_new(&STUDY);
            evidence_weigh(
                &(analysis_context){.study = &STUDY, .results = results, .failures = none});
            alarms += first_evidence(results) == EVIDENCE_CONTRADICTED ? chance : 0;
            chance *= (double)(runs - k) / (double)(k + 1) * pf / (1 - pf);
        }
        assert_true(alarms < 0.006);
    }
}

UNIT_TEST(an_estimate_that_is_off_by_chance_is_not_contradicted) {
    static const double FIGURES[] = {0.88e-2, 0.8e-2};
    for (size_t i = 0; i < COUNT_OF(FIGURES); i++) {
        g_autoptr(study_results) results = study_results_new(&STUDY, 1);
        add_estimate(results, MODEL, ESTIMATOR_IS, FIGURES[i], 0.05, TR_VERDICT_OK);
        add_count(results, ESTIMATOR_VALIDATION, 1000000, 100000000);
        judge(results);
        assert_int_equal(first_evidence(results), i ? EVIDENCE_CONTRADICTED : EVIDENCE_BOUNDED);
    }
}

UNIT_TEST(an_approximation_is_contradicted_only_when_it_is_far_off) {
    static const double FIGURES[] = {0.7e-2, 0.4e-2, 1.5e-2, 2.5e-2};
    for (size_t i = 0; i < COUNT_OF(FIGURES); i++) {
        g_autoptr(study_results) results = study_results_new(&STUDY, 1);
        add_estimate(results, MODEL, ESTIMATOR_FORM, FIGURES[i], NAN, TR_VERDICT_OK);
        add_count(results, ESTIMATOR_VALIDATION, 10000, 1000000);
        judge(results);
        assert_int_equal(first_evidence(results),
                         i % 2 ? EVIDENCE_CONTRADICTED : EVIDENCE_UNBOUNDED);
    }
}

UNIT_TEST(one_failure_well_inside_the_design_point_contradicts_form) {
    static const double DISTANCES[] = {3.95, 3};
    for (size_t i = 0; i < COUNT_OF(DISTANCES); i++) {
        g_autoptr(study_results) results = study_results_new(&STUDY, 1);
        add_estimate(results, MODEL, ESTIMATOR_FORM, 3.17e-5, NAN, TR_VERDICT_OK);
        g_array_index(results->reliability, reliability_row, 0).nearest_failure = 4;
        g_autoptr(observed_failures) failures = observed_failures_new(&STUDY);
        observed_failures_offer(failures, 0, 1, 2, (double[]){1, -DISTANCES[i]}, (double[]){9, 11});
        judge_with(results, failures);
        assert_int_equal(first_evidence(results), i ? EVIDENCE_CONTRADICTED : EVIDENCE_UNBOUNDED);
        assert_int_equal(judge_outcome(results).contradicted, i);
    }
}

UNIT_TEST(failures_in_the_design_stand_in_for_an_estimate_that_they_refute) {
    g_autoptr(study_results) results = study_results_new(&STUDY, 1);
    add_estimate(results, MODEL, ESTIMATOR_SUBSET, 1e-6, 0.2, TR_VERDICT_OK);
    add_count(results, ESTIMATOR_DESIGN, 2, 50);
    assert_answer(results, SOURCE_ORIGINAL, ESTIMATOR_DESIGN);
}

UNIT_TEST(only_an_ok_and_bounded_interval_clear_of_the_target_decides_it) {
    static const struct {
        const result_source *source;
        estimator method;
        double pf;
        tr_verdict own;
        target_verdict verdict;
    } CASES[] = {{&MODEL, ESTIMATOR_IS, 1.1e-3, TR_VERDICT_OK, TARGET_MET},
                 {&MODEL, ESTIMATOR_IS, 1.2e-3, TR_VERDICT_OK, TARGET_UNDECIDED},
                 {&MODEL, ESTIMATOR_IS, 1.6e-3, TR_VERDICT_OK, TARGET_UNDECIDED},
                 {&ADAPTIVE, ESTIMATOR_ADAPTIVE, 1.7e-3, TR_VERDICT_OK, TARGET_MISSED},
                 {&ADAPTIVE, ESTIMATOR_ADAPTIVE, 1e-6, TR_VERDICT_UNCONVERGED, TARGET_UNDECIDED},
                 {&ADAPTIVE, ESTIMATOR_MC, 1e-6, TR_VERDICT_OK, TARGET_UNDECIDED},
                 {&MODEL, ESTIMATOR_FORM, 1e-6, TR_VERDICT_OK, TARGET_UNDECIDED}};
    event.has_target = true;
    event.target_beta = 3; /* pf = 1.35e-3 */
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        g_autoptr(study_results) results = study_results_new(&STUDY, 1);
        add_estimate(results, *CASES[i].source, CASES[i].method, CASES[i].pf, 0.1, CASES[i].own);
        assert_int_equal(judge(results)->verdict, CASES[i].verdict);
    }
    event.has_target = false;
}

static agreement judge_pf(study_results *results, double pf, double cov) {
    const published_value theirs = {.threshold = 10,
                                    .source = MODEL,
                                    .column = "pf",
                                    .value = pf,
                                    .cov = cov,
                                    .tolerance = NAN,
                                    .max_ratio = NAN,
                                    .sigmas = 3};
    g_autoptr(GArray) published = g_array_new(FALSE, FALSE, sizeof theirs);
    g_array_append_val(published, theirs);
    judge(results);
    g_autoptr(GArray) comparison = compare_published(results->ranks, published);
    return g_array_index(comparison, compared_value, 0).verdict;
}

UNIT_TEST(standard_errors_of_both_sides_combine) {
    g_autoptr(study_results) results = study_results_new(&STUDY, 1);
    assert_int_equal(judge_pf(results, 1e-3, NAN), AGREEMENT_MISSING);
    add_estimate(results, MODEL, ESTIMATOR_IS, 1e-3, 0.1, TR_VERDICT_OK);
    assert_int_equal(judge_pf(results, 1.29e-3, NAN), AGREEMENT_WITHIN);
    assert_int_equal(judge_pf(results, 1.31e-3, NAN), AGREEMENT_OUTSIDE);
    assert_int_equal(judge_pf(results, 1.5e-3, 0.1), AGREEMENT_WITHIN);
    assert_int_equal(judge_pf(results, 1.6e-3, 0.1), AGREEMENT_OUTSIDE);
}

UNIT_TEST(no_failures_agrees_with_a_probability_below_its_bound) {
    g_autoptr(study_results) results = study_results_new(&STUDY, 1);
    add_bound(results, 3e-4);
    assert_int_equal(judge_pf(results, 1e-4, NAN), AGREEMENT_WITHIN);
    assert_int_equal(judge_pf(results, 1e-3, NAN), AGREEMENT_OUTSIDE);
}

UNIT_TEST(of_two_bounded_estimates_that_disagree_the_lower_is_the_suspect) {
    g_autoptr(study_results) results = study_results_new(&STUDY, 1);
    add_estimate(results, MODEL, ESTIMATOR_SUBSET, 3e-3, 0.1, TR_VERDICT_OK);
    add_estimate(results, MODEL, ESTIMATOR_IS, 1e-3, 0.01, TR_VERDICT_OK);
    const answer_row *answer = judge(results);
    assert_int_equal(answer->row->evidence, EVIDENCE_BOUNDED);
    assert_int_equal(answer->overruled->estimator, ESTIMATOR_IS);
}

UNIT_TEST(a_large_sample_that_agrees_outweighs_one_stray_failure) {
    g_autoptr(study_results) results = study_results_new(&STUDY, 1);
    add_estimate(results, MODEL, ESTIMATOR_FORM, 1.35e-3, NAN, TR_VERDICT_OK);
    g_array_index(results->reliability, reliability_row, 0).nearest_failure = 3;
    add_count(results, ESTIMATOR_VALIDATION, 140, 100000);
    g_autoptr(observed_failures) failures = observed_failures_new(&STUDY);
    observed_failures_offer(failures, 0, 1, 1, (double[]){1}, (double[]){11});
    judge_with(results, failures);
    assert_int_equal(first_evidence(results), EVIDENCE_UNBOUNDED);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_better_kind_of_estimate_takes_over),
        cmocka_unit_test(the_error_in_the_tail_counts_once_it_has_enough_points),
        cmocka_unit_test(in_an_unmeasured_tail_the_safer_of_two_good_surrogates_is_taken),
        cmocka_unit_test(a_bound_on_the_model_overrules_a_surrogate_beyond_it),
        cmocka_unit_test(the_summary_warns_of_a_poor_surrogate),
        cmocka_unit_test(the_validation_set_overrules_a_converged_adaptive_design),
        cmocka_unit_test(a_sample_seldom_contradicts_the_true_probability),
        cmocka_unit_test(an_estimate_that_is_off_by_chance_is_not_contradicted),
        cmocka_unit_test(an_approximation_is_contradicted_only_when_it_is_far_off),
        cmocka_unit_test(one_failure_well_inside_the_design_point_contradicts_form),
        cmocka_unit_test(failures_in_the_design_stand_in_for_an_estimate_that_they_refute),
        cmocka_unit_test(only_an_ok_and_bounded_interval_clear_of_the_target_decides_it),
        cmocka_unit_test(standard_errors_of_both_sides_combine),
        cmocka_unit_test(no_failures_agrees_with_a_probability_below_its_bound),
        cmocka_unit_test(of_two_bounded_estimates_that_disagree_the_lower_is_the_suspect),
        cmocka_unit_test(a_large_sample_that_agrees_outweighs_one_stray_failure),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
