#include "base/console.h"
#include "base/fault.h"
#include "model/failure.h"
#include "model/simulator_internal.h"
#include "store/series_blob.h"
#include "study/outputs/derived.h"

#include <math.h>
#include <string.h>

enum {
    /* Even with on_failure: skip or collapse: any, a model that starts so is taken to be broken. */
    HOPELESS_FAILURES = 10
};

bool delivery_tolerates(const simulator *model, const open_request *request) {
    return model->study->model.skip_failures ||
           (request && request->asked.probing && model->has_succeeded);
}

void delivery_get_point(const simulator *model, const open_request *request, size_t slot,
                        double *point) {
    for (size_t i = 0; i < model->study->inputs.model_count; i++) {
        point[i] = request->x[i * request->count + slot];
    }
}

/* Fills y, and gives its first derived output that is not finite, or output_count. */
static size_t derive(const simulator *model, const stored_run *run, const double *point,
                     double *y) {
    memcpy(y, run->outputs, model->measured * sizeof *y);
    outputs_derive(model->study, 1, point, y);
    size_t output = model->measured;
    while (output < model->study->output_count && isfinite(y[output])) {
        output++;
    }
    return output;
}

known_run delivery_describe(const simulator *model, const stored_run *run, const double *point,
                            double *y) {
    const study_spec *study = model->study;
    known_run known = {.outcome = run->collapsed ? OUTCOME_COLLAPSED
                                  : run->outputs ? OUTCOME_RESULT
                                                 : OUTCOME_NONE,
                       .x = point,
                       .y = y,
                       .purpose = run->origin.purpose,
                       .payer = run->origin.payer,
                       .position = run->origin.position,
                       .seconds = run->seconds};
    if (known.outcome == OUTCOME_RESULT && derive(model, run, point, y) < study->output_count) {
        known.outcome = study->model.collapse.any ? OUTCOME_COLLAPSED : OUTCOME_NONE;
    }
    if (known.outcome == OUTCOME_RESULT) {
        known.series = run->series;
    }
    for (size_t i = 0; known.outcome != OUTCOME_RESULT && i < study->output_count; i++) {
        y[i] = NAN;
    }
    return known;
}

static void note_derived_failure(simulator *model, const open_request *request,
                                 const stored_run *run, const double *point) {
    g_autofree double *y = g_new(double, model->study->output_count);
    g_autofree char *report =
        failure_of_formula(model->study, derive(model, run, point, y), point, 1);
    if (delivery_wants_report(model)) {
        model->failure = g_steal_pointer(&report);
    }
    delivery_note_failure(model, delivery_tolerates(model, request), RUN_FAILED, NULL);
}

void delivery_hand_over(simulator *model, open_request *request, size_t slot, const double *point,
                        const stored_run *run) {
    g_autofree double *y = g_new(double, model->study->output_count);
    known_run known = delivery_describe(model, run, point, y);
    known.position = request->asked.done + slot;
    for (size_t i = 0; i < model->study->output_count; i++) {
        request->y[i * request->count + slot] = y[i];
    }
    if (request->asked.collapsed) {
        request->asked.collapsed[slot] = known.outcome == OUTCOME_COLLAPSED;
    }
    model->counts.failed += known.outcome == OUTCOME_NONE;
    model->counts.collapsed += known.outcome == OUTCOME_COLLAPSED;
    request->settled++;
    if (request->is_submitted) {
        request->held = known;
        request->held_series = series_copy(known.series, NULL, model->measured);
    } else if (request->asked.visit) {
        request->asked.visit(request->asked.context, &known);
    }
    if (known.outcome == OUTCOME_NONE && run->outputs) {
        note_derived_failure(model, request, run, point);
    }
}

static const char *advice_on(const simulator *model, run_status status) {
    if (!model->options.folder || model->options.read_only) {
        return "";
    }
    if (status == RUN_UNREADABLE && !model->has_succeeded) {
        return "\nIf `outputs` is at fault, mend it and run again: the kept files will be read, "
               "and this run is not repeated.";
    }
    if (!model->has_succeeded || model->study->model.skip_failures) {
        return "";
    }
    return status == RUN_TIMED_OUT || model->collapse
               ? "\nThe finished runs are stored. Run again to retry this one, or set `on_failure: "
                 "skip` under `model` to go on without it."
               : "\nThe finished runs are stored. Run again to retry this one. If it means that "
                 "the "
                 "structure has collapsed, say so with `collapse` under `model`; or set "
                 "`on_failure: skip` there to go on without it.";
}

bool delivery_wants_report(const simulator *model) {
    return !model->failure;
}

void delivery_note_failure(simulator *model, bool tolerated, run_status status,
                           const char *report) {
    if (report && !model->failure) {
        model->failure = g_strconcat(report, advice_on(model, status), NULL);
    }
    if (tolerated && model->has_succeeded && model->failure && !model->told_of_failure) {
        model->told_of_failure = true;
        console_note("A run gave no result, and the study goes on: %s\n`tailrank runs` lists any "
                     "others.",
                     model->failure);
    }
    model->failures_before_success += !model->has_succeeded;
    model->stops = model->stops || !tolerated ||
                   (!model->has_succeeded && model->failures_before_success >= HOPELESS_FAILURES);
}

bool delivery_check(simulator *model, GError **error) {
    g_autofree char *failure = g_steal_pointer(&model->failure);
    const bool stops = model->stops;
    model->stops = false;
    if (!stops && (!failure || model->has_succeeded)) {
        return true;
    }
    const bool is_hopeless = !model->has_succeeded;
    return FAULT(
        error, FAULT_MODEL, "the model failed%s: %s%s",
        is_hopeless && model->failures_before_success > 1 ? " in every run so far; the first" : "",
        failure ? failure : "a run gave no result",
        is_hopeless && model->study->model.collapse.any
            ? "\nWith `collapse: any`, some run must give outputs: a broken command looks "
              "like a collapse too."
            : "");
}

/* Submitted points are numbered as they come, so all before the last are done or pending. */
void delivery_show_progress(const simulator *model) {
    const open_request *last = model->requests.tail ? model->requests.tail->data : NULL;
    if (!last || (last->is_submitted && last->asked.total == 0)) {
        return;
    }
    const double done =
        last->is_submitted ? 1 - (double)model->requests.length : (double)last->settled;
    console_progress(MAX((double)last->asked.done + done, 0),
                     (double)(last->asked.total ? last->asked.total : last->count));
}
