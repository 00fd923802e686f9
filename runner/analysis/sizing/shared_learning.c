#include "analysis/sizing/shared_learning.h"

#include "analysis/adaptive/adaptive.h"
#include "base/fault.h"

bool shared_learning_start(analysis_context *analysis, sizing_results *results, size_t case_count,
                           study_spec *const *cases) {
    const study_spec *study = analysis->study;
    results->space =
        shared_space_new(results->designs, study->sizing.kind == SIZING_SWEEP, analysis->error);
    if (!results->space) {
        return false;
    }
    results->cases = g_new(design_case, case_count);
    tr_status status = tr_learner_create(shared_space_dimension(results->space),
                                         study->output_count, shared_space_joint(results->space),
                                         analysis_stream(analysis->results->seed, STREAM_ADAPTIVE),
                                         &analysis->learner);
    for (size_t c = 0; c < case_count && status == TR_OK; c++) {
        results->cases[c] = (design_case){results->space, cases[c]};
        status = design_case_add(&results->cases[c], c, false, analysis->learner);
    }
    return fault_check(status, analysis->error);
}

/* A learning_task has one context for all its functions. */
typedef struct {
    const shared_space *space;
    const learning_guide *guide;
} task_context;

static void to_model(void *context, size_t count, const double *u, double *x) {
    const task_context *task = context;
    g_autofree double *points =
        g_memdup2(u, shared_space_dimension(task->space) * count * sizeof *u);
    coverage_redirect(task->guide->coverage, count, points);
    shared_space_to_model(task->space, count, points, x);
}

static void to_standard(void *context, size_t count, const double *x, double *u) {
    shared_space_to_standard(((const task_context *)context)->space, count, x, u);
}

static bool take_step(void *context, bool *settled, GError **error) {
    const task_context *task = context;
    return task->guide->after_step(task->guide->context, settled, error);
}

bool shared_learning_run(analysis_context *analysis, sizing_results *results, size_t case_count,
                         const learning_guide *guide, learning_outcome *outcome) {
    const study_spec *study = analysis->study;
    const bool is_plain = shared_space_is_plain(results->space);
    const learning_task task = {.learner = analysis->learner,
                                .event_count = case_count * study->event_count,
                                .dimension = shared_space_dimension(results->space),
                                .to_model = is_plain ? NULL : to_model,
                                .to_standard = is_plain ? NULL : to_standard,
                                .after_step = take_step,
                                .context = &(task_context){results->space, guide}};
    return learning_run(analysis, &task, outcome);
}

bool shared_learning_record(analysis_context *analysis, sizing_results *results,
                            const learning_outcome *outcome) {
    if (!shared_space_is_plain(results->space)) {
        analysis->learner_map = design_case_map;
        analysis->learner_map_context = &results->cases[0];
    }
    return adaptive_record(analysis, outcome);
}
