#include "base/console.h"
#include "base/interrupt.h"
#include "model/review.h"

/* Whether a stored run without outputs is taken as it is, rather than run again. */
static bool stands(const simulator *model, const open_request *request, const stored_run *run) {
    const bool is_fresh = store_is_fresh(model->store, run);
    if (run->collapsed) {
        /* Until some run gives outputs, `any` may only be seeing a broken command. */
        return is_fresh || model->has_succeeded || !model->study->model.collapse.any;
    }
    return delivery_tolerates(model, request) &&
           (is_fresh || (model->has_succeeded && !model->options.retry_failed));
}

static void tell_of_lacking_outputs(simulator *model, const stored_run *run) {
    if (run->status == RUN_OK && !run->outputs && model->recipe && !model->told_of_outputs) {
        model->told_of_outputs = true;
        console_note(
            "The outputs have changed, and the files that they are read from were not kept "
            "of some stored runs: those runs stay, but are made again where they are "
            "needed. `keep_folders: true` keeps every file.");
    }
}

/* Running it again would give the same files, so a rule that fails on them is reported at once. */
static bool fails_by_rule(const simulator *model, const stored_run *run,
                          const review_finding *finding) {
    return finding->is_newly_unread && !model->options.retry_failed &&
           !(run->collapsed && stands(model, NULL, run));
}

static bool serves(simulator *model, const open_request *request, const stored_run *run,
                   const review_finding *finding) {
    if (finding->must_rerun) {
        tell_of_lacking_outputs(model, run);
        return false;
    }
    return run->outputs || fails_by_rule(model, run, finding) || stands(model, request, run);
}

/* Takes the run. Whether it serves the point. A request without y only counts. */
static bool take_stored(simulator *model, open_request *request, size_t slot, const double *point,
                        stored_run *run, GError **error) {
    review_finding finding;
    const bool taken =
        review_run(model, point, run, &finding, error) && serves(model, request, run, &finding);
    if (taken && request->y) {
        model->counts.reused += store_mark_used(model->store, run);
        delivery_hand_over(model, request, slot, point, run);
        if (fails_by_rule(model, run, &finding)) {
            delivery_note_failure(model, run->collapsed || delivery_tolerates(model, request),
                                  RUN_UNREADABLE, finding.report);
        }
    }
    review_store(model, run, &finding, error);
    return taken;
}

typedef bool (*finder)(run_store *store, const double *point, stored_run *run, GError **error);

/* Moves each slot of `unknown` that has a stored run to the request: delivered, or missing. */
static bool find_all(simulator *model, open_request *request, finder find, GArray *unknown,
                     GError **error) {
    g_autofree double *point = g_new(double, model->study->inputs.model_count);
    guint left = 0;
    for (guint i = 0; i < unknown->len && !*error; i++) {
        const size_t slot = g_array_index(unknown, size_t, i);
        delivery_get_point(model, request, slot, point);
        g_auto(stored_run) run = {0};
        if (model->stops || !find(model->store, point, &run, error) || !run.id) {
            g_array_index(unknown, size_t, left++) = slot;
        } else if (!take_stored(model, request, slot, point, &run, error)) {
            g_array_append_val(request->missing, slot);
        }
    }
    g_array_set_size(unknown, left);
    return !*error;
}

static int compare_slots(const void *left, const void *right) {
    const size_t a = *(const size_t *)left;
    const size_t b = *(const size_t *)right;
    return (a > b) - (a < b);
}

/* Exact matches go first, so that none loses its run to a neighbour. */
bool lookup_stored(simulator *model, open_request *request, GError **error) {
    if (store_count(model->store) == 0) {
        return true;
    }
    g_autoptr(GArray) unknown = g_array_copy(request->missing);
    g_array_set_size(request->missing, 0);
    const bool sound = review_begin(model, error) &&
                       review_end(model,
                                  find_all(model, request, store_find, unknown, error) &&
                                      (request->asked.exact ||
                                       find_all(model, request, store_find_near, unknown, error)),
                                  error);
    g_array_append_vals(request->missing, unknown->data, unknown->len);
    g_array_sort(request->missing, compare_slots);
    return sound;
}

bool simulator_count_missing(simulator *model, size_t count, const double *x, size_t *missing,
                             GError **error) {
    g_autoptr(GArray) slots = g_array_new(FALSE, FALSE, sizeof(size_t));
    for (size_t slot = 0; slot < count; slot++) {
        g_array_append_val(slots, slot);
    }
    open_request request = {.count = count, .x = x, .missing = slots};
    GError *fault = NULL;
    if (model->store && !lookup_stored(model, &request, &fault)) {
        g_propagate_error(error, fault);
        return false;
    }
    *missing += slots->len;
    return true;
}

static bool show_run(simulator *model, int64_t id, double *point, double *y, run_visitor visit,
                     void *context, GError **error) {
    stored_run run;
    review_finding finding = {0};
    if (store_get(model->store, id, point, &run, error) && run.id &&
        review_run(model, point, &run, &finding, error)) {
        const bool is_served = serves(model, NULL, &run, &finding);
        if (fails_by_rule(model, &run, &finding) && !model->has_succeeded) {
            delivery_note_failure(model, true, RUN_UNREADABLE, finding.report);
        }
        if (!finding.must_rerun) {
            known_run known = delivery_describe(model, &run, point, y);
            known.outcome = is_served ? known.outcome : OUTCOME_NONE;
            known.would_retry = !is_served && model->recipe;
            visit(context, &known);
        }
    }
    return review_store(model, &run, &finding, error) && interrupt_check(error);
}

static bool show_runs(simulator *model, run_visitor visit, void *context, GError **error) {
    g_autofree double *point = g_new(double, model->study->inputs.model_count);
    g_autofree double *y = g_new(double, model->study->output_count);
    g_autoptr(GArray) ids = store_list_ids(model->store, error);
    for (guint i = 0; i < ids->len && !*error; i++) {
        show_run(model, g_array_index(ids, int64_t, i), point, y, visit, context, error);
    }
    /* Rules that fail on some runs are the runs' fault, and on all of them the study's. */
    model->stops = model->stops && !model->has_succeeded;
    return !*error;
}

bool simulator_list(simulator *model, run_visitor visit, void *context, GError **error) {
    GError *fault = NULL;
    if (!model->store || (dispatch_all(model, &fault) && review_begin(model, &fault) &&
                          review_end(model, show_runs(model, visit, context, &fault), &fault) &&
                          delivery_check(model, &fault))) {
        return true;
    }
    g_propagate_error(error, fault);
    return false;
}
