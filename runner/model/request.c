/* The simulator's two ways of asking for runs: all at once, or submitted one by one. */
#include "base/fault.h"
#include "model/simulator_internal.h"
#include "store/point_index.h"
#include "store/series_blob.h"

#include <math.h>
#include <string.h>

static bool same_point(const open_request *request, size_t width, size_t slot, size_t other) {
    for (size_t i = 0; i < width; i++) {
        if (request->x[i * request->count + slot] != request->x[i * request->count + other]) {
            return false;
        }
    }
    return true;
}

/* Lists each different point as missing. Gives every point's first occurrence; the caller frees it.
 */
static size_t *list_points(open_request *request, size_t width) {
    size_t *firsts = g_new(size_t, request->count);
    g_auto(point_index) seen = {0};
    point_index_reserve(&seen, request->count);
    for (size_t slot = 0; slot < request->count; slot++) {
        const uint64_t hash = point_hash(request->x + slot, width, request->count);
        size_t cursor = 0;
        uint64_t twin;
        do {
            twin = point_index_next(&seen, hash, &cursor);
        } while (twin && !same_point(request, width, slot, twin - 1));
        firsts[slot] = twin ? twin - 1 : slot;
        if (!twin) {
            point_index_add(&seen, hash, slot + 1);
            g_array_append_val(request->missing, slot);
        }
    }
    request->settled = request->count - request->missing->len;
    return firsts;
}

static bool check_finite(const simulator *model, const open_request *request, GError **error) {
    const input_space *inputs = &model->study->inputs;
    for (size_t i = 0; i < inputs->model_count * request->count; i++) {
        if (!isfinite(request->x[i])) {
            return FAULT(error, FAULT_INPUT,
                         "the input %s is not a finite number at a point of the %s step; check its "
                         "parameters or its formula",
                         inputs->of_model[i / request->count]->name, request->asked.purpose);
        }
    }
    return true;
}

/* First sees through what an earlier runner left on the cluster; the store then has its results. */
static bool look_up(simulator *model, open_request *request, GError **error) {
    return check_finite(model, request, error) &&
           (model->requests.length > 0 || dispatch_all(model, error)) &&
           (model->options.read_only ||
            (lookup_stored(model, request, error) &&
             (!model->run_to_repeat || request->missing->len == 0 || stand_in_test(model, error))));
}

static bool run_command(simulator *model, open_request *request, GError **error) {
    g_autoptr(GArray) missing = g_array_new(FALSE, FALSE, sizeof(size_t));
    request->missing = missing;
    g_autofree size_t *firsts = list_points(request, model->study->inputs.model_count);
    if (!look_up(model, request, error)) {
        return false;
    }
    g_queue_push_tail(&model->requests, request);
    const bool sound = dispatch_all(model, error) && delivery_check(model, error);
    g_queue_pop_tail(&model->requests);
    for (size_t i = 0; sound && i < model->study->output_count; i++) {
        double *values = request->y + i * request->count;
        for (size_t slot = 0; slot < request->count; slot++) {
            values[slot] = values[firsts[slot]];
        }
    }
    for (size_t slot = 0; sound && request->asked.collapsed && slot < request->count; slot++) {
        request->asked.collapsed[slot] = request->asked.collapsed[firsts[slot]];
    }
    return sound;
}

static bool check_model(const simulator *model, GError **error) {
    return model->store ||
           FAULT(error, FAULT_INPUT, "%s: this study has no model to run", model->study->path);
}

static bool pass_on(GError *fault, GError **error) {
    if (fault) {
        g_propagate_error(error, fault);
    }
    return !fault;
}

bool simulator_run(simulator *model, const run_request *request, size_t count, const double *x,
                   double *y, GError **error) {
    open_request open = {.asked = *request, .count = count, .x = x};
    open.y = y;
    GError *fault = NULL;
    if (check_model(model, &fault) && count > 0) {
        (model->recipe ? run_command : formulas_run)(model, &open, &fault);
    }
    return pass_on(fault, error);
}

void request_free_submitted(const simulator *model, open_request *request) {
    series_free(request->held_series, model->measured);
    g_array_unref(request->missing);
    g_free(request->y);
    g_free(request);
}

/* Waits for the runs in flight, which are stored, and gives what ends the study. */
static void wind_down(simulator *model, GError **error) {
    if (dispatch_all(model, error)) {
        delivery_check(model, error);
    }
}

bool simulator_submit(simulator *model, const run_request *request, const double *point,
                      GError **error) {
    if (!check_model(model, error)) {
        return false;
    }
    const size_t width = model->study->inputs.model_count;
    const size_t outputs = model->study->output_count;
    open_request *open = g_new(open_request, 1);
    *open = (open_request){.asked = *request,
                           .count = 1,
                           .y = g_new(double, outputs + width),
                           .missing = g_array_new(FALSE, TRUE, sizeof(size_t)),
                           .is_submitted = true};
    open->x = memcpy(open->y + outputs, point, width * sizeof *point);
    open->asked.purpose = g_intern_string(request->purpose);
    open->asked.collapsed = NULL;
    g_array_set_size(open->missing, model->recipe ? 1 : 0);
    GError *fault = NULL;
    if (!(model->recipe ? look_up : formulas_run)(model, open, &fault)) {
        request_free_submitted(model, open);
        return pass_on(fault, error);
    }
    g_queue_push_tail(&model->requests, open);
    dispatch_start(model);
    if (dispatch_is_halted(model)) {
        wind_down(model, &fault);
    }
    return pass_on(fault, error);
}

/* How many there were. */
static size_t show_settled(simulator *model) {
    size_t count = 0;
    for (GList *link = model->requests.head, *next; link; link = next) {
        next = link->next;
        open_request *request = link->data;
        if (request->settled == 0) {
            continue;
        }
        request->held.x = request->x;
        request->held.y = request->y;
        request->held.series = request->held_series;
        if (request->asked.visit) {
            request->asked.visit(request->asked.context, &request->held);
        }
        g_queue_delete_link(&model->requests, link);
        request_free_submitted(model, request);
        count++;
    }
    return count;
}

bool simulator_collect(simulator *model, bool wait, GError **error) {
    for (bool lingers = false; model->requests.length > 0; lingers = true) {
        dispatch_step(model, lingers);
        if (dispatch_is_halted(model)) {
            GError *fault = NULL;
            wind_down(model, &fault);
            return pass_on(fault, error);
        }
        if (show_settled(model) > 0 || !wait) {
            break;
        }
    }
    return true;
}

size_t simulator_pending(const simulator *model) {
    return model->requests.length;
}
