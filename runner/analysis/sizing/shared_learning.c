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
    bool (*after_step)(void *context, bool *settled, GError **error);
    void *context;
} task_context;

static void to_model(void *context, size_t count, const double *u, double *x) {
    shared_space_to_model(((const task_context *)context)->space, count, u, x);
}

static void to_standard(void *context, size_t count, const double *x, double *u) {
    shared_space_to_standard(((const task_context *)context)->space, count, x, u);
}

static bool take_step(void *context, bool *settled, GError **error) {
    const task_context *task = context;
    return task->after_step(task->context, settled, error);
}

bool shared_learning_run(analysis_context *analysis, sizing_results *results, size_t case_count,
                         bool (*after_step)(void *context, bool *settled, GError **error),
                         void *context, learning_outcome *outcome) {
    const study_spec *study = analysis->study;
    const bool is_plain = shared_space_is_plain(results->space);
    const learning_task task = {.learner = analysis->learner,
                                .event_count = case_count * study->event_count,
                                .dimension = shared_space_dimension(results->space),
                                .to_model = is_plain ? NULL : to_model,
                                .to_standard = is_plain ? NULL : to_standard,
                                .after_step = after_step ? take_step : NULL,
                                .context = &(task_context){results->space, after_step, context}};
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
