#include "study/saved/saved.h"
#include "support/study_files.h"
#include "unit.h"

#include <string.h>

enum {
    DIMENSION = 4,
    POINTS = 60
};

static const char awkward_study[] =
    "inputs:\n"
    "  r: {distribution: normal, mean: 0, std: 1, in_model: false}\n"
    "  '\"a\": #\\': {distribution: weibull, mean: 3, cov: 0.3, unit: \"m\\n²\"}\n"
    "  k: 0.1\n"
    "  null: {distribution: normal, mean: 1, std: 0.7, truncate: [0, .inf]}\n"
    "  '<<': {distribution: uniform, lower: 1, upper: 2}\n"
    "  荷重: {distribution: beta, mean: 0.3, std: 0.1}\n"
    "correlations: {pairs: [[null, 荷重, 0.4], [r, null, 0.3]]}\n"
    "model: {command: m}\noutputs: ['$(u)']\n";

static void predict(const input_space *inputs, const any_surrogate *surrogate, const double *x,
                    double *y) {
    double u[DIMENSION * POINTS];
    input_space_model_to_standard(inputs, POINTS, x, u);
    const tr_model model = any_surrogate_model(surrogate);
    assert_ok(model.evaluate(model.context, POINTS, u, y));
}

/* The file that is cut short anywhere before its last line end is refused. */
static void expect_cuts_refused(GString *text) {
    for (size_t length = text->len - 2; length > 0; length -= MIN(length, 7)) {
        put_file("m.yaml", g_string_truncate(text, length)->str);
        GError *error = NULL;
        assert_null(saved_surrogate_load("m.yaml", &error));
        expect_fault(&error, "m.yaml:");
    }
}

static void check_round_trip(bool lra) {
    g_autoptr(study_spec) study = sound_study(awkward_study);
    double u[DIMENSION * POINTS];
    double x[(DIMENSION + 1) * POINTS];
    double y[POINTS];
    double again[POINTS];
    assert_ok(
        tr_design_generate(TR_DESIGN_SOBOL, study->lra.stream, DIMENSION, 1, &(size_t){POINTS}, u));
    input_space_model_to_physical(&study->inputs, POINTS, u, x);
    for (size_t k = 0; k < POINTS; k++) {
        y[k] = -exp(x[k] * x[(size_t)4 * POINTS + k] +
                    x[(size_t)2 * POINTS + k] / x[(size_t)3 * POINTS + k]);
    }
    const tr_training_set data = {DIMENSION, POINTS, study->inputs.bases, u, y};
    any_surrogate fitted = {0};
    study->lra.min_rank = study->lra.max_rank = study->lra.max_degree = 2;
    study->pce.choose_transform = true;
    assert_ok(lra ? tr_lra_fit(&data, &study->lra, &fitted.lra, &(tr_lra_quality){0})
                  : tr_pce_fit(&data, &study->pce, &fitted.pce, &(tr_pce_quality){0}));
    g_autoptr(GString) text =
        saved_surrogate_format(&study->inputs, study->outputs, &fitted, POINTS, NAN);
    put_file("m.yaml", text->str);
    GError *error = NULL;
    g_autoptr(saved_surrogate) saved = saved_surrogate_load("m.yaml", &error);
    assert_string_equal(error ? error->message : "", "");
    assert_string_equal(saved->output, "$(u)");
    assert_string_equal(saved->inputs.all[0].name, "\"a\": #\\");
    assert_string_equal(saved->inputs.all[0].unit, "m\n²");
    predict(&study->inputs, &fitted, x, y);
    predict(&saved->inputs, &saved->surrogate, x, again);
    assert_true(y[0] < 0);
    assert_memory_equal(y, again, sizeof y);
    any_surrogate_clear(&fitted);
    expect_cuts_refused(text);
}

UNIT_TEST(an_lra_comes_back_bit_for_bit) {
    check_round_trip(true);
}

UNIT_TEST(a_pce_comes_back_bit_for_bit) {
    check_round_trip(false);
}

#define HEAD                                                                                       \
    "tailrank_surrogate: 1\noutput: y\ninputs: {x: {distribution: normal, mean: 0, std: 1}}\n"
#define PCE HEAD "pce: {size: 1, transform: none, bases: [hermite], terms: "

UNIT_TEST(damaged_and_newer_files_are_refused) {
    static const char *const cases[][2] = {
        {"tailrank_surrogate: 3\nspline: {}",
         "m.yaml:1: the surrogate has format 3, which needs a newer"},
        {awkward_study, "this is not a saved surrogate"},
        {PCE "[[1, [2, 1]]]}", "m.yaml:4: terms must be a whole number from 1 to the limit of 1"},
        {PCE "[[1, [1, 31]]]}", "limit of 30"},
        {PCE "[[1, [1, 1], [1, 1]]]}", "must rise"},
        {PCE "[[.inf]]}", "must be finite"},
        {HEAD "lra: {rank: 1, degree: 1, transform: none, bases: [hermite], weights: [1], "
              "coefficients: [[[1]]]}",
         "coefficients needs a list of 2 numbers"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        put_file("m.yaml", cases[i][0]);
        GError *error = NULL;
        assert_null(saved_surrogate_load("m.yaml", &error));
        expect_fault(&error, cases[i][1]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_lra_comes_back_bit_for_bit),
        cmocka_unit_test(a_pce_comes_back_bit_for_bit),
        cmocka_unit_test(damaged_and_newer_files_are_refused),
    };
    return cmocka_run_group_tests(tests, enter_scratch_folder, leave_scratch_folder);
}
