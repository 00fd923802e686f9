/* How faulty studies are refused. */
#include "support/study_files.h"
#include "unit.h"

#include <string.h>

#define INPUTS "inputs: {x: {distribution: lognormal, mean: 1, cov: 1, count: 3}, k: 2}\n"
#define FORMULA INPUTS "model: {formula: x1}\n"
#define COMMAND INPUTS "model:\n  command: m\n"
#define INPUT(entry) "model: {formula: x}\ninputs:\n  x: " entry "\n"

typedef const char *const refusal[2]; /* a study, and a part of its only fault */

static GError *faults_of(const char *text) {
    put_file("s.yaml", text);
    GError *error = NULL;
    study_free(study_load("s.yaml", &error));
    return error;
}

static void expect_only_fault(const char *text, const char *part) {
    GError *error = faults_of(text);
    assert_string_equal(error && strchr(error->message, '\n') ? error->message : "", "");
    expect_fault(&error, part);
}

static void expect_refusals(size_t count, const refusal *cases) {
    for (size_t i = 0; i < count; i++) {
        expect_only_fault(cases[i][0], cases[i][1]);
    }
}

UNIT_TEST(slips_in_yaml_are_named_as_such) {
    static const refusal cases[] = {
        {FORMULA "seed: 1\nseed: 2", "s.yaml:4: duplicate key 'seed'; it is also on line 3"},
        {FORMULA "seed: 1\nSeed: 2", "s.yaml:4: duplicate key 'seed'"},
        {FORMULA "design:\n\tsizes: 5", "s.yaml:4: a tab in the indentation"},
        {COMMAND "\tretries: 1", "s.yaml:4: a tab in the indentation"},
        {INPUT("{distribution: normal, mean: 1,5, std: 1}"),
         "s.yaml:3: mean: '1,5' has a decimal comma"},
        {INPUT("{distribution: normal, mean: 1, std: 2,5e-3}"),
         "std: '2,5e-3' has a decimal comma"},
        {INPUT("\n    distribution: normal\n    mean: -1,5\n    std: 1"),
         "s.yaml:5: mean: '-1,5' has a decimal"},
        {INPUT("{distribution: normal, mean: 1,000,000, std: 1}"), "between thousands"},
        {FORMULA "thresholds: {above: [10,5, 12]}", "above: '10,5' has a decimal comma"},
        {FORMULA "correlations: {pairs: [[x1, x2, 0,3]]}", "decimal comma"},
        {INPUT("{distribution: normal, mean:1, std: 1}"), "a space after the colon"},
        {INPUTS "model:\n  command: {{study}}/m", "s.yaml:3: brackets cannot be a key"},
        {COMMAND "outputs: {u: {match: \"(\\S+)\"}}", "backslashes in single quotes"},
        {FORMULA "---\nseed: 2", "s.yaml:3: a second YAML document"},
        {FORMULA "x-a: &a [*a]", "no anchor that ends before it"},
        {"name:\u00A0a\n" FORMULA, "s.yaml:1: a no-break space"},
        {INPUTS "model: {command: ! grep x}", "starts with ! in quotes"},
        {"# nothing\n", "the file is empty"},
        {"a,b\n1,2\n", "a study must hold keys and values"}};
    expect_refusals(COUNT_OF(cases), cases);
}

UNIT_TEST(a_misspelling_brings_a_suggestion_and_nothing_else) {
    static const refusal cases[] = {
        {INPUTS "modle: {formula: x1}", "s.yaml:2: unknown key 'modle'; did you mean 'model'?"},
        {INPUTS "model: {script: m}", "unknown key 'script'; the choices are command, formula"},
        {INPUT("{distribution: lognromal, mean: 1, std: 1}"), "did you mean 'lognormal'?"},
        {INPUT("{distribution: normal, maen: 1, std: 1}"), "did you mean 'mean'?"},
        {INPUTS "model: {formula: x1 + x4}", "unknown name 'x4'"},
        {COMMAND "outputs: [stress]\nthresholds: {output: stres, above: 1}",
         "did you mean 'stress'?"},
        {FORMULA "correlations: {pairs: [[x1, X2, 0.3]]}",
         "unknown input 'X2'; did you mean 'x2'?"},
        {FORMULA "thresholds: {above: 1}\nadaptive: {budjet: 9}", "did you mean 'budget'?"},
        {COMMAND "  files: [s.yml]",
         "s.yaml:4: cannot read 's.yml': No such file or directory; did you mean 's.yaml'?"}};
    expect_refusals(COUNT_OF(cases), cases);
}

UNIT_TEST(what_has_no_single_meaning_is_refused) {
    static const refusal cases[] = {
        {INPUT("{distribution: normal, mean: 1, std: 1, cov: 1}"),
         "takes mean with either std or cov"},
        {INPUT("{distribution: normal, mean: 0, cov: 0.1}"), "a cov needs a mean other than 0"},
        {INPUT("{distribution: normal, mean: 1, std: -1}"), "std must be a positive number"},
        {INPUT("{distribution: normal, mean: 1, cov: 10%}"), "write 5% as 0.05"},
        {INPUT("{distribution: normal, mean: 1.5-2, std: 1}"), "mean must be a number"},
        {INPUT("{distribution: normal, mean: 1, std: 1, lower: 0}"), "write truncate"},
        {INPUT("{distribution: lognormal, mean: -1, std: 1}"), "s.yaml:3: x: "},
        {INPUT("{distribution: triangular, mean: 1, std: 1}"), "takes lower, mode and upper"},
        {INPUT("{distribution: uniform, lower: 0, upper: 1, truncate: [2, 3]}"), "s.yaml:3: x: "},
        {INPUT("5"), "at least one input that is not a constant"},
        {INPUT("{value: 1, count: 2}\n  x2: 3"), "two inputs are named 'x2'"},
        {FORMULA "design: {sizes: 50.5}", "whole number"},
        {FORMULA "validation: {size: 10.000}", "ambiguous"},
        {FORMULA "outputs: [x1]", "already names an input"},
        {FORMULA "outputs: [u, v]", "a formula each"},
        {FORMULA "outputs: {u: {match: a}}", "need a command with 'interface: single'"},
        {FORMULA "thresholds: {above: [1, 1.0]}", "given twice"},
        {FORMULA "thresholds: {above: 1}\nreliability: {on_model: {method: form, samples: 9}}",
         "no use for samples"},
        {FORMULA "surrogates: {lra: {rank: 5, max_rank: 3}}", "rank is above max_rank"},
        {FORMULA "adaptive: {budget: 50}", "adaptive needs thresholds"},
        {COMMAND "  timeout: 1:30", "timeout must be a time"},
        {COMMAND "  formula: x1", "either a command or a formula"},
        {COMMAND "  templates: {../deck: s.yaml}", "inside the run's folder"},
        {COMMAND "outputs: {u: {file: /etc/result}}", "inside the run's folder"},
        {COMMAND "outputs: {u: {match: '(a'}}", "not a valid pattern"},
        {COMMAND "outputs: [u, v]\nthresholds: {above: 1}", "needs the key 'output'"},
        {"inputs: {y: {distribution: exponential, rate: 1}}\nmodel: {formula: y}\nthresholds: "
         "{limit_state: y}",
         "y is both an input and the default output"},
        {INPUTS, "a study needs a model"}};
    expect_refusals(COUNT_OF(cases), cases);
}

UNIT_TEST(faulty_correlations_name_their_inputs) {
    static const refusal cases[] = {
        {FORMULA "correlations: {pairs: [[x1, x2, 0.9], [x2, x3, 0.9], [x1, x3, -0.4]]}",
         "x1, x2 and x3 cannot hold together"},
        {FORMULA "correlations: {pairs: [[[x1, x2], [x2, x3], -0.4]]}", "after conversion"},
        {FORMULA "correlations: {pairs: [[x1, x3, -0.9]]}", "s.yaml:3: x1 and x3: "},
        {FORMULA "correlations: {pairs: [[x1, x3, 1.2]]}",
         "of x1 and x3 must be above -1 and below 1"},
        {FORMULA "correlations: {pairs: [[x1, k, 0.2]]}", "k is a constant"},
        {FORMULA "correlations: {matrix: [[1, 0.2, 0], [0.3, 1, 0], [0, 0, 1]]}",
         "x1 and x2 have both 0.2 and 0.3"},
        {FORMULA "correlations: {matrix: [[4, 0, 0], [0, 1, 0], [0, 0, 1]]}",
         "has 4 for x1 with itself"},
        {FORMULA "correlations: {file: typo.csv}", "typo.csv:4: this row has no column of its own"},
        {FORMULA "correlations: {file: short.csv}", "3 columns but 2 rows"},
        {FORMULA "correlations: {file: gap.csv}", "no number for x1 and x3"}};
    put_file("typo.csv", ",x1,x2,z3\nx1,1,0,0.5\nx2,0,1,0\nz3,0.5,0,1\n");
    put_file("short.csv", "1,0,0\n0,1,0\n");
    put_file("gap.csv", "x1,x2,x3\n1,0,\n0,1,0\n,0,1\n");
    expect_refusals(COUNT_OF(cases), cases);
}

UNIT_TEST(faulty_runs_are_refused_with_their_line) {
    static const char *const cases[][3] = {
        {"1,1,1,2,0\n\n1,-1,1,2,0\n", "}", "runs.csv:6: x2 is -1, outside the support"},
        {"1,1,1,2.5,0\n", "}", "runs.csv:4: k is 2.5, but it is a constant of 2"},
        {"1,1,1,2,NaN\n", "}", "runs.csv:4: the column y has no number"},
        {"", "}", "runs.csv has 2 runs"},
        {"1,1,1,2,0\n", ", sizes: [3, 4]}", "runs.csv has 3 runs"},
        {"1,1,1,2,0\n", "}\nvalidation: 10", "s.yaml:3: validation needs new runs"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        g_autofree char *runs =
            g_strconcat("x1,x2,x3,k,y\n1,2,3,2,4\n3,2,1,2,5\n", cases[i][0], NULL);
        g_autofree char *text = g_strconcat(INPUTS "design: {file: runs.csv", cases[i][1], NULL);
        put_file("runs.csv", runs);
        expect_only_fault(text, cases[i][2]);
    }
}

UNIT_TEST(all_faults_come_together_in_order) {
    g_autoptr(GError) error = faults_of("thresholds: [{above: ten}]\n"
                                        "inputs:\n"
                                        "  a: &a {distribution: normal, mean: 1,5, std: 1}\n"
                                        "  b: *a\n"
                                        "  c: {distribution: weibul, shape: 1, scale: 1}\n"
                                        "model: {formula: a + b + d}\n"
                                        "seed: -1\n");
    g_auto(GStrv) lines = g_strsplit(error->message, "\n", 0);
    static const char *const starts[] = {
        "s.yaml:1: ", "s.yaml:3: ", "s.yaml:5: ", "s.yaml:6: ", "s.yaml:7: "};
    assert_int_equal(g_strv_length(lines), COUNT_OF(starts));
    for (size_t i = 0; i < COUNT_OF(starts); i++) {
        assert_true(g_str_has_prefix(lines[i], starts[i]));
    }
}

UNIT_TEST(limits_are_stated_in_the_refusal) {
    static const refusal cases[] = {
        {INPUT("{value: 1, count: 1e9}"), "limit of 2000"},
        {INPUT("{value: 1, count: 2000}\n  z: 1"), "more inputs than the limit of 2000"},
        {FORMULA "design: {sizes: 1e12}", "limit of 1000000"},
        {FORMULA "thresholds: {above: 1}\nreliability: {on_model: {method: mc, samples: 1e30}}",
         "limit of 1000000000000"}};
    expect_refusals(COUNT_OF(cases), cases);
    g_autofree char *nested = g_strnfill(1000000, '[');
    expect_only_fault(nested, "limit of 32 levels");
    g_autoptr(GString) aliases = g_string_new("x-0: &a0 [1, 1]\n");
    for (int i = 1; i < 60; i++) {
        g_string_append_printf(aliases, "x-%d: &a%d [*a%d, *a%d]\n", i, i, i - 1, i - 1);
    }
    expect_only_fault(aliases->str, "1000000 values");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(slips_in_yaml_are_named_as_such),
        cmocka_unit_test(a_misspelling_brings_a_suggestion_and_nothing_else),
        cmocka_unit_test(what_has_no_single_meaning_is_refused),
        cmocka_unit_test(faulty_correlations_name_their_inputs),
        cmocka_unit_test(faulty_runs_are_refused_with_their_line),
        cmocka_unit_test(all_faults_come_together_in_order),
        cmocka_unit_test(limits_are_stated_in_the_refusal),
    };
    return cmocka_run_group_tests(tests, enter_scratch_folder, leave_scratch_folder);
}
