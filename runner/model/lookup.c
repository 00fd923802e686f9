#include "base/console.h"
#include "base/fault.h"
#include "base/files.h"
#include "base/interrupt.h"
#include "model/simulator_internal.h"

#include <string.h>

typedef struct {
    size_t slot;
    stored_run run;
} kept_run;

static void clear_kept_run(void *data) {
    g_free(((kept_run *)data)->run.folder);
}

/* The solver ended well and its files are there, but the study now reads them differently. */
static bool can_read_again(const simulator *model, const stored_run *run) {
    if (run->current || !run->folder || !model->recipe ||
        (run->status != RUN_OK && run->status != RUN_UNREADABLE) ||
        (run->status == RUN_OK && model->study->model.kind != MODEL_SINGLE)) {
        return false;
    }
    g_autofree char *log = g_build_filename(model->workspace, run->folder, JOB_STDOUT, NULL);
    return !strchr(run->folder, '/') && g_file_test(log, G_FILE_TEST_EXISTS);
}

static bool stands_as_failed(const open_request *task, const stored_run *run) {
    const simulator *model = task->model;
    const bool is_failure = run->status == RUN_FAILED || run->status == RUN_TIMED_OUT ||
                            (run->status == RUN_UNREADABLE && run->current);
    return is_failure && request_tolerates_failure(task) &&
           (run->is_fresh || (model->has_succeeded && !model->options.retry_failed));
}

static bool read_again(open_request *task, const kept_run *kept, GError **error) {
    simulator *model = task->model;
    const study_spec *study = model->study;
    g_autoptr(solver_job) job = job_new(1, study->inputs.model_count, task->request->purpose);
    request_get_point(task, kept->slot, job->points);
    job->folder = g_build_filename(model->workspace, kept->run.folder, NULL);
    g_autoptr(GError) cause = NULL;
    const bool read = extractor_read_run(model->reader, job->folder, model->parsed_values, &cause);
    if (!read && cause->code != FAULT_MODEL) {
        g_propagate_error(error, g_steal_pointer(&cause));
        return false;
    }
    g_autofree double *outputs = g_new(double, study->output_count);
    for (size_t i = 0; i < study->output_count; i++) {
        outputs[i] = model->parsed_values[i].value;
    }
    const bool was_good = kept->run.status == RUN_OK;
    const bool keeps = !read || was_good || study->model.keep_folders;
    const run_record record = {.status = read ? RUN_OK : RUN_UNREADABLE,
                               .point = job->points,
                               .outputs = outputs,
                               .seconds = kept->run.seconds,
                               .purpose = job->purpose,
                               .folder = keeps ? kept->run.folder : NULL,
                               .cause = read ? NULL : cause->message,
                               .replaces = was_good ? 0 : kept->run.id};
    if (!store_begin(model->store, 0, error) ||
        !store_end(model->store, store_add(model->store, &record, error), error)) {
        return false;
    }
    if (!keeps) {
        files_remove_tree(job->folder);
    }
    model->counts.reused++;
    model->has_succeeded = model->has_succeeded || read;
    request_deliver(task, kept->slot, read ? outputs : NULL);
    if (!read) {
        recipe_set_command(model->recipe, job);
        request_fail(task, job, 0, RUN_UNREADABLE, cause->message);
    }
    return true;
}

/* Whether the point is dealt with. */
static bool take_stored(open_request *task, size_t slot, stored_run *run, const double *outputs,
                        GArray *kept) {
    simulator *model = task->model;
    const bool serves = run->status == RUN_OK && run->current;
    if (serves || stands_as_failed(task, run)) {
        model->counts.reused += !run->is_fresh;
        request_deliver(task, slot, serves ? outputs : NULL);
        return true;
    }
    if (can_read_again(model, run)) {
        const kept_run next = {slot, *run};
        g_array_append_val(kept, next);
        run->folder = NULL;
        return true;
    }
    if (run->status == RUN_OK && !model->told_of_outputs) {
        model->told_of_outputs = true;
        console_note("The outputs have changed, and stored runs lack the new ones: those runs are "
                     "kept, but made again. With `keep_folders: true`, new outputs are read from "
                     "the kept files instead.");
    }
    return false;
}

static bool look_up(open_request *task, GArray *kept, GError **error) {
    const simulator *model = task->model;
    g_autofree double *point = g_new(double, model->study->inputs.model_count);
    g_autofree double *outputs = g_new(double, model->study->output_count);
    guint left = 0;
    for (guint i = 0; i < task->missing->len && !*error; i++) {
        const size_t slot = g_array_index(task->missing, size_t, i);
        request_get_point(task, slot, point);
        stored_run run;
        if (store_find(model->store, point, outputs, &run, error) &&
            !take_stored(task, slot, &run, outputs, kept)) {
            g_array_index(task->missing, size_t, left++) = slot;
        }
        g_free(run.folder);
    }
    g_array_set_size(task->missing, left);
    return !*error;
}

bool lookup_stored(open_request *task, GError **error) {
    run_store *store = task->model->store;
    if (store_last_id(store) == 0) {
        return true;
    }
    g_autoptr(GArray) kept = g_array_new(FALSE, FALSE, sizeof(kept_run));
    g_array_set_clear_func(kept, clear_kept_run);
    if (!store_begin(store, 0, error) || !store_end(store, look_up(task, kept, error), error)) {
        return false;
    }
    if (kept->len > 0) {
        console_note("Reading the kept files of %u earlier run%s again.", kept->len,
                     kept->len == 1 ? "" : "s");
    }
    for (guint i = 0; i < kept->len && !task->stops; i++) {
        if (!interrupt_check(error) ||
            !read_again(task, &g_array_index(kept, kept_run, i), error)) {
            return false;
        }
        request_show_progress(task);
    }
    return true;
}
