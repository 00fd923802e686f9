/* What sound studies mean. */
#include "support/study_files.h"
#include "unit.h"

#include <sys/stat.h>

#define NORMAL "{distribution: normal, mean: 0, std: 1}"
#define ONE_INPUT "inputs: {x: " NORMAL "}\n"
#define FORMULA ONE_INPUT "model: {formula: x}\n"

UNIT_TEST(a_short_study_gets_defaults) {
    g_autoptr(study_spec) study = sound_study(FORMULA);
    assert_string_equal(study->name, "s");
    assert_int_equal(study->seed, 1);
    assert_string_equal(study->outputs[0].name, "y");
    assert_true(study->builds_lra && study->builds_pce && !study->stores_validation);
    assert_int_equal(study->design.size_count, 1);
    assert_int_equal(study->design.sizes[0], 50);
    g_autoptr(study_spec) wide = sound_study(
        "inputs: {x: {distribution: normal, mean: 0, std: 1, count: 53}}\nmodel: {command: ./m}");
    assert_int_equal(wide->design.sizes[0], 550);
    assert_string_equal(wide->inputs.all[52].name, "x53");
    assert_true(wide->stores_validation);
}

UNIT_TEST(the_model_runs_only_for_what_is_asked) {
    static const struct {
        const char *rest;
        size_t sizes;
        bool lra, pce;
    } cases[] = {
        {"surrogates: {}\ndesign: {sizes: 9}", 0, false, false},
        {"adaptive: {budget: 20}\nvalidation: none\nreliability: {on_model: none}", 0, false,
         false},
        {"adaptive: 20\ndesign: {size: 9}", 1, true, true},
        {"adaptive: 20\nsurrogates: [pce]", 1, false, true},
        {"surrogates:\n  lra:\n  pce: false\ndesign: {sizes: [1e2, 50, 50]}", 2, true, false}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        g_autofree char *text =
            g_strconcat(FORMULA "thresholds: {above: 3}\n", cases[i].rest, NULL);
        g_autoptr(study_spec) study = sound_study(text);
        assert_int_equal(study->design.size_count, cases[i].sizes);
        assert_int_equal(study->builds_lra, cases[i].lra);
        assert_int_equal(study->builds_pce, cases[i].pce);
    }
}

UNIT_TEST(every_key_lands_in_its_field) {
    assert_int_equal(mkdir("it's a \"folder\"", 0777), 0);
    put_file("it's a \"folder\"/deck.tpl", "");
    put_file("mesh.inc", "");
    g_autoptr(study_spec) study = sound_study(
        "name: bridge\nseed: 18446744073709551615\n" ONE_INPUT
        "model:\n  command: ccx -i bridge\n  templates: {./in/deck: it's a \"folder\"/deck.tpl}\n"
        "  files: mesh.inc\n  timeout: 1h 30min\n  retries: 2\n  On-Failure: Skip\n  version: "
        "1.10\n"
        "  executor: slurm\n  slurm: {options: [--time=10], runs_per_task: 4}\n"
        "outputs:\n  u: {file: a.dat, match: '(\\S+)', unit: mm}\n  v: {line: -2, columns: 10-18}\n"
        "design: {method: LHS, sizes: [100, 50]}\n"
        "surrogates: {lra: {rank: 2, max_degree: 4, tolerance: 1e-8}, pce: {degree: 3, q: 0.5, "
        "transform: auto}}\n"
        "validation: {size: 1e6, store: no}\n"
        "thresholds:\n- {output: v, below: [-1,-2]}\n- {name: yielding, limit_state: x - u}\n"
        "reliability:\n  on_surrogates: {method: Monte Carlo, samples: 3e7}\n"
        "  on_model: [sorm, {method: is, batch: 100, cov: 0.1, max_runs: 1_000}]\n"
        "adaptive: {budget: 100, batch: 8, precision: 0.01}\nquantiles: 0.9\n");
    const study_model *model = &study->model;
    assert_true(study->seed == UINT64_MAX);
    assert_string_equal(model->templates[0].target, "in/deck");
    assert_string_equal(model->files[0].target, "mesh.inc");
    assert_string_equal(model->version, "1.10");
    assert_string_equal(model->slurm_options[0], "--time=10");
    assert_near(model->timeout, 5400, 0);
    assert_true(model->retries == 2 && model->skip_failures && model->on_slurm &&
                model->runs_per_task == 4);
    assert_true(study->outputs[1].text_line == -2 && study->outputs[1].first_column == 10 &&
                study->outputs[1].last_column == 18);
    assert_true(study->design.method == TR_DESIGN_LHS && study->design.sizes[0] == 50);
    assert_true(study->lra.min_rank == 2 && study->lra.max_rank == 2 && study->lra.max_degree == 4);
    assert_true(study->pce.min_degree == 3 && study->pce.q[0] == 0.5 &&
                study->pce.choose_transform);
    assert_true(study->validation_size == 1000000 && !study->stores_validation);
    assert_int_equal(study->event_count, 3);
    assert_true(study->events[1].event.output == 1 && study->events[1].event.threshold == -2 &&
                !study->events[1].event.above);
    assert_true(study->events[2].event.output == 2 &&
                formula_uses(study->limit_states[0].formula, 1));
    assert_int_equal(study->on_surrogates.methods[0].samples, 30000000);
    assert_true(study->on_model.methods[0].method == TR_METHOD_SORM &&
                study->on_model.methods[1].max_runs == 1000);
    assert_true(study->adaptive.budget == 100 && study->adaptive.batch == 8 &&
                study->quantiles[0] == 0.9);
}

UNIT_TEST(anchors_merges_and_odd_names_work) {
    g_autoptr(study_spec) study =
        sound_study("x-steel: &steel {distribution: Log-Normal, mean: 120, std: 12}\n"
                    "inputs:\n  E: *steel\n  e: {mean: 240, <<: *steel, std: 24}\n  N: "
                    "{distribution: Gumbel, mean: 1500, std: 350}\n"
                    "  y: {distribution: Gaussian, mean: -10, cov: 0.1}\n  on: 2.5\n  null: "
                    "{distribution: exponential, mean: 4}\n"
                    "  荷重: {distribution: beta, mean: 3, std: 0.5, lower: 2, upper: 4, truncate: "
                    "[2.5, .inf]}\n"
                    "model: {formula: {a: E*e, b: on + null + 荷重}}\n");
    const study_input *all = study->inputs.all;
    assert_near(tr_distribution_get_parameter(all[0].distribution, 0), 4.782517, 1e-6);
    assert_near(tr_distribution_get_parameter(all[0].distribution, 1), 0.099751, 1e-6);
    assert_near(tr_distribution_get_parameter(all[1].distribution, 0), 4.782517 + log(2), 1e-6);
    assert_near(tr_distribution_get_parameter(all[2].distribution, 0), 1342.481, 1e-3);
    assert_near(tr_distribution_get_parameter(all[3].distribution, 1), 1, 1e-15);
    assert_true(all[4].is_constant && all[4].value == 2.5);
    assert_near(tr_distribution_get_parameter(all[5].distribution, 0), 0.25, 0);
    assert_true(input_at(&all[6], -30) == 2.5 &&
                tr_distribution_get_parameter(all[6].distribution, 3) == 4);
    assert_string_equal(study->outputs[1].name, "b");
}

UNIT_TEST(every_form_of_correlation_gives_the_same_copula) {
    static const char *const cases[][2] = {
        {"pairs: [[[a, b, c], [a, b, c], 0.3], [c, a, -0.2]]", ""},
        {"matrix: [[1,0.3,-0.2], [0.3,1,0.3], [-0.2,0.3,1]]", ""},
        {"file: c.csv", "1,0.3,-0.2\n0.3,1,0.3\n-0.2,0.3,1\n"},
        {"file: c.csv", "Correlations\n1;0,3;-0,2\n0,3;1;0,3\n-0,2;0,3;1\n"},
        {"file: c.csv", "1 0,3 -0,2\n0,3 1 0,3\n-0,2 0,3 1\n"},
        {"file: c.csv", "c\ta\tb\n1\t-0.2\t0.3\n-0.2\t1\t0.3\n0.3\t0.3\t1\n"},
        {"file: c.csv", "c,b,a,\n-0.2,0.3,1,a\n0.3,1,0.3,b\n1,0.3,-0.2,c\n"},
        {"file: c.csv", ",a,b,c\nc,-0.2,0.3,1\nA,1,,\nb,0.3,1,\n"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        put_file("c.csv", cases[i][1]);
        g_autofree char *text =
            g_strdup_printf("inputs: {a: {<<: &l {distribution: lognormal, mean: 1, cov: 0.5}, "
                            "in_model: false}, k: 2, b: *l, c: *l}\n"
                            "model: {formula: b}\ncorrelations: {%s}",
                            cases[i][0]);
        g_autoptr(study_spec) study = sound_study(text);
        /* The axes are b, c and a. Nataf's correction of two lognormals has a closed form. */
        assert_near(tr_joint_copula(study->inputs.joint, 0, 1), log1p(0.3 * 0.25) / log1p(0.25),
                    1e-9);
        assert_near(tr_joint_copula(study->inputs.joint, 1, 2), log1p(-0.2 * 0.25) / log1p(0.25),
                    1e-9);
        assert_true(study->inputs.correlated);
    }
}

UNIT_TEST(only_independent_uniforms_get_legendre) {
    g_autoptr(study_spec) study =
        sound_study("inputs: {x: {distribution: uniform, lower: 0, upper: 1, count: 3}}\n"
                    "model: {formula: x1}\ncorrelations: {kind: kendall, pairs: [x1, x3, 0.5]}");
    const tr_basis expected[] = {TR_HERMITE, TR_LEGENDRE, TR_HERMITE};
    assert_memory_equal(study->inputs.bases, expected, sizeof expected);
    assert_near(tr_joint_copula(study->inputs.joint, 0, 2), sin(G_PI / 4), 1e-15);
}

enum {
    MIXED_INPUTS = 9,
    MIXED_POINTS = 2
};

/* Input i has the mean or value 100 i. */
static study_spec *mixed_study(GRand *random) {
    g_autoptr(GString) text = g_string_new("model: {command: m}\ninputs:\n");
    for (int i = 0; i < MIXED_INPUTS; i++) {
        const bool plain = i == MIXED_INPUTS / 2;
        g_string_append_printf(
            text, "  x%d: {in_model: %s, %s: %d}\n", i,
            plain || g_rand_boolean(random) ? "true" : "false",
            plain || g_rand_boolean(random) ? "distribution: normal, std: 1, mean" : "value",
            100 * i);
    }
    return sound_study(text->str);
}

static void expect_row(const input_space *space, const study_input *input, const double *u,
                       const double *row) {
    for (size_t k = 0; k < MIXED_POINTS; k++) {
        const double offset = input->is_constant ? 0 : u[input->axis * MIXED_POINTS + k];
        assert_near(row[k], 100.0 * (double)(input - space->all) + offset, 1e-12);
    }
}

UNIT_TEST(rows_follow_the_study_in_any_mixture_of_inputs) {
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    double u[MIXED_INPUTS * MIXED_POINTS];
    double x[COUNT_OF(u)];
    double back[COUNT_OF(u)];
    for (size_t i = 0; i < COUNT_OF(u); i++) {
        u[i] = g_rand_double_range(random, -3, 3);
    }
    for (int trial = 0; trial < 100; trial++) {
        g_autoptr(study_spec) study = mixed_study(random);
        const input_space *space = &study->inputs;
        input_space_to_physical(space, MIXED_POINTS, u, x);
        for (size_t i = 0; i < space->count; i++) {
            expect_row(space, &space->all[i], u, x + i * MIXED_POINTS);
        }
        input_space_model_to_physical(space, MIXED_POINTS, u, x);
        for (size_t i = 0; i < space->model_count; i++) {
            expect_row(space, space->of_model[i], u, x + i * MIXED_POINTS);
        }
        input_space_model_to_standard(space, MIXED_POINTS, x, back);
        for (size_t i = 0; i < space->model_dimension * MIXED_POINTS; i++) {
            assert_near(back[i], u[i], 1e-12);
        }
    }
}

UNIT_TEST(finished_runs_come_from_a_file) {
    put_file("runs.csv", "v;x;u\n1;0,5;2\n3;-1;\n5;2;6\n7;0;8\n");
    g_autoptr(study_spec) study =
        sound_study("inputs: {k: 4, x: " NORMAL "}\noutputs: [u, v]\n"
                    "model: {on_failure: skip}\ndesign: {file: runs.csv}");
    assert_true(study->model.kind == MODEL_NONE && study->design.rows == 4 &&
                study->design.sizes[0] == 4);
    assert_near(study->design.u[0], 0.5, 1e-15);
    assert_true(study->design.y[0] == 2 && study->design.y[4] == 1);
    assert_true(isnan(study->design.y[1]) && isnan(study->design.y[5]));
}

UNIT_TEST(sampling_needs_neither_a_model_nor_the_runs) {
    put_file("s.yaml", ONE_INPUT "design: {file: later.csv, method: lhs, sizes: [10, 20]}");
    g_autoptr(study_spec) study = study_load_with("s.yaml", NULL, true, NULL);
    assert_true(study && study->design.size_count == 2 && study->design.method == TR_DESIGN_LHS);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_short_study_gets_defaults),
        cmocka_unit_test(the_model_runs_only_for_what_is_asked),
        cmocka_unit_test(every_key_lands_in_its_field),
        cmocka_unit_test(anchors_merges_and_odd_names_work),
        cmocka_unit_test(every_form_of_correlation_gives_the_same_copula),
        cmocka_unit_test(only_independent_uniforms_get_legendre),
        cmocka_unit_test(rows_follow_the_study_in_any_mixture_of_inputs),
        cmocka_unit_test(finished_runs_come_from_a_file),
        cmocka_unit_test(sampling_needs_neither_a_model_nor_the_runs),
    };
    return cmocka_run_group_tests(tests, enter_scratch_folder, leave_scratch_folder);
}
