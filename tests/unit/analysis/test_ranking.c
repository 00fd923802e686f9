/* Which estimate is the answer, and when it agrees with a published one. */
#include "unit.h"

#include "report/answer.h"
#include "report/tables/comparison.h"

#include <string.h>

static char name[] = "u";
static study_output output = {.name = name};
static study_event event = {.name = name, .event = {.threshold = 10, .above = true}};
static const study_spec PLAN = {
    .output_count = 1, .outputs = &output, .event_count = 1, .events = &event};

static const result_source MODEL = {SOURCE_ORIGINAL, 0};
static const result_source LRA = {SOURCE_LRA, 50};
static const result_source PCE = {SOURCE_PCE, 50};
static const result_source ADAPTIVE = {SOURCE_ADAPTIVE, 40};

/* With an interval of two standard errors each way, or none if `cov` is NaN. */
static void add_estimate(study_results *results, result_source source, const char *method,
                         double pf, double cov, const char *status) {
    const reliability_row row = {.source = source,
                                 .method = method,
                                 .estimate = {.pf = pf,
                                              .cov = cov,
                                              .pf_low = pf * (1 - 2 * cov),
                                              .pf_high = pf * (1 + 2 * cov)},
                                 .status = status};
    g_array_append_val(results->reliability, row);
}

static void add_bound(study_results *results, double pf_high) {
    const reliability_row row = {.source = MODEL,
                                 .method = "mc",
                                 .estimate = {.cov = NAN, .pf_high = pf_high},
                                 .status = "no_failures"};
    g_array_append_val(results->reliability, row);
}

static void add_surrogate(study_results *results, result_source source, double error, double pf) {
    const surrogate_row row = {.source = source, .err_design = error, .err_validation = NAN};
    g_array_append_val(results->surrogates, row);
    add_estimate(results, source, "mc", pf, 0.001, "ok");
}

static void assert_answer(const study_results *results, source_kind kind, const char *method) {
    g_autoptr(ranking) ranks = ranking_new(results);
    const reliability_row *best = g_array_index(ranks->of_event[0], ranked_estimate, 0).row;
    assert_int_equal(best->source.kind, kind);
    assert_string_equal(best->method, method);
}

UNIT_TEST(each_better_kind_of_estimate_takes_over) {
    g_autoptr(study_results) results = study_results_new(&PLAN, 1);
    add_estimate(results, MODEL, "subset", NAN, NAN, "unconverged");
    add_estimate(results, MODEL, "is", 1e-3, 0.4, "unconverged");
    assert_answer(results, SOURCE_ORIGINAL, "is");
    add_surrogate(results, PCE, 1e-2, 1e-3);
    assert_answer(results, SOURCE_PCE, "mc");
    add_surrogate(results, LRA, 1e-3, 1e-3);
    assert_answer(results, SOURCE_LRA, "mc");
    add_estimate(results, ADAPTIVE, "adaptive", 1e-3, 0.4, "unconverged");
    assert_answer(results, SOURCE_ADAPTIVE, "adaptive");
    static const char *const APPROXIMATIONS[] = {"form", "sorm", "sorm_hohenbichler"};
    for (size_t i = 0; i < COUNT_OF(APPROXIMATIONS); i++) {
        add_estimate(results, MODEL, APPROXIMATIONS[i], 1e-3, NAN, "ok");
        assert_answer(results, SOURCE_ORIGINAL, APPROXIMATIONS[i]);
    }
    add_estimate(results, MODEL, "mc", 1e-3, 0.2, "ok");
    assert_answer(results, SOURCE_ORIGINAL, "mc");
    add_estimate(results, ADAPTIVE, "adaptive", 1e-3, 0.1, "ok");
    assert_answer(results, SOURCE_ADAPTIVE, "adaptive");
}

UNIT_TEST(the_error_in_the_tail_counts_once_it_has_enough_points) {
    static const uint64_t POINTS[] = {3, 300};
    for (size_t i = 0; i < COUNT_OF(POINTS); i++) {
        g_autoptr(study_results) results = study_results_new(&PLAN, 1);
        add_surrogate(results, LRA, 3e-3, 1e-3);
        add_surrogate(results, PCE, 1e-3, 1e-3);
        const conditional_row tails[] = {{.source = LRA, .points = POINTS[i], .error = 0.1},
                                         {.source = PCE, .points = POINTS[i], .error = 0.6}};
        g_array_append_vals(results->conditional, tails, COUNT_OF(tails));
        assert_answer(results, i == 0 ? SOURCE_PCE : SOURCE_LRA, "mc");
    }
}

UNIT_TEST(in_an_unmeasured_tail_the_safer_of_two_good_surrogates_is_taken) {
    static const double LRA_ERRORS[] = {5e-3, 5e-2};
    for (size_t i = 0; i < COUNT_OF(LRA_ERRORS); i++) {
        g_autoptr(study_results) results = study_results_new(&PLAN, 1);
        add_surrogate(results, PCE, 1e-3, 1e-5);
        add_surrogate(results, LRA, LRA_ERRORS[i], 2e-5);
        assert_answer(results, i == 0 ? SOURCE_LRA : SOURCE_PCE, "mc");
    }
}

UNIT_TEST(a_bound_on_the_model_overrules_a_surrogate_beyond_it) {
    g_autoptr(study_results) results = study_results_new(&PLAN, 1);
    add_bound(results, 3e-4);
    add_surrogate(results, LRA, 1e-3, 1e-2);
    assert_answer(results, SOURCE_ORIGINAL, "mc");
    add_surrogate(results, PCE, 1e-2, 1e-5);
    assert_answer(results, SOURCE_PCE, "mc");
    g_autoptr(ranking) ranks = ranking_new(results);
    assert_null(ranking_reference(ranks, 0));
}

UNIT_TEST(the_summary_warns_of_a_poor_surrogate) {
    g_autoptr(study_results) results = study_results_new(&PLAN, 1);
    add_estimate(results, LRA, "mc", 1e-3, 0.01, "poor_surrogate");
    g_autoptr(ranking) ranks = ranking_new(results);
    g_autoptr(GPtrArray) sheets = sheets_new();
    summary_sheets(ranks, sheets);
    g_autoptr(GString) text = g_string_new(NULL);
    sheets_append(text, MARKUP_PLAIN, sheets);
    assert_non_null(strstr(text->str, "fits the model poorly"));
    assert_non_null(strstr(text->str, "sampling error only"));
}

static agreement judge_pf(const study_results *results, double pf, double cov) {
    const published_value theirs = {.threshold = 10,
                                    .source = MODEL,
                                    .method = "",
                                    .column = "pf",
                                    .value = pf,
                                    .cov = cov,
                                    .tolerance = NAN,
                                    .max_ratio = NAN,
                                    .sigmas = 3};
    g_autoptr(GArray) published = g_array_new(FALSE, FALSE, sizeof theirs);
    g_array_append_val(published, theirs);
    g_autoptr(ranking) ranks = ranking_new(results);
    g_autoptr(GArray) comparison = compare_published(ranks, published);
    return g_array_index(comparison, compared_value, 0).verdict;
}

UNIT_TEST(standard_errors_of_both_sides_combine) {
    g_autoptr(study_results) results = study_results_new(&PLAN, 1);
    assert_int_equal(judge_pf(results, 1e-3, NAN), AGREEMENT_MISSING);
    add_estimate(results, MODEL, "is", 1e-3, 0.1, "ok");
    assert_int_equal(judge_pf(results, 1.29e-3, NAN), AGREEMENT_WITHIN);
    assert_int_equal(judge_pf(results, 1.31e-3, NAN), AGREEMENT_OUTSIDE);
    assert_int_equal(judge_pf(results, 1.5e-3, 0.1), AGREEMENT_WITHIN);
    assert_int_equal(judge_pf(results, 1.6e-3, 0.1), AGREEMENT_OUTSIDE);
}

UNIT_TEST(no_failures_agrees_with_a_probability_below_its_bound) {
    g_autoptr(study_results) results = study_results_new(&PLAN, 1);
    add_bound(results, 3e-4);
    assert_int_equal(judge_pf(results, 1e-4, NAN), AGREEMENT_WITHIN);
    assert_int_equal(judge_pf(results, 1e-3, NAN), AGREEMENT_OUTSIDE);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_better_kind_of_estimate_takes_over),
        cmocka_unit_test(the_error_in_the_tail_counts_once_it_has_enough_points),
        cmocka_unit_test(in_an_unmeasured_tail_the_safer_of_two_good_surrogates_is_taken),
        cmocka_unit_test(a_bound_on_the_model_overrules_a_surrogate_beyond_it),
        cmocka_unit_test(the_summary_warns_of_a_poor_surrogate),
        cmocka_unit_test(standard_errors_of_both_sides_combine),
        cmocka_unit_test(no_failures_agrees_with_a_probability_below_its_bound),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
