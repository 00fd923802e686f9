/* Formulas cost less to evaluate than to look up, so the store only records their runs. */
#include "base/console.h"
#include "base/fault.h"
#include "base/interrupt.h"
#include "model/failure.h"
#include "model/simulator_internal.h"
#include "study/outputs/derived.h"

#include <math.h>

/* The first output of a point that is not finite, or output_count. */
static size_t first_bad_output(const simulator *model, const open_request *request, size_t slot) {
    size_t i = 0;
    while (i < model->study->output_count && isfinite(request->y[i * request->count + slot])) {
        i++;
    }
    return i;
}

/* A point's run, from the request's y. It borrows `outputs`, which it fills, and is not cleared. */
static stored_run run_at(const simulator *model, const open_request *request, size_t slot,
                         double *outputs) {
    static char not_finite[] = "not a finite number";
    const bool is_good = first_bad_output(model, request, slot) >= model->measured;
    for (size_t i = 0; i < model->measured; i++) {
        outputs[i] = request->y[i * request->count + slot];
    }
    return (stored_run){
        .origin = {request->asked.purpose, model->payer, request->asked.done + slot},
        .batch_rows = 1,
        .status = is_good ? RUN_OK : RUN_FAILED,
        .cause = is_good ? NULL : not_finite,
        .output_count = model->measured,
        .outputs = is_good ? outputs : NULL,
        .collapse = model->collapse,
        .collapsed = !is_good && model->study->model.collapse.any};
}

static bool check_outputs(simulator *model, const open_request *request, GError **error) {
    const study_spec *study = model->study;
    for (size_t slot = 0; slot < request->count; slot++) {
        const size_t bad = first_bad_output(model, request, slot);
        if (bad == study->output_count) {
            model->has_succeeded = true;
        } else if (!study->model.collapse.any && !delivery_tolerates(model, request)) {
            g_autofree char *report =
                failure_of_formula(study, bad, request->x + slot, request->count);
            return FAULT(error, FAULT_MODEL, "the model failed: %s", report);
        }
    }
    if (model->has_succeeded || !study->model.collapse.any || request->is_submitted) {
        return true;
    }
    model->failure =
        failure_of_formula(study, first_bad_output(model, request, 0), request->x, request->count);
    model->failures_before_success += (unsigned)MIN(request->count, G_MAXUINT16);
    return delivery_check(model, error);
}

static bool record_runs(simulator *model, const open_request *request, GError **error) {
    g_autofree double *point = g_new(double, model->study->inputs.model_count);
    g_autofree double *outputs = g_new(double, model->measured);
    for (size_t slot = 0; slot < request->count && !*error; slot++) {
        delivery_get_point(model, request, slot, point);
        g_auto(stored_run) stored = {0};
        if (store_find(model->store, point, &stored, error) && !stored.id &&
            !request->asked.exact) {
            store_find_near(model->store, point, &stored, error);
        }
        if (stored.outputs || stored.is_read_as_today) {
            model->counts.reused += store_mark_used(model->store, &stored);
        } else if (!*error) {
            const stored_run run = run_at(model, request, slot, outputs);
            model->counts.made +=
                store_add(model->store, store_model(model->store), point, &run, error);
        }
    }
    return !*error;
}

/* Good points are in place already, and most callers want no more. */
static void deliver(simulator *model, open_request *request) {
    g_autofree double *point = g_new(double, model->study->inputs.model_count);
    g_autofree double *outputs = g_new(double, model->measured);
    for (size_t slot = 0; slot < request->count; slot++) {
        if (request->asked.visit || request->is_submitted ||
            first_bad_output(model, request, slot) < model->study->output_count) {
            const stored_run run = run_at(model, request, slot, outputs);
            delivery_get_point(model, request, slot, point);
            delivery_hand_over(model, request, slot, point, &run);
        } else if (request->asked.collapsed) {
            request->asked.collapsed[slot] = false;
        }
    }
}

bool formulas_run(simulator *model, open_request *request, GError **error) {
    const study_spec *study = model->study;
    for (size_t i = 0; i < model->measured; i++) {
        formula_evaluate(study->outputs[i].formula, request->count, request->x,
                         request->y + i * request->count);
    }
    outputs_derive(study, request->count, request->x, request->y);
    if (!check_outputs(model, request, error) || !interrupt_check(error)) {
        return false;
    }
    database *db = store_database(model->store);
    if (!request->asked.store) {
        model->counts.made += request->count;
    } else if (!database_begin(db, true, error) ||
               !database_end(db, record_runs(model, request, error), error)) {
        return false;
    }
    deliver(model, request);
    const run_request *asked = &request->asked;
    console_progress((double)(asked->done + request->count),
                     (double)(asked->total ? asked->total : request->count));
    return true;
}
