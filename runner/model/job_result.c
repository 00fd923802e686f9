#include "model/job_result.h"

#include "base/console.h"
#include "model/failure.h"
#include "store/series_blob.h"

#include <math.h>
#include <sys/stat.h>

bool job_result_read(simulator *model, const run_job *job, job_result *result, GError **error) {
    const solver_job *call = &job->call;
    result->cause = failure_of_command(model->study, call);
    if (result->cause) {
        result->status = call->end == JOB_TIMED_OUT ? RUN_TIMED_OUT : RUN_FAILED;
        if (job->count > 1) { /* only to see how far it came */
            extractor_read(model->reader, call->folder, job->count, &result->outputs, NULL);
        }
    } else if (!extractor_read(model->reader, call->folder, job->count, &result->outputs, error)) {
        return false;
    } else if (result->outputs.outcome != READ_OK) {
        result->status = RUN_UNREADABLE;
        result->cause = g_strdup(result->outputs.cause);
    }
    result->collapsed = extractor_sees_collapse(model->reader, call, result->status == RUN_OK);
    return true;
}

void job_result_clear(job_result *result) {
    g_free(result->cause);
    job_outputs_clear(&result->outputs);
}

void job_result_take_row(const job_outputs *outputs, size_t row, stored_run *run) {
    g_clear_pointer(&run->cause, g_free);
    run->output_count = outputs->width;
    const size_t first = row * outputs->width;
    if (outputs->outcome != READ_OK) {
        run->status = RUN_UNREADABLE;
        run->cause = g_strdup(outputs->cause);
    } else if (isnan(outputs->y[first])) {
        run->status = RUN_FAILED;
        run->cause = g_strdup("its row is not of finite numbers");
    } else {
        run->status = RUN_OK;
        run->outputs = g_memdup2(outputs->y + first, outputs->width * sizeof(double));
        run->series =
            outputs->series ? series_copy(outputs->series + first, NULL, outputs->width) : NULL;
    }
}

stored_run job_result_run(const simulator *model, const run_job *job, const job_result *result,
                          size_t row) {
    static const run_ending endings[] = {[JOB_EXITED] = ENDED_BY_EXIT,
                                         [JOB_SIGNALLED] = ENDED_BY_SIGNAL,
                                         [JOB_TIMED_OUT] = ENDED_BY_TIMEOUT,
                                         [JOB_LOST] = ENDED_LOST};
    stored_run run = {.origin = {job->purpose, job->payer, job->positions[row]},
                      .ending = endings[job->call.end],
                      .code = job->call.status,
                      .seconds = job->call.seconds / (double)job->count,
                      .batch_row = row,
                      .batch_rows = job->count,
                      .status = result->status,
                      .cause = g_strdup(result->cause),
                      .collapse = model->collapse,
                      .collapsed = result->collapsed};
    if (result->status == RUN_OK) {
        job_result_take_row(&result->outputs, row, &run);
        run.collapsed = run.collapsed || (!run.outputs && model->study->model.collapse.any);
    }
    return run;
}

static void pack_files(simulator *model, const solver_job *job, const char *const *names,
                       GPtrArray *seen, file_pack *pack) {
    for (; *names; names++) {
        if (g_ptr_array_find_with_equal_func(seen, *names, g_str_equal, NULL)) {
            continue;
        }
        g_ptr_array_add(seen, g_strdup(*names));
        g_autofree char *path = job_path(job, *names);
        struct stat status;
        const bool is_written = stat(path, &status) == 0 && S_ISREG(status.st_mode) &&
                                status.st_mtime != UNTOUCHED_TIME;
        if (!file_pack_add(pack, *names, is_written ? path : NULL) && !model->told_of_size) {
            model->told_of_size = true;
            console_note(
                "A run's %s is too large to keep in the store. To read another output from "
                "it later at no cost, set `keep_folders: true`.",
                *names);
        }
    }
}

file_pack *job_result_pack(simulator *model, const solver_job *job) {
    static const char *const logs[] = {JOB_STDOUT, JOB_STDERR, NULL};
    g_autoptr(GPtrArray) seen = g_ptr_array_new_with_free_func(g_free);
    file_pack *pack = file_pack_new();
    if (job->end == JOB_EXITED && job->status == 0) {
        pack_files(model, job, extractor_files(model->reader), seen, pack);
    }
    pack_files(model, job, extractor_collapse_files(model->reader), seen, pack);
    pack_files(model, job, logs, seen, pack);
    return pack;
}
