/* Parameters, derived inputs, and a study at other values. */
#include "support/study_files.h"
#include "unit.h"

#include <string.h>

static const char beam[] = "parameters: {h0: 0.30, b0: h0 / 2, limit: 4, load: 2}\n"
                           "inputs:\n"
                           "  W: {formula: 2 * I / h}\n"
                           "  h: {distribution: normal, mean: h0, std: 0.01}\n"
                           "  I: {formula: b * h^3 / 12}\n"
                           "  b: b0\n"
                           "  L: 3.0\n"
                           "  R: {distribution: normal, mean: 1/4, std: 1, in_model: false}\n"
                           "model: {formula: load * L / W}\n"
                           "thresholds: [{above: 2 * limit}, {limit_state: limit + R - y}]\n";

enum {
    W,
    H,
    INERTIA,
    B,
    L,
    LOAD,
    ROWS
};

UNIT_TEST(the_model_gets_derived_inputs_and_only_the_parameters_that_it_names) {
    g_autoptr(study_spec) study = sound_study(beam);
    const input_space *space = &study->inputs;
    assert_int_equal(space->model_count, ROWS);
    assert_int_equal(space->model_dimension, 1);
    double x[ROWS];
    input_space_model_to_physical(space, 1, (const double[]){2}, x);
    assert_relative(x[W], 0.15 * 0.32 * 0.32 / 6, 1e-14);
    assert_relative(x[INERTIA], 0.15 * pow(0.32, 3) / 12, 1e-14);
    assert_near(x[LOAD], 2, 0);
    assert_string_equal(space->of_model[L]->text, "3.0");
    assert_string_equal(space->parameters[0].text, "0.30");
    assert_near(study->events[0].event.threshold, 8, 0);
    assert_true(input_moves_with(space->of_model[W], 0) && input_moves_with(space->of_model[B], 1));
    assert_false(input_moves_with(space->of_model[H], 1) ||
                 input_moves_with(space->of_model[L], 0));
    double low = 0;
    double high = 0;
    input_space_range(space, W, 5, &low, &high);
    assert_relative(low, 0.15 * 0.25 * 0.25 / 6, 1e-14);
    assert_relative(high, 0.15 * 0.35 * 0.35 / 6, 1e-14);
}

UNIT_TEST(a_run_matches_only_if_its_constants_and_derived_inputs_do) {
    g_autoptr(study_spec) study = sound_study(beam);
    for (size_t spoilt = 0; spoilt <= ROWS; spoilt++) {
        double x[ROWS + 1] = {0};
        double u = 0;
        input_space_model_to_physical(&study->inputs, 1, (const double[]){2}, x);
        x[spoilt] *= 1.001;
        input_space_model_match(&study->inputs, 1, x, &u);
        assert_true(spoilt == ROWS ? fabs(u - 2) < 1e-12 : isnan(u));
    }
}

UNIT_TEST(settings_and_other_values_carry_through_formulas) {
    put_file("s.yaml", beam);
    GError *error = NULL;
    study_spec *study = study_load_with(
        "s.yaml", (const char *const[]){"limit=1", "limit = 5", NULL}, false, &error);
    assert_non_null(study);
    assert_null(study_at(study, 1, &(parameter_value){0, HUGE_VAL}, false, &error));
    g_clear_error(&error);
    g_autoptr(study_spec) deeper = study_at(study, 1, &(parameter_value){0, 0.5}, false, &error);
    study_free(study);
    assert_non_null(deeper);
    assert_near(deeper->inputs.of_model[B]->value, 0.25, 0);
    assert_near(input_at(deeper->inputs.of_model[H], 0), 0.5, 0);
    assert_near(deeper->events[0].event.threshold, 10, 0);
    assert_string_equal(deeper->text, beam);

    assert_null(study_load_with("s.yaml", (const char *const[]){"h=1", NULL}, false, &error));
    expect_fault(&error, "--set names 'h', which is no parameter");
    assert_null(study_load_with("s.yaml", (const char *const[]){"h0=0,3", NULL}, false, &error));
    expect_fault(&error, "--set takes");
}

UNIT_TEST(markers_put_parameters_in_the_model) {
    put_file("deck.tpl", "c {{ 2*a :%e}} {{{b}}} {{1e5}} d\n");
    g_autoptr(study_spec) study =
        sound_study("parameters: {a: 1, b: 2, c: 3, d: 4, e: 5, e5: 6}\n"
                    "inputs: {x: {distribution: normal, mean: 0, std: 1}}\n"
                    "model: {command: 'run {{d}} c', templates: [deck.tpl]}\n");
    static const bool expected[] = {true, true, false, true, false, false};
    for (size_t i = 0; i < COUNT_OF(expected); i++) {
        assert_int_equal(study->inputs.parameters[i].in_model, expected[i]);
    }
}

UNIT_TEST(slips_are_refused) {
    static const char *const cases[][2] = {
        {"k: {distribution: normal, mean: 10 +-2, std: 1}", "must be a number, not '10 +-2'"},
        {"k: {distribution: normal, mean: x, std: 1}", "formula of parameters; in 'x'"},
        {"k: {distribution: normal, mean: 1, std: p - 3}", "not p - 3 = -1"},
        {"k: log(-p)", "gives no finite number"},
        {"p: 1", "names both a parameter and an input"},
        {"a: {formula: b}, b: {formula: a + x}", "in a circle"},
        {"a: {formula: x, std: 1}", "takes no std"},
        {"a: {formula: z}", "unknown name 'z'"},
        {"a: {formula: b}, b: {value: 1, in_model: false}", "give both 'in_model: false'"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        g_autofree char *text =
            g_strdup_printf("parameters: {p: 2}\nmodel: {formula: x}\n"
                            "inputs: {x: {distribution: normal, mean: 0, std: 1}, %s}\n",
                            cases[i][0]);
        put_file("s.yaml", text);
        GError *error = NULL;
        assert_null(study_load("s.yaml", &error));
        expect_fault(&error, cases[i][1]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_model_gets_derived_inputs_and_only_the_parameters_that_it_names),
        cmocka_unit_test(a_run_matches_only_if_its_constants_and_derived_inputs_do),
        cmocka_unit_test(settings_and_other_values_carry_through_formulas),
        cmocka_unit_test(markers_put_parameters_in_the_model), cmocka_unit_test(slips_are_refused)};
    return cmocka_run_group_tests(tests, enter_scratch_folder, leave_scratch_folder);
}
