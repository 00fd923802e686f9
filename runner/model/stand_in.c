/* The first release wrote the constant 2.0 into a deck as 2. Nearly every solver reads the two
 * alike, so its runs stand in for today's, and a finished study pays nothing. Fortran's F8.2 does
 * not, so there is a warning, and one of them is repeated before new runs are mixed with them. */
#include "base/console.h"
#include "base/fault.h"
#include "model/simulator_internal.h"

#include <math.h>

/* A parallel solver does not repeat its last digits. A misread constant is off by a power of ten.
 */
static const double SAME_OUTPUT = 1e-4;

/* The first run of that release with today's constants and outputs, or 0. It kept no files. */
static int64_t find_repeatable(const simulator *model, GError **error) {
    const input_space *inputs = &model->study->inputs;
    g_autofree double *point = g_new(double, inputs->model_count);
    g_autofree double *u = g_new0(double, inputs->model_dimension + 1);
    g_autoptr(GArray) ids = store_list_ids(model->store, error);
    for (guint i = 0; i < ids->len && !*error; i++) {
        g_auto(stored_run) run = {0};
        if (store_get(model->store, g_array_index(ids, int64_t, i), point, &run, error) &&
            run.outputs && run.files.count == 0) {
            input_space_model_match(inputs, 1, point, u);
            if (!isnan(u[0])) {
                return run.id;
            }
        }
    }
    return 0;
}

bool stand_in_accept(simulator *model, GError **error) {
    model->run_to_repeat = find_repeatable(model, error);
    if (model->run_to_repeat) {
        console_warn(
            "the stored runs are from the first release, and the deck is now written "
            "differently (%s). Most solvers read both alike, so they are used, and one is "
            "repeated as a test before any new run. If your solver reads by Fortran formats "
            "such as F8.2, use a new results folder.",
            recipe_spelling(model->recipe));
    }
    return model->run_to_repeat != 0;
}

static bool repeat(simulator *model, const double *point, double *y, GError **error) {
    g_autoptr(GArray) missing = g_array_new(FALSE, TRUE, sizeof(size_t));
    g_array_set_size(missing, 1);
    open_request request = {
        .asked = {.purpose = "repeat"}, .count = 1, .x = point, .missing = missing};
    request.y = y;
    g_queue_push_tail(&model->requests, &request);
    const bool sound = dispatch_all(model, error) && delivery_check(model, error);
    g_queue_pop_tail(&model->requests);
    return sound &&
           (!isnan(y[0]) || FAULT(error, FAULT_MODEL,
                                  "the model failed: a run of the first release was repeated as a "
                                  "test, and gave no outputs. Mend what `tailrank runs` gives as "
                                  "the cause, or use a new results folder"));
}

bool stand_in_test(simulator *model, GError **error) {
    g_autofree double *point = g_new(double, model->study->inputs.model_count);
    g_autofree double *y = g_new(double, model->study->output_count);
    g_auto(stored_run) stored = {0};
    if (!store_get(model->store, model->run_to_repeat, point, &stored, error) ||
        !repeat(model, point, y, error)) {
        return false;
    }
    size_t i = 0;
    while (i < model->measured && stored.outputs &&
           fabs(y[i] - stored.outputs[i]) <= SAME_OUTPUT * fabs(y[i])) {
        i++;
    }
    const bool agrees = i == model->measured;
    if (!models_settle_stand_in(store_database(model->store), store_model(model->store),
                                agrees ? model->version : NULL, error)) {
        return false;
    }
    if (!agrees) {
        return FAULT(
            error, FAULT_INPUT,
            "a run of the first release gives %s = %.6g when it is repeated, not %.6g, so the "
            "solver seems to read the deck differently (%s). Run again to make new runs. If "
            "it is only noise, set `version: \"%s\"` under `model` to use the stored ones",
            model->study->outputs[i].name, y[i], stored.outputs ? stored.outputs[i] : (double)NAN,
            recipe_spelling(model->recipe), model->fingerprint);
    }
    model->run_to_repeat = 0;
    console_note(
        "A run of the first release gave the same outputs again, so those runs are sound.");
    return true;
}
