#include "base/console.h"
#include "base/fault.h"
#include "base/files.h"
#include "base/interrupt.h"
#include "model/session.h"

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
    if (run->current || !run->folder || !model->how ||
        (run->status != RUN_OK && run->status != RUN_UNREADABLE) ||
        (run->status == RUN_OK && model->plan->model.kind != MODEL_SINGLE)) {
        return false;
    }
    g_autofree char *log = g_build_filename(model->workspace, run->folder, JOB_STDOUT, NULL);
    return !strchr(run->folder, '/') && g_file_test(log, G_FILE_TEST_EXISTS);
}

static bool stands_as_failed(const errand *task, const stored_run *run) {
    const simulator *model = task->model;
    const bool is_failure = run->status == RUN_FAILED || run->status == RUN_TIMED_OUT ||
                            (run->status == RUN_UNREADABLE && run->current);
    return is_failure && errand_tolerates_failure(task) &&
           (run->is_fresh || (model->has_succeeded && !model->options.retry_failed));
}

static bool read_again(errand *task, const kept_run *kept, GError **error) {
    simulator *model = task->model;
    const study *plan = model->plan;
    g_autoptr(job) work = job_new(1, plan->inputs.model_count, task->request->purpose);
    errand_get_point(task, kept->slot, work->points);
    work->folder = g_build_filename(model->workspace, kept->run.folder, NULL);
    g_autoptr(GError) cause = NULL;
    const bool read = extractor_read_run(model->reader, work->folder, model->findings, &cause);
    if (!read && cause->code != FAULT_MODEL) {
        g_propagate_error(error, g_steal_pointer(&cause));
        return false;
    }
    g_autofree double *outputs = g_new(double, plan->output_count);
    for (size_t i = 0; i < plan->output_count; i++) {
        outputs[i] = model->findings[i].value;
    }
    const bool was_good = kept->run.status == RUN_OK;
    const bool keeps = !read || was_good || plan->model.keep_folders;
    const run_record record = {.status = read ? RUN_OK : RUN_UNREADABLE,
                               .point = work->points,
                               .outputs = outputs,
                               .seconds = kept->run.seconds,
                               .purpose = work->purpose,
                               .folder = keeps ? kept->run.folder : NULL,
                               .cause = read ? NULL : cause->message,
                               .replaces = was_good ? 0 : kept->run.id};
    if (!store_begin(model->store, 0, error) ||
        !store_end(model->store, store_add(model->store, &record, error), error)) {
        return false;
    }
    if (!keeps) {
        files_remove_tree(work->folder);
    }
    model->counts.reused++;
    model->has_succeeded = model->has_succeeded || read;
    errand_deliver(task, kept->slot, read ? outputs : NULL);
    if (!read) {
        recipe_set_command(model->how, work);
        errand_fail(task, work, 0, RUN_UNREADABLE, cause->message);
    }
    return true;
}

/* Whether the point is dealt with. */
static bool take_stored(errand *task, size_t slot, stored_run *run, const double *outputs,
                        GArray *kept) {
    simulator *model = task->model;
    const bool serves = run->status == RUN_OK && run->current;
    if (serves || stands_as_failed(task, run)) {
        model->counts.reused += !run->is_fresh;
        errand_deliver(task, slot, serves ? outputs : NULL);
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

static bool look_up(errand *task, GArray *kept, GError **error) {
    const simulator *model = task->model;
    g_autofree double *point = g_new(double, model->plan->inputs.model_count);
    g_autofree double *outputs = g_new(double, model->plan->output_count);
    guint left = 0;
    for (guint i = 0; i < task->missing->len && !*error; i++) {
        const size_t slot = g_array_index(task->missing, size_t, i);
        errand_get_point(task, slot, point);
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

bool recall_stored(errand *task, GError **error) {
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
        errand_show_progress(task);
    }
    return true;
}
