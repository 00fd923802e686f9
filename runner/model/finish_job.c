#include "base/fault.h"
#include "base/files.h"
#include "base/interrupt.h"
#include "executor/slurm_ledger.h"
#include "executor/workspace.h"
#include "model/failure.h"
#include "model/fingerprint.h"
#include "model/simulator_internal.h"
#include "solver/read_match.h"

#include <math.h>
#include <string.h>

static const char BAD_ROW[] = "its row is not of finite numbers";

typedef struct {
    run_status status; /* of the job as a whole */
    char *cause;
    double *y;        /* count x output_count; NaN in the row of a failed run of a good batch */
    size_t good_rows; /* of a failed batch */
} outcome;

static void outcome_clear(outcome *result) {
    g_free(result->cause);
    g_free(result->y);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(outcome, outcome_clear)

static bool read_outputs(simulator *model, const solver_job *job, outcome *result, GError **error) {
    if (job->count > 1) {
        return extractor_read_batch(model->reader, job->folder, job->count, result->y,
                                    &result->good_rows, error);
    }
    if (!extractor_read_run(model->reader, job->folder, model->parsed_values, error)) {
        return false;
    }
    for (size_t i = 0; i < model->study->output_count; i++) {
        result->y[i] = model->parsed_values[i].value;
    }
    return true;
}

static bool judge(simulator *model, const solver_job *job, outcome *result, GError **error) {
    result->y = g_malloc0_n(job->count, model->study->output_count * sizeof *result->y);
    result->cause = failure_of_command(model->study, job);
    if (result->cause) {
        result->status = job->end == JOB_TIMED_OUT ? RUN_TIMED_OUT : RUN_FAILED;
        if (job->count > 1) {
            read_outputs(model, job, result, NULL); /* only to see how far it came */
        }
        return true;
    }
    g_autoptr(GError) cause = NULL;
    if (read_outputs(model, job, result, &cause)) {
        return true;
    }
    if (cause->code != FAULT_MODEL) {
        g_propagate_error(error, g_steal_pointer(&cause));
        return false;
    }
    result->status = RUN_UNREADABLE;
    result->cause = g_strdup(cause->message);
    return true;
}

static void try_again(open_request *task, const solver_job *job, size_t first, size_t count,
                      bool is_retry) {
    if (count > 0) {
        solver_job *part = job_part(job, task->model->study->inputs.model_count, first, count);
        part->attempt += is_retry;
        g_queue_push_tail(&task->again, part);
    }
}

/* A missing row may be any point's, so no row of a failed batch counts. A crash is most likely at
 * the point after the last row; otherwise halving finds the points that fail. */
static void split(open_request *task, const solver_job *job, const outcome *result) {
    const size_t rows = result->good_rows;
    const bool has_suspect = result->status == RUN_FAILED && rows > 0 && rows < job->count;
    const size_t cut = has_suspect ? rows : job->count / 2;
    try_again(task, job, 0, cut, false);
    try_again(task, job, cut, has_suspect, false);
    try_again(task, job, cut + has_suspect, job->count - cut - has_suspect, false);
}

/* Until some run succeeds, a pattern that finds nothing in a written file is the likely fault. */
static bool deserves_retry(const simulator *model, const solver_job *job, const outcome *result) {
    const bool pattern_fails = result->status == RUN_UNREADABLE && !model->has_succeeded &&
                               strstr(result->cause, NO_MATCH_CAUSE);
    return job->attempt < model->study->model.retries && !pattern_fails;
}

/* Whether a failed job's points go round again, so that this try leaves no trace. */
static bool reschedule(open_request *task, const solver_job *job, const outcome *result) {
    if (interrupt_requested()) {
        return true; /* whatever stops the runner may have hit the solver too */
    }
    if (job->count > 1 && (request_tolerates_failure(task) || result->status == RUN_TIMED_OUT)) {
        split(task, job, result);
        return true;
    }
    if (deserves_retry(task->model, job, result)) {
        try_again(task, job, 0, job->count, true);
        return true;
    }
    return false;
}

/* One point of a job that is not tried again as a whole. Sets *keeps if its folder is needed. */
static bool settle_point(open_request *task, const solver_job *job, size_t k, const outcome *result,
                         const char *name, bool *keeps, GError **error) {
    simulator *model = task->model;
    const study_spec *study = model->study;
    const double *outputs = result->y + k * study->output_count;
    const bool bad_row = result->status == RUN_OK && isnan(outputs[0]);
    if (bad_row && job->attempt < study->model.retries) {
        try_again(task, job, k, 1, true);
        return true;
    }
    const bool good = result->status == RUN_OK && !bad_row;
    const run_record record = {.status = bad_row ? RUN_FAILED : result->status,
                               .point = job->points + k * study->inputs.model_count,
                               .outputs = outputs,
                               .seconds = job->seconds / (double)job->count,
                               .purpose = job->purpose,
                               .folder = !good || study->model.keep_folders ? name : NULL,
                               .cause = bad_row ? BAD_ROW : result->cause};
    *keeps = *keeps || record.folder;
    model->has_succeeded = model->has_succeeded || good;
    if (job->slots) {
        model->counts.made++;
        request_deliver(task, job->slots[k], good ? outputs : NULL);
        if (!good) {
            request_fail(task, job, k, record.status, record.cause);
        }
    }
    return !(task->request->store || record.folder) || store_add(model->store, &record, error);
}

static bool settle_points(open_request *task, const solver_job *job, const outcome *result,
                          const char *name, bool *keeps, GError **error) {
    if (result->status != RUN_OK && reschedule(task, job, result)) {
        return true;
    }
    if (result->status != RUN_OK && job->count > 1) {
        if (job->slots) {
            request_fail(task, job, MIN(result->good_rows, job->count - 1), RUN_FAILED,
                         result->cause);
        }
        *keeps = true;
        return true;
    }
    for (size_t k = 0; k < job->count; k++) {
        if (!settle_point(task, job, k, result, name, keeps, error)) {
            return false;
        }
    }
    return true;
}

bool finish_job(open_request *task, solver_job *taken, GError **error) {
    g_autoptr(solver_job) job = taken;
    simulator *model = task->model;
    g_auto(outcome) result = {.status = RUN_OK};
    if (!workspace_check_room(job, error) ||
        !fingerprint_verify(model->recipe, model->fingerprint, error)) {
        if (!model->study->model.on_slurm) {
            files_remove_tree(job->folder);
        }
        return false;
    }
    const bool has_run = job->end != JOB_WITHDRAWN;
    if ((has_run && !judge(model, job, &result, error)) ||
        !store_begin(model->store, task->request->store ? job->seconds : 0, error)) {
        return false;
    }
    g_autofree char *name = g_path_get_basename(job->folder);
    bool keeps = false;
    const bool settled =
        (!has_run || settle_points(task, job, &result, name, &keeps, error)) &&
        (!model->study->model.on_slurm || ledger_remove(model->store, name, error));
    if (!store_end(model->store, settled, error)) {
        return false;
    }
    if (has_run && result.status == RUN_OK) {
        batch_size_update(&model->batch, model->study, job->count, job->seconds);
        model->last_seconds = job->seconds;
    }
    if (!keeps) {
        g_queue_push_tail(&task->spent, g_steal_pointer(&job));
    }
    return true;
}
