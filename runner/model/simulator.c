#include "base/console.h"
#include "base/fault.h"
#include "executor/workspace.h"
#include "model/failure.h"
#include "model/fingerprint.h"
#include "model/simulator_internal.h"
#include "store/point_index.h"

#include <math.h>
#include <unistd.h>

static bool open_command(simulator *model, GError **error) {
    const study_spec *study = model->study;
    model->workspace = workspace_path(model->options.folder, study->model.on_slurm);
    model->parsed_values = g_new0(parsed_value, study->output_count);
    model->last_number = (uint64_t)store_last_id(model->store);
    model->executor = study->model.on_slurm
                          ? slurm_executor_new(study, model->store, model->workspace, error)
                          : local_executor_new(study, model->options.jobs);
    return model->executor && workspace_sweep(model->workspace, model->store, error);
}

static bool open_model(simulator *model, GError **error) {
    const study_spec *study = model->study;
    model->reader = extractor_new(study, error);
    if (model->reader && study->model.kind != MODEL_FORMULA) {
        model->recipe = recipe_new(study, model->reader, error);
    }
    model->fingerprint = *error ? NULL : fingerprint_compute(study, model->recipe, error);
    if (!model->fingerprint) {
        return false;
    }
    model->store = store_open(model->options.folder, study, model->fingerprint,
                              extractor_rules(model->reader), error);
    if (!model->store) {
        return false;
    }
    model->has_succeeded = store_has_success(model->store);
    return !model->recipe || open_command(model, error);
}

simulator *simulator_open(const study_spec *study, const simulator_options *options,
                          GError **error) {
    g_autoptr(simulator) model = g_new(simulator, 1);
    *model = (simulator){.study = study, .options = *options, .lock = -1};
    model->options.jobs = MAX(options->jobs, 1);
    GError *fault = NULL;
    if (options->folder) {
        model->lock = store_lock(options->folder, &fault);
    }
    if (fault || (study->model.kind != MODEL_NONE && !open_model(model, &fault))) {
        g_propagate_error(error, fault);
        return NULL;
    }
    return g_steal_pointer(&model);
}

void simulator_close(simulator *model) {
    if (model->executor) {
        model->executor->free(model->executor);
    }
    if (model->workspace) {
        rmdir(model->workspace); /* unless it holds kept folders */
    }
    g_clear_pointer(&model->store, store_close);
    g_clear_pointer(&model->recipe, recipe_free);
    g_clear_pointer(&model->reader, extractor_free);
    if (model->lock >= 0) {
        close(model->lock);
    }
    g_free(model->fingerprint);
    g_free(model->workspace);
    g_free(model->parsed_values);
    g_free(model);
}

static bool same_point(const open_request *task, size_t slot, size_t other) {
    for (size_t i = 0; i < task->model->study->inputs.model_count; i++) {
        if (task->x[i * task->count + slot] != task->x[i * task->count + other]) {
            return false;
        }
    }
    return true;
}

/* Lists each different point as missing. Gives every point's first occurrence; the caller frees it.
 */
static size_t *list_points(open_request *task) {
    size_t *firsts = g_new(size_t, task->count);
    g_auto(point_index) seen = {0};
    point_index_reserve(&seen, task->count);
    for (size_t slot = 0; slot < task->count; slot++) {
        const uint64_t hash =
            point_hash(task->x + slot, task->model->study->inputs.model_count, task->count);
        size_t cursor = 0;
        uint64_t twin;
        do {
            twin = point_index_next(&seen, hash, &cursor);
        } while (twin && !same_point(task, slot, twin - 1));
        firsts[slot] = twin ? twin - 1 : slot;
        if (!twin) {
            point_index_add(&seen, hash, slot + 1);
            g_array_append_val(task->missing, slot);
        }
    }
    task->settled = task->count - task->missing->len;
    return firsts;
}

static bool check_finite(const open_request *task, GError **error) {
    const input_space *inputs = &task->model->study->inputs;
    for (size_t i = 0; i < inputs->model_count * task->count; i++) {
        if (!isfinite(task->x[i])) {
            return FAULT(error, FAULT_INPUT,
                         "the input %s overflows at a point of the %s step; check its parameters",
                         inputs->of_model[i / task->count]->name, task->request->purpose);
        }
    }
    return true;
}

/* Sees through what an earlier runner left on the cluster; the store then has its results. */
static bool rejoin(simulator *model, GError **error) {
    const run_request request = {.store = true};
    g_autoptr(GArray) nothing = g_array_new(FALSE, FALSE, sizeof(size_t));
    open_request task = {.model = model, .request = &request, .missing = nothing};
    return model->executor->in_flight == 0 || dispatch_missing(&task, error);
}

static bool run_command(open_request *task, GError **error) {
    simulator *model = task->model;
    g_autoptr(GArray) missing = g_array_new(FALSE, FALSE, sizeof(size_t));
    task->missing = missing;
    g_autofree size_t *firsts = list_points(task);
    const bool sound = check_finite(task, error) && rejoin(model, error) &&
                       lookup_stored(task, error) && dispatch_missing(task, error);
    g_autofree char *failure = task->failure;
    if (!sound) {
        return false;
    }
    if (failure && (task->stops || !model->has_succeeded)) {
        return FAULT(error, FAULT_MODEL, "the model failed%s: %s",
                     model->failures_before_success > 1 && !model->has_succeeded
                         ? " in every run so far; the first"
                         : "",
                     failure);
    }
    for (size_t i = 0; i < model->study->output_count; i++) {
        double *values = task->y + i * task->count;
        for (size_t slot = 0; slot < task->count; slot++) {
            values[slot] = values[firsts[slot]];
        }
    }
    return true;
}

bool simulator_run(simulator *model, const run_request *request, size_t count, const double *x,
                   double *y, GError **error) {
    if (!model->store) {
        return FAULT(error, FAULT_INPUT, "%s: this study has no model to run", model->study->path);
    }
    open_request task = {.model = model, .request = request, .count = count, .x = x};
    task.y = y;
    GError *fault = NULL;
    if (count > 0 && !(model->recipe ? run_command(&task, &fault) : run_formulas(&task, &fault))) {
        g_propagate_error(error, fault);
        return false;
    }
    return true;
}

run_counts simulator_counts(const simulator *model) {
    return model->counts;
}

void simulator_advise(const simulator *model) {
    const shell_command *command = model->recipe ? model->recipe->shell : NULL;
    for (guint i = 0; command && i < command->strays->len; i++) {
        g_autofree char *advice = failure_stray_advice(command->strays->pdata[i]);
        console_warn("%s:%d: %s.", model->study->path, model->study->model.line, advice);
    }
    for (guint i = 0; command && i < command->others->len; i++) {
        console_warn(
            "a change to %s would go unnoticed. If the model reads it, list it in `files`.",
            (const char *)command->others->pdata[i]);
    }
}

char *simulator_whereabouts(const simulator *model, size_t output) {
    return model->recipe ? g_strdup_printf("%s, line %ld", extractor_source(model->reader, output),
                                           model->parsed_values[output].line)
                         : g_strdup(formula_text(model->study->outputs[output].formula));
}

double simulator_last_seconds(const simulator *model) {
    return model->last_seconds;
}
