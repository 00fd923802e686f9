#include "base/fault.h"
#include "base/interrupt.h"
#include "model/failure.h"
#include "model/simulator_internal.h"

#include <math.h>

/* The first output of a point that is not finite, or output_count. */
static size_t first_bad_output(const open_request *task, size_t slot) {
    size_t i = 0;
    while (i < task->model->study->output_count && isfinite(task->y[i * task->count + slot])) {
        i++;
    }
    return i;
}

/* Formulas cost less to evaluate than to look up, so the store only records them. */
static bool evaluate_formulas(open_request *task, GError **error) {
    simulator *model = task->model;
    const study_spec *study = model->study;
    for (size_t i = 0; i < study->output_count; i++) {
        formula_evaluate(study->outputs[i].formula, task->count, task->x,
                         task->y + i * task->count);
    }
    for (size_t slot = 0; slot < task->count; slot++) {
        const size_t bad = first_bad_output(task, slot);
        if (bad == study->output_count) {
            model->has_succeeded = true;
        } else if (request_tolerates_failure(task)) {
            request_deliver(task, slot, NULL);
        } else {
            g_autofree char *inputs = failure_inputs(study, task->x + slot, task->count);
            return FAULT(error, FAULT_MODEL,
                         "the model failed: output %s is not a finite number\n  formula: %s\n"
                         "  inputs: %s",
                         study->outputs[bad].name, formula_text(study->outputs[bad].formula),
                         inputs);
        }
    }
    task->settled = task->count;
    request_show_progress(task);
    return interrupt_check(error);
}

static bool record_formulas(open_request *task, GError **error) {
    simulator *model = task->model;
    const study_spec *study = model->study;
    g_autofree double *point = g_new(double, study->inputs.model_count);
    g_autofree double *outputs = g_new(double, study->output_count);
    for (size_t slot = 0; slot < task->count && !*error; slot++) {
        request_get_point(task, slot, point);
        stored_run stored;
        store_find(model->store, point, outputs, &stored, error);
        g_free(stored.folder);
        if (stored.current || *error) {
            model->counts.reused += !stored.is_fresh;
            continue;
        }
        for (size_t i = 0; i < study->output_count; i++) {
            outputs[i] = task->y[i * task->count + slot];
        }
        const run_record record = {.status = isnan(outputs[0]) ? RUN_FAILED : RUN_OK,
                                   .point = point,
                                   .outputs = outputs,
                                   .purpose = task->request->purpose,
                                   .cause = isnan(outputs[0]) ? "not a finite number" : NULL};
        model->counts.made += store_add(model->store, &record, error);
    }
    return !*error;
}

bool run_formulas(open_request *task, GError **error) {
    run_store *store = task->model->store;
    if (!evaluate_formulas(task, error)) {
        return false;
    }
    if (!task->request->store) {
        task->model->counts.made += task->count;
        return true;
    }
    return store_begin(store, 0, error) && store_end(store, record_formulas(task, error), error);
}
