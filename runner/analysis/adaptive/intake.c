/* Runs into the learner, from the design, the store and the model. */
#include "analysis/adaptive/loop.h"

#include "analysis/runs/design.h"
#include "analysis/surrogates/validation.h"
#include "base/console.h"
#include "base/fault.h"
#include "study/outputs/derived.h"

#include <math.h>

enum {
    MOST_RUN_NUMBERS = 1 << 22
};

static const double NEAR = 1e-4;
/* A stored run with another processor's last bits is the same point. */
static const double SAME_POINT = 1e-9;

void loop_to_model(const learning_loop *loop, size_t count, const double *u, double *x) {
    if (loop->task->to_model) {
        loop->task->to_model(loop->task->context, count, u, x);
    } else {
        input_space_model_to_physical(&loop->study->inputs, count, u, x);
    }
}

bool loop_to_standard(const learning_loop *loop, const double *x, double *u) {
    if (loop->task->to_standard) {
        loop->task->to_standard(loop->task->context, 1, x, u);
    } else {
        input_space_model_match(&loop->study->inputs, 1, x, u);
    }
    for (size_t i = 0; i < loop->dimension; i++) {
        if (!isfinite(u[i])) {
            return false;
        }
    }
    return true;
}

static void remember(const learning_loop *loop, const known_run *run) {
    const study_spec *study = loop->study;
    learning_outcome *outcome = loop->outcome;
    const size_t most = MIN(
        MOST_RUN_ROWS, 1 + MOST_RUN_NUMBERS / (study->inputs.model_count + study->output_count));
    if (outcome->latest->len == most) {
        g_ptr_array_remove_index(outcome->latest, 0);
    }
    const known_run brief = {run->outcome, run->x, run->y, .position = outcome->all_runs};
    g_ptr_array_add(outcome->latest, kept_run_new(study, &brief));
    for (size_t i = 0; run->series && i < outputs_measured(study); i++) {
        if (run->series[i].along) {
            g_array_set_size(outcome->along->pdata[i], 0);
            g_array_append_vals(outcome->along->pdata[i], run->series[i].along,
                                (guint)run->series[i].length);
        }
    }
}

static bool add_run(learning_loop *loop, const known_run *run, const double *u) {
    if (!fault_check(learner_add_known_run(loop->task->learner, loop->study, u, run),
                     loop->analysis->error)) {
        return false;
    }
    remember(loop, run);
    loop->outcome->all_runs++;
    return true;
}

bool loop_learn(learning_loop *loop, const known_run *run, const double *proposed, size_t stride) {
    g_autofree double *u = g_new(double, loop->dimension);
    /* Another space may have moved the point into the range of its designs. */
    const bool located = (!proposed || loop->task->to_model) && loop_to_standard(loop, run->x, u);
    if (!located && !proposed) {
        return true;
    }
    if (!located) {
        for (size_t i = 0; i < loop->dimension; i++) {
            u[i] = proposed[i * stride];
        }
    }
    loop->outcome->runs++;
    loop->outcome->without_result += run->outcome == OUTCOME_NONE;
    loop->outcome->collapsed += run->outcome == OUTCOME_COLLAPSED;
    return add_run(loop, run, u);
}

static bool is_at(const input_space *inputs, const double *x, const double *u) {
    g_autofree double *expected = g_new(double, inputs->model_count);
    input_space_model_to_physical(inputs, 1, u, expected);
    for (size_t i = 0; i < inputs->model_count; i++) {
        if (!(fabs(x[i] - expected[i]) <= SAME_POINT * fabs(expected[i]))) {
            return false;
        }
    }
    return true;
}

static void get_design_point(const analysis_context *analysis, size_t k, double *u) {
    for (size_t i = 0; i < analysis->study->inputs.model_dimension; i++) {
        u[i] = analysis->design_u[i * analysis->design_count + k];
    }
}

static bool learn_design(learning_loop *loop) {
    const analysis_context *analysis = loop->analysis;
    const study_spec *study = loop->study;
    g_autofree double *u = g_new(double, MAX(study->inputs.model_dimension, loop->dimension));
    g_autofree double *x = g_new(double, study->inputs.model_count);
    g_autofree double *y = g_new(double, study->output_count);
    for (size_t k = 0; k < analysis->design_count; k++) {
        const known_run run = design_get_run(analysis, k, u, x, y);
        if ((!loop->task->to_model || loop_to_standard(loop, x, u)) && !add_run(loop, &run, u)) {
            return false;
        }
    }
    return true;
}

static bool is_in_design(const analysis_context *analysis, const known_run *run) {
    if (g_strcmp0(run->purpose, "design") != 0) {
        return false;
    }
    const input_space *inputs = &analysis->study->inputs;
    g_autofree double *u = g_new(double, inputs->model_dimension);
    g_autofree double *other = g_new(double, inputs->model_dimension);
    input_space_model_to_standard(inputs, 1, run->x, u);
    for (size_t k = 0; k < analysis->design_count; k++) {
        if (inputs->has_discrete || fabs(analysis->design_u[k] - u[0]) < NEAR) {
            get_design_point(analysis, k, other);
            if (is_at(inputs, run->x, other)) {
                return true;
            }
        }
    }
    return false;
}

typedef struct {
    learning_loop *loop;
    bool sound;
    size_t listed, left_out;
} gathering;

static void sort_run(void *context, const known_run *run) {
    gathering *all = context;
    learning_loop *loop = all->loop;
    const run_claim claim = budget_claim(&loop->account, run);
    all->listed++;
    if (claim == RUN_IS_OWN) {
        loop->is_in_step = loop->is_in_step && run->payer;
        g_ptr_array_add(loop->own, kept_run_new(loop->study, run));
    } else if (claim == RUN_IS_FREE && all->sound && !is_in_design(loop->analysis, run)) {
        const size_t before = loop->outcome->runs;
        all->sound = loop_learn(loop, run, NULL, 0);
        all->left_out += loop->outcome->runs == before;
        if (loop->outcome->runs > before && loop->study->validation_size > 0) {
            g_hash_table_add(loop->analysis->learnt, validation_mark(loop->study, run->x, 1));
        }
    }
}

bool loop_gather_stored(learning_loop *loop) {
    gathering all = {.loop = loop, .sound = learn_design(loop)};
    g_autoptr(GError) fault = NULL;
    if (all.sound && !simulator_list(loop->analysis->simulator, sort_run, &all, &fault)) {
        if (all.sound) {
            g_propagate_error(loop->analysis->error, g_steal_pointer(&fault));
        }
        return false;
    }
    const uint64_t made = simulator_counts(loop->analysis->simulator).made;
    loop->analysis->stored_runs = all.listed - MIN(all.listed, made);
    budget_count_own(&loop->account, loop->own->len);
    loop->free_runs = loop->outcome->runs;
    if (loop->free_runs > 0) {
        console_note("The adaptive design learns from %zu stored run%s outside its budget.",
                     loop->free_runs, loop->free_runs == 1 ? "" : "s");
    }
    if (all.left_out > 0) {
        console_note("%zu stored run%s left out, with other constants or with values that the "
                     "inputs cannot take now.",
                     all.left_out, all.left_out == 1 ? " is" : "s are");
    }
    return all.sound;
}
