#include "base/console.h"
#include "model/failure.h"
#include "model/simulator_internal.h"

#include <math.h>

enum {
    /* Even with on_failure: skip, a model that starts so is taken to be broken. */
    HOPELESS_FAILURES = 10
};

bool request_tolerates_failure(const open_request *task) {
    const simulator *model = task->model;
    return model->study->model.skip_failures || (task->request->probing && model->has_succeeded);
}

void request_get_point(const open_request *task, size_t slot, double *point) {
    for (size_t i = 0; i < task->model->study->inputs.model_count; i++) {
        point[i] = task->x[i * task->count + slot];
    }
}

void request_deliver(open_request *task, size_t slot, const double *outputs) {
    for (size_t i = 0; i < task->model->study->output_count; i++) {
        task->y[i * task->count + slot] = outputs ? outputs[i] : (double)NAN;
    }
    task->model->counts.failed += !outputs;
    task->settled++;
}

static const char *advice_on(const simulator *model, run_status status) {
    if (!model->options.folder) {
        return "";
    }
    if (status == RUN_UNREADABLE && !model->has_succeeded) {
        return "\nIf `outputs` is at fault, mend it and run again: the kept files will be read, "
               "and "
               "this run is not repeated.";
    }
    return model->has_succeeded && !model->study->model.skip_failures
               ? "\nThe finished runs are stored. Run again to retry this one, or set `on_failure: "
                 "skip` under `model` to go on without it."
               : "";
}

void request_fail(open_request *task, const solver_job *job, size_t point, run_status status,
                  const char *cause) {
    simulator *model = task->model;
    const bool tolerated = request_tolerates_failure(task);
    if (!task->failure) {
        g_autofree char *report = failure_report(model->recipe, job, point, cause);
        task->failure = g_strconcat(report, advice_on(model, status), NULL);
    }
    if (tolerated && model->has_succeeded && !model->told_of_failure) {
        model->told_of_failure = true;
        console_note("A run failed, and the study goes on: %s\n`tailrank runs` lists any others.",
                     task->failure);
    }
    model->failures_before_success += !model->has_succeeded;
    task->stops = task->stops || !tolerated ||
                  (!model->has_succeeded && model->failures_before_success >= HOPELESS_FAILURES);
}

void request_show_progress(const open_request *task) {
    const run_request *request = task->request;
    if (task->count > 0) {
        console_progress((double)(request->done + task->settled),
                         (double)(request->total ? request->total : task->count));
    }
}
