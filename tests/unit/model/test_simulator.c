#include "unit.h"

#include "base/files.h"
#include "executor/supervisor.h"
#include "model/simulator.h"
#include "support/study_files.h"

#include <float.h>
#include <string.h>

#define NORMAL "{distribution: normal, mean: 0, std: 1}"

typedef struct {
    run_outcome outcome;
    double x, y, last_of_series;
    uint64_t position;
    const char *payer;
    bool would_retry;
} seen_run;

typedef struct {
    size_t count;
    seen_run runs[16];
} seen_runs;

static void remember(void *context, const known_run *run) {
    seen_runs *seen = context;
    assert_true(seen->count < COUNT_OF(seen->runs));
    const output_series *series = run->series;
    seen->runs[seen->count++] =
        (seen_run){run->outcome,    run->x[0],
                   run->y[0],       series ? series->values[series->length - 1] : (double)NAN,
                   run->position,   g_intern_string(run->payer),
                   run->would_retry};
}

static simulator *open_in(const study_spec *study, simulator_options options) {
    assert_true(options.read_only || files_make_folder(options.folder, NULL));
    simulator *model = simulator_open(study, &options, NULL);
    assert_non_null(model);
    return model;
}

/* How many of the points a new simulator has to run. */
static uint64_t cost_of(const study_spec *study, const char *folder, size_t count,
                        const double *x) {
    g_autoptr(simulator) model = open_in(study, (simulator_options){.folder = folder});
    g_autofree double *y = g_new(double, count);
    assert_true(
        simulator_run(model, &(run_request){.purpose = "form", .store = true}, count, x, y, NULL));
    return simulator_counts(model).made;
}

UNIT_TEST(rounding_costs_no_run_and_a_step_does) {
    g_autoptr(study_spec) study = sound_study(
        "inputs: {a: " NORMAL ", b: {distribution: lognormal, mu_log: 0, sigma_log: 10}}\n"
        "model: {formula: a + b}\n");
    assert_int_equal(cost_of(study, "near", 2, (double[]){0, 1, 1e-20, 3}), 2);
    assert_int_equal(
        cost_of(study, "near", 2, (double[]){3e-16, 1 + 1e-13, 1e-20 * (1 + 1e-14), 3}), 0);
    assert_int_equal(cost_of(study, "near", 2, (double[]){1e-8, 0, 1e-20, 2e-20}), 2);
}

UNIT_TEST(neighbours_never_share_a_stored_run) {
    g_autoptr(study_spec) study =
        sound_study("inputs: {a: {distribution: normal, mean: 1e9, std: 1e-4}}\n"
                    "model: {command: 'echo {{a:%.17g}}'}\n");
    const double centre = 1e9;
    const double points[] = {nextafter(centre, 0), centre};
    assert_int_equal(cost_of(study, "steps", 1, &centre), 1);
    g_autoptr(simulator) model = open_in(study, (simulator_options){.folder = "steps"});
    double y[COUNT_OF(points)];
    assert_true(
        simulator_run(model, &(run_request){.purpose = "form"}, COUNT_OF(y), points, y, NULL));
    assert_memory_equal(y, points, sizeof y);
}

static const char SERIES_STUDY[] =
    "inputs: {a: " NORMAL "}\n"
    "model: {command: 'case {{a:%g}} in 1) sleep 0.2;; 2) exit 9;; 3) exit 1;; esac; "
    "echo {{a}}; echo -7', collapse: {exit: [9]}, on_failure: skip}\n"
    "outputs: {y: {match: '^(\\S+)$', take: max}}\n";

UNIT_TEST(runs_are_listed_as_they_were_asked_for) {
    g_autoptr(study_spec) study = sound_study(SERIES_STUDY);
    const double x[] = {0, 1, 2, 3, 4};
    for (int retries = 0; retries < 2; retries++) {
        g_autoptr(simulator) model = open_in(
            study, (simulator_options){.folder = "listed", .jobs = 4, .retry_failed = retries});
        simulator_set_payer(model, retries ? "second" : "first");
        double y[COUNT_OF(x)];
        bool collapsed[COUNT_OF(x)];
        const run_request request = {
            .purpose = "adaptive", .store = true, .done = 10, .collapsed = collapsed};
        assert_true(simulator_run(model, &request, COUNT_OF(x), x, y, NULL));
        assert_memory_equal(collapsed, ((bool[]){false, false, true, false, false}),
                            sizeof collapsed);
        assert_int_equal(simulator_counts(model).made, retries ? 1 : COUNT_OF(x));
        assert_true(simulator_set_note(model, "budget", "5", NULL));
    }
    g_autoptr(simulator) reader = open_in(
        study, (simulator_options){.folder = "listed", .read_only = true, .retry_failed = true});
    seen_runs seen = {0};
    assert_true(simulator_list(reader, remember, &seen, NULL));
    assert_int_equal(seen.count, COUNT_OF(x));
    for (size_t i = 0; i < seen.count; i++) {
        const seen_run *run = &seen.runs[i];
        assert_near(run->x, x[i], 0);
        assert_int_equal(run->position, 10 + i);
        assert_string_equal(run->payer, "first");
        assert_int_equal(run->outcome, i == 2   ? OUTCOME_COLLAPSED
                                       : i == 3 ? OUTCOME_NONE
                                                : OUTCOME_RESULT);
        assert_int_equal(run->would_retry, i == 3);
        assert_true(run->outcome != OUTCOME_RESULT ||
                    (run->y == x[i] && run->last_of_series == -7));
    }
    g_autofree char *note = simulator_note(reader, "budget");
    assert_string_equal(note, "5");
    size_t missing = 0;
    assert_true(simulator_count_missing(reader, 3, (double[]){0, 2, 5}, &missing, NULL));
    assert_int_equal(missing, 1);
}

UNIT_TEST(a_submitted_point_does_not_wait_for_those_before_it) {
    g_autoptr(study_spec) study = sound_study(
        "inputs: {a: " NORMAL "}\n"
        "model: {command: 'until test {{a:%g}} != 0 -o -e {{study}}/gate; do sleep 0.02; done; "
        "echo {{a}}'}\n");
    g_autoptr(simulator) model =
        open_in(study, (simulator_options){.folder = "submitted", .jobs = 2});
    seen_runs seen = {0};
    run_request request = {
        .purpose = "adaptive", .store = true, .visit = remember, .context = &seen};
    const double x[] = {0, 1, 2, 1};
    for (; request.done < COUNT_OF(x); request.done++) {
        assert_true(simulator_submit(model, &request, &x[request.done], NULL));
        if (simulator_pending(model) == simulator_slots(model)) {
            assert_true(simulator_collect(model, true, NULL));
        }
    }
    put_file("gate", "");
    assert_true(simulator_collect(model, true, NULL));
    assert_int_equal(simulator_pending(model), 0);
    assert_int_equal(seen.count, COUNT_OF(x));
    for (size_t i = 0; i < seen.count; i++) {
        assert_int_equal(seen.runs[i].position, (i + 1) % COUNT_OF(x));
        assert_near(seen.runs[i].y, x[seen.runs[i].position], 0);
    }
    const run_counts counts = simulator_counts(model);
    assert_int_equal(counts.made, 3);
    assert_between(counts.busy_seconds / counts.slot_seconds, DBL_MIN, 1);
}

int main(int argc, char **argv) {
    if (argc == 1 && strcmp(argv[0], SUPERVISOR_NAME) == 0) {
        supervisor_main();
    }
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rounding_costs_no_run_and_a_step_does),
        cmocka_unit_test(neighbours_never_share_a_stored_run),
        cmocka_unit_test(runs_are_listed_as_they_were_asked_for),
        cmocka_unit_test(a_submitted_point_does_not_wait_for_those_before_it),
    };
    return cmocka_run_group_tests(tests, enter_scratch_folder, leave_scratch_folder);
}
