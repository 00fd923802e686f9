#include "base/fault.h"
#include "base/files.h"
#include "base/interrupt.h"
#include "model/failure.h"
#include "model/fingerprint.h"
#include "model/read_match.h"
#include "model/session.h"
#include "model/slurm_ledger.h"
#include "model/workspace.h"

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

static bool read_outputs(simulator *model, const job *work, outcome *result, GError **error) {
    if (work->count > 1) {
        return extractor_read_batch(model->reader, work->folder, work->count, result->y,
                                    &result->good_rows, error);
    }
    if (!extractor_read_run(model->reader, work->folder, model->findings, error)) {
        return false;
    }
    for (size_t i = 0; i < model->plan->output_count; i++) {
        result->y[i] = model->findings[i].value;
    }
    return true;
}

static bool judge(simulator *model, const job *work, outcome *result, GError **error) {
    result->y = g_malloc0_n(work->count, model->plan->output_count * sizeof *result->y);
    result->cause = failure_of_command(model->plan, work);
    if (result->cause) {
        result->status = work->end == JOB_TIMED_OUT ? RUN_TIMED_OUT : RUN_FAILED;
        if (work->count > 1) {
            read_outputs(model, work, result, NULL); /* only to see how far it came */
        }
        return true;
    }
    g_autoptr(GError) cause = NULL;
    if (read_outputs(model, work, result, &cause)) {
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

static void try_again(errand *task, const job *work, size_t first, size_t count, bool is_retry) {
    if (count > 0) {
        job *part = job_part(work, task->model->plan->inputs.model_count, first, count);
        part->attempt += is_retry;
        g_queue_push_tail(&task->again, part);
    }
}

/* A missing row may be any point's, so no row of a failed batch counts. A crash is most likely at
 * the point after the last row; otherwise halving finds the points that fail. */
static void split(errand *task, const job *work, const outcome *result) {
    const size_t rows = result->good_rows;
    const bool has_suspect = result->status == RUN_FAILED && rows > 0 && rows < work->count;
    const size_t cut = has_suspect ? rows : work->count / 2;
    try_again(task, work, 0, cut, false);
    try_again(task, work, cut, has_suspect, false);
    try_again(task, work, cut + has_suspect, work->count - cut - has_suspect, false);
}

/* Until some run succeeds, a pattern that finds nothing in a written file is the likely fault. */
static bool deserves_retry(const simulator *model, const job *work, const outcome *result) {
    const bool pattern_fails = result->status == RUN_UNREADABLE && !model->has_succeeded &&
                               strstr(result->cause, NO_MATCH_CAUSE);
    return work->attempt < model->plan->model.retries && !pattern_fails;
}

/* Whether a failed job's points go round again, so that this try leaves no trace. */
static bool reschedule(errand *task, const job *work, const outcome *result) {
    if (interrupt_requested()) {
        return true; /* whatever stops the runner may have hit the solver too */
    }
    if (work->count > 1 && (errand_tolerates_failure(task) || result->status == RUN_TIMED_OUT)) {
        split(task, work, result);
        return true;
    }
    if (deserves_retry(task->model, work, result)) {
        try_again(task, work, 0, work->count, true);
        return true;
    }
    return false;
}

/* One point of a job that is not tried again as a whole. Sets *keeps if its folder is needed. */
static bool settle_point(errand *task, const job *work, size_t k, const outcome *result,
                         const char *name, bool *keeps, GError **error) {
    simulator *model = task->model;
    const study *plan = model->plan;
    const double *outputs = result->y + k * plan->output_count;
    const bool bad_row = result->status == RUN_OK && isnan(outputs[0]);
    if (bad_row && work->attempt < plan->model.retries) {
        try_again(task, work, k, 1, true);
        return true;
    }
    const bool good = result->status == RUN_OK && !bad_row;
    const run_record record = {.status = bad_row ? RUN_FAILED : result->status,
                               .point = work->points + k * plan->inputs.model_count,
                               .outputs = outputs,
                               .seconds = work->seconds / (double)work->count,
                               .purpose = work->purpose,
                               .folder = !good || plan->model.keep_folders ? name : NULL,
                               .cause = bad_row ? BAD_ROW : result->cause};
    *keeps = *keeps || record.folder;
    model->has_succeeded = model->has_succeeded || good;
    if (work->slots) {
        model->counts.made++;
        errand_deliver(task, work->slots[k], good ? outputs : NULL);
        if (!good) {
            errand_fail(task, work, k, record.status, record.cause);
        }
    }
    return !(task->request->store || record.folder) || store_add(model->store, &record, error);
}

static bool settle_points(errand *task, const job *work, const outcome *result, const char *name,
                          bool *keeps, GError **error) {
    if (result->status != RUN_OK && reschedule(task, work, result)) {
        return true;
    }
    if (result->status != RUN_OK && work->count > 1) {
        if (work->slots) {
            errand_fail(task, work, MIN(result->good_rows, work->count - 1), RUN_FAILED,
                        result->cause);
        }
        *keeps = true;
        return true;
    }
    for (size_t k = 0; k < work->count; k++) {
        if (!settle_point(task, work, k, result, name, keeps, error)) {
            return false;
        }
    }
    return true;
}

bool settle_job(errand *task, job *taken, GError **error) {
    g_autoptr(job) work = taken;
    simulator *model = task->model;
    g_auto(outcome) result = {.status = RUN_OK};
    if (!workspace_check_room(work, error) ||
        !fingerprint_verify(model->how, model->fingerprint, error)) {
        if (!model->plan->model.on_slurm) {
            files_remove_tree(work->folder);
        }
        return false;
    }
    const bool has_run = work->end != JOB_WITHDRAWN;
    if ((has_run && !judge(model, work, &result, error)) ||
        !store_begin(model->store, task->request->store ? work->seconds : 0, error)) {
        return false;
    }
    g_autofree char *name = g_path_get_basename(work->folder);
    bool keeps = false;
    const bool settled = (!has_run || settle_points(task, work, &result, name, &keeps, error)) &&
                         (!model->plan->model.on_slurm || ledger_remove(model->store, name, error));
    if (!store_end(model->store, settled, error)) {
        return false;
    }
    if (has_run && result.status == RUN_OK) {
        batch_size_update(&model->batch, model->plan, work->count, work->seconds);
        model->last_seconds = work->seconds;
    }
    if (!keeps) {
        g_queue_push_tail(&task->spent, g_steal_pointer(&work));
    }
    return true;
}
