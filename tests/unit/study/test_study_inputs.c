/* Inputs as engineers state them: each key against a closed form, and saved without its files. */
#include "study/saved/saved.h"
#include "support/study_files.h"
#include "unit.h"

#include <string.h>
#include <unistd.h>

#define Z_95 1.6448536269514722

static study_spec *study_of(const char *entries, GError **error) {
    g_autofree char *text =
        g_strdup_printf("parameters: {years: 50}\nmodel: {command: m}\ninputs:\n  %s\n", entries);
    put_file("s.yaml", text);
    return study_load("s.yaml", error);
}

static study_spec *sound_inputs(const char *entries) {
    GError *error = NULL;
    study_spec *study = study_of(entries, &error);
    if (!study) {
        fail_msg("%s", error->message);
        abort();
    }
    return study;
}

UNIT_TEST(each_key_gives_its_quantile) {
    const double sigma = sqrt(log1p(0.07 * 0.07));
    const struct {
        const char *entry;
        double probability, value;
    } cases[] = {
        {"lognormal, characteristic: 355, fractile: 0.05, cov: 0.07", 0.5, 355 * exp(Z_95 * sigma)},
        {"normal, characteristic: 10, fractile: 0.95, std: 2", 0.5, 10 - 2 * Z_95},
        {"gumbel, location: 20, scale: 3, maximum_of: years", exp(-1), 20 + 3 * log(50)},
        {"exponential, mean: 6, minimum_of: 3", 1 - exp(-1), 2},
        {"weibull, shape: 2, scale: 40, shift: 100", 1 - exp(-1), 140},
        {"lognormal, mean: 30, cov: 0.3, shift: 15", 0.5, 15 + 15 / sqrt(1.36)},
        {"normal, mean: 3, std: 1, shift: 2", 0.5, 3},
        {"uniform, lower: 0, upper: 4, truncate: [0, 1], maximum_of: 2", 0.25, 0.5},
        {"gev, location: 1, scale: 2, shape: 0.5", exp(-0.25), 5},
        {"gpd, location: 1, scale: 2, shape: 0.5", 0.75, 5},
        {"student, location: 1, scale: 2, dof: 1", 0.75, 3},
        {"student, mean: 1, std: 2, dof: 4", 0.5, 1},
        {"logistic, location: 1, scale: 2", 0.75, 1 + 2 * log(3)},
        {"rayleigh, scale: 2", 1 - exp(-0.5), 2},
        {"loguniform, lower: 1, upper: 100", 0.5, 10},
        {"discrete, values: [3, 1, 2], probabilities: [0.3, 0.2, 0.5]", 0.71, 3},
        {"discrete, values: [1, 2, 4]", 0.6, 2},
        {"poisson, mean: 1", 0.5, 1},
        {"table, values: [0, 1, 3], cumulative: [0, 0.5, 1]", 0.75, 2},
        /* Mean 2 and sample standard deviation sqrt(2.5); Student's 95% point of 4 is 2.1318468. */
        {"normal, data: [0, 1, 2, 3, 4]", 0.95, 2 + 2.1318467863 * sqrt(2.5 * 1.2)},
        {"normal, data: [0, 1, 2, 3, 4], uncertainty: false", 0.95, 2 + Z_95 * sqrt(2)}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        g_autofree char *entry = g_strdup_printf("x: {distribution: %s}", cases[i].entry);
        g_autoptr(study_spec) study = sound_inputs(entry);
        assert_relative(input_quantile(study->inputs.all, cases[i].probability), cases[i].value,
                        1e-8);
    }
}

UNIT_TEST(a_fractile_is_that_of_one_draw) {
    g_autoptr(study_spec) study = sound_inputs(
        "W: {distribution: gumbel, location: 0, scale: 1, fractile: 0.98, maximum_of: years}");
    assert_relative(study->inputs.all->characteristic, -log(-log(0.98)), 1e-12);
}

UNIT_TEST(data_files_follow_the_rules_for_csv) {
    static const char *const files[] = {
        "f\n0\n1.0\n2\n3\n4\n",
        "Cubes\nid;F [MPa];other\na;0,0;1\nb;1;1\nc;;1\nd;2\ne;3\nf;4\nMean;2,0\nMax;4\n"};
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        put_file("d.csv", files[i]);
        g_autoptr(study_spec) study = sound_inputs(
            "f: {distribution: normal, unit: MPa, data: {file: d.csv, uncertainty: false}}");
        assert_relative(input_at(study->inputs.all, 1), 2 + sqrt(2), 1e-12);
    }
}

#define FIELD(settings) "k: {distribution: lognormal, mean: 1, cov: 0.3, field: {" settings "}}"
#define PAIR "x: {distribution: normal, mean: 0, std: 1, count: 3}\n"

UNIT_TEST(slips_are_refused_with_their_cause) {
    put_file("d.csv", "f,g,h\n3,1,1\n-1,1,2\n4,1\n5,1\n6,1\n");
    put_file("p.csv", "x,y\n0,0\n1,0\n1,1\n");
    put_file("gap.csv", "x,y\n0,0\n1,\n");
    static const char *const cases[][2] = {
        {"x: {distribution: lognormal, mu_log: 500, sigma_log: 270}", "s.yaml:4: x: "},
        {"x: {distribution: lognormal, characteristic: 3, cov: 0.1}", "needs its fractile"},
        {"x: {distribution: normal, characteristic: 3, mean: 4, std: 1}", "either mean or char"},
        {"x: {distribution: normal, mean: 1, std: 1, maximum_of: 2, minimum_of: 2}", "either"},
        {"x: {distribution: gev, mean: 1, std: 1}", "and with shape"},
        {"x: {distribution: discrete, values: [1, 2], probabilities: [1]}", "list of 2 numbers"},
        {"x: {distribution: discrete, values: [1, 2], probabilities: [0.5, 0.6]}", "add up"},
        {"x: {value: 1, shift: 1}", "a constant takes a value"},
        {"x: {distribution: auto, mean: 1, std: 1}", "needs measured values"},
        {"f: {distribution: lognormal, data: d.csv}", "d.csv:3: in the data of f"},
        {"f: {distribution: normal, data: d.csv, truncate: [-1, 5]}", "d.csv:6: in the data of f"},
        {"g: {distribution: normal, data: d.csv}", "s.yaml:4: g: d.csv: "},
        {"h: {distribution: normal, data: d.csv}", "s.yaml:4: h: d.csv: "},
        {"x: {distribution: normal, data: d.csv}", "no column for 'x'"},
        {"f: {distribution: normal, mean: 1, data: d.csv}", "takes no mean"},
        {PAIR "copulas: [{family: gumbel, inputs: [x1, x2], tau: 0.4, theta: 2}]", "either tau"},
        {PAIR "copulas: [{family: student, inputs: [x1, x2], rho: 0.4}]", "and dof"},
        {PAIR "copulas: [{family: gumbel, inputs: [x1, x2], theta: 0.5}]", "s.yaml:5: copulas: "},
        {PAIR "copulas: [{family: gumbel, inputs: [x1], theta: 2}]", "two inputs or more"},
        {PAIR "copulas: [{family: gumbel, inputs: [x1, x1], theta: 2}]", "already in the group"},
        {PAIR "copulas: [{family: gaussian, inputs: [x1, x2], rho: 0.5}]", "under correlations"},
        {PAIR "copulas: [{family: frank, inputs: [x1, x2], theta: 2}]\n"
              "correlations: {pairs: [[x2, x3, 0.1]]}",
         "x2 is also correlated with x3"},
        {FIELD("points: p.csv, correlation: matern, length: [1, 2, 3]"), "have 2 coordinates"},
        {FIELD("points: p.csv, correlation: matern, length: 1, variance: 99"), "the share"},
        {FIELD("points: p.csv, length: 1"), "needs the key 'correlation'"},
        {FIELD("points: gap.csv, correlation: matern, length: 1"), "gap.csv:3: the column y"},
        {FIELD("points: d.csv, correlation: matern, length: 1"), "no column for 'x'"},
        {FIELD("points: p.csv, correlation: matern, length: 1") "\n  e: {formula: 2 * k}",
         "k is a field"},
        {FIELD(
             "points: p.csv, correlation: matern, length: 1") "\n  " PAIR
                                                              "correlations: {pairs: [k, x1, 0.1]}",
         "k is a field"},
        {FIELD("points: p.csv, correlation: matern, length: 1") "\n  'k[1]': 2", "is kept for"},
        {FIELD(
             "points: p.csv, correlation: matern, length: 1") "\nthresholds: {limit_state: k - y}",
         "k is a field"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        GError *error = NULL;
        assert_null(study_of(cases[i][0], &error));
        assert_string_equal(strchr(error->message, '\n') ? error->message : "", "");
        expect_fault(&error, cases[i][1]);
    }
}

enum {
    DRAWS = 20000,
    POINTS = 4
};

UNIT_TEST(a_field_has_its_marginal_and_its_correlation_in_the_place_of_its_input) {
    put_file("p.csv", "id;x;y\na;0;0\nb;5;0\nc;0;0,5\nd;5;0,5\n");
    g_autoptr(study_spec) study = sound_inputs(
        "a: 7\n  " FIELD("points: p.csv, correlation: exponential, length: [10, 2], "
                         "variance: 0.9999") "\n  b: {distribution: normal, mean: 9, std: 1}");
    const input_space *space = &study->inputs;
    assert_int_equal(space->model_count, POINTS + 2);
    assert_string_equal(space->of_model[2]->name, "k[2]");
    assert_string_equal(space->all[1].field->columns[POINTS + 2], "0.5");
    assert_string_equal(space->all[1].field->columns[2 * POINTS + 1], "b");
    const size_t size = space->model_dimension * DRAWS;
    g_autofree double *u = g_new(double, size);
    g_autofree double *back = g_new(double, size);
    g_autofree double *x = g_new(double, space->model_count *DRAWS);
    tr_random_normal(tr_stream_from_seed(1), space->model_dimension, 0, DRAWS, u);
    input_space_model_to_physical(space, DRAWS, u, x);
    assert_near(x[0], 7, 0);
    assert_near(x[(POINTS + 1) * (size_t)DRAWS], 9 + u[size - DRAWS], 1e-12);
    const double variance = log1p(0.09);
    const double expected[POINTS] = {1, exp(-0.5), exp(-0.25), exp(-hypot(0.5, 0.25))};
    for (size_t p = 0; p < POINTS; p++) {
        double sum = 0;
        for (size_t k = 0; k < DRAWS; k++) {
            sum +=
                (log(x[DRAWS + k]) + variance / 2) * (log(x[(1 + p) * DRAWS + k]) + variance / 2);
        }
        assert_near(sum / DRAWS / variance, expected[p], 0.04);
    }
    input_space_model_match(space, DRAWS, x, back);
    for (size_t i = 0; i < size; i++) {
        assert_near(back[i], u[i], 1e-9);
    }
}

UNIT_TEST(a_run_of_a_rougher_field_does_not_match) {
    g_autoptr(study_spec) study = sound_inputs(
        FIELD("points: {x: [0, 1, 2, 3]}, correlation: gaussian, length: 9, max_terms: 2"));
    double u[2];
    input_space_model_match(&study->inputs, 1, (const double[POINTS]){1, 1.1, 1, 1.1}, u);
    assert_true(isnan(u[0]) && isnan(u[1]));
}

UNIT_TEST(snapping_keeps_the_values_and_is_where_they_map_back_to) {
    static const char *const joins[] = {"", "correlations: {pairs: [n, x, 0.5]}"};
    for (size_t i = 0; i < COUNT_OF(joins); i++) {
        g_autofree char *entries = g_strconcat("n: {distribution: discrete, values: [1, 2]}\n"
                                               "  x: {distribution: normal, mean: 0, std: 1}\n",
                                               joins[i], NULL);
        g_autoptr(study_spec) study = sound_inputs(entries);
        double u[2] = {3, 0.4};
        double x[2];
        double again[2];
        input_space_model_to_physical(&study->inputs, 1, u, x);
        input_space_snap(&study->inputs, 1, u, u);
        input_space_model_to_physical(&study->inputs, 1, u, again);
        assert_near(u[0], 0.6744897502, 1e-9);
        assert_true(again[0] == 2 && fabs(again[1] - x[1]) < 1e-12);
    }
}

enum {
    RUNS = 40
};

UNIT_TEST(a_saved_surrogate_has_the_same_inputs_without_their_files) {
    put_file("d.csv", "f,x\n31,0\n35,1\n29,2\n38,3\n33,5\n");
    g_autoptr(study_spec) study = sound_inputs(
        "r: {distribution: logistic, mean: 1, std: 1, in_model: false}\n"
        "  f: {distribution: weibull, data: d.csv, shift: 10, minimum_of: 3}\n"
        "  W: {distribution: gev, mean: 20, cov: 0.2, shape: -0.1, maximum_of: years}\n"
        "  s: {distribution: normal, mean: 0.7, std: 1, shift: 0.1, truncate: [0, 3]}\n"
        "  n: {distribution: discrete, values: [3, 1, 2]}\n"
        "  p: {distribution: poisson, mean: 4, shift: 1}\n"
        "  t: {distribution: table, values: [0, 1, 3], cumulative: [0, 0.3, 1]}\n"
        "  d: {formula: s * years}\n  " FIELD(
            "points: d.csv, correlation: matern, length: 4") "\ncorrelations: {pairs: [s, t, "
                                                             "0.3]}\n"
                                                             "copulas:\n"
                                                             "- {family: student, inputs: [r, f, "
                                                             "W], tau: 0.4, dof: 4}\n"
                                                             "- {family: clayton, inputs: [n, p], "
                                                             "theta: 1}");
    const input_space *space = &study->inputs;
    g_autofree double *u = g_new(double, space->model_dimension *RUNS);
    g_autofree double *x = g_new(double, space->model_count *RUNS);
    g_autofree double *again = g_new(double, space->model_count *RUNS);
    tr_random_normal(tr_stream_from_seed(1), space->model_dimension, 0, RUNS, u);
    input_space_model_to_physical(space, RUNS, u, x);
    any_surrogate fitted = {0};
    assert_ok(tr_pce_fit(&(tr_training_set){space->model_dimension, RUNS, space->bases, u, u},
                         &study->pce, &fitted.pce, &(tr_pce_quality){0}));
    g_autoptr(GString) text = saved_surrogate_format(space, study->outputs, &fitted, RUNS, 0);
    any_surrogate_clear(&fitted);
    put_file("m.yaml", text->str);
    assert_int_equal(unlink("d.csv"), 0);
    GError *error = NULL;
    g_autoptr(saved_surrogate) saved = saved_surrogate_load("m.yaml", &error);
    assert_string_equal(error ? error->message : "", "");
    assert_int_equal(saved->inputs.model_count, space->model_count);
    input_space_model_to_physical(&saved->inputs, RUNS, u, again);
    assert_memory_equal(x, again, space->model_count * RUNS * sizeof *x);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_key_gives_its_quantile),
        cmocka_unit_test(a_fractile_is_that_of_one_draw),
        cmocka_unit_test(data_files_follow_the_rules_for_csv),
        cmocka_unit_test(slips_are_refused_with_their_cause),
        cmocka_unit_test(a_field_has_its_marginal_and_its_correlation_in_the_place_of_its_input),
        cmocka_unit_test(a_run_of_a_rougher_field_does_not_match),
        cmocka_unit_test(snapping_keeps_the_values_and_is_where_they_map_back_to),
        cmocka_unit_test(a_saved_surrogate_has_the_same_inputs_without_their_files)};
    return cmocka_run_group_tests(tests, enter_scratch_folder, leave_scratch_folder);
}
