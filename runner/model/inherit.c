#include "base/console.h"
#include "base/tree.h"
#include "executor/slurm_task.h"
#include "executor/slurm_tools.h"
#include "executor/workspace.h"
#include "model/simulator_internal.h"
#include "store/ledger.h"

#include <string.h>

bool inherit_record_jobs(void *context, const GPtrArray *jobs, GError **error) {
    const simulator *model = context;
    database *db = store_database(model->store);
    if (!database_begin(db, true, error)) {
        return false;
    }
    bool recorded = true;
    for (guint i = 0; recorded && i < jobs->len; i++) {
        const run_job *job = jobs->pdata[i];
        g_autofree char *name = g_path_get_basename(job->call.folder);
        const ledger_entry entry = {.folder = name,
                                    .submission = job->call.submission,
                                    .cluster = job->call.cluster,
                                    .task = job->call.task,
                                    .model = job->model,
                                    .attempt = job->attempt,
                                    .purpose = job->purpose,
                                    .payer = job->payer,
                                    .count = job->count,
                                    .points = job->points,
                                    .positions = job->positions};
        recorded = ledger_put(db, &entry, job->width, error);
    }
    return database_end(db, recorded, error);
}

typedef struct {
    simulator *model;
    GQueue jobs;
} inheritance;

static void add_job(void *context, const ledger_entry *entry) {
    inheritance *found = context;
    run_job *job = run_job_new(entry->count, found->model->study->inputs.model_count);
    if (entry->count > 0) {
        memcpy(job->points, entry->points, job->count * job->width * sizeof *job->points);
        memcpy(job->positions, entry->positions, job->count * sizeof *job->positions);
    }
    job->call =
        (solver_job){.folder = g_build_filename(found->model->workspace, entry->folder, NULL),
                     .submission = g_strdup(entry->submission),
                     .cluster = g_strdup(entry->cluster),
                     .task = entry->task};
    job->model = entry->model;
    job->purpose = g_intern_string(entry->purpose);
    job->payer = g_intern_string(entry->payer);
    job->attempt = entry->attempt;
    g_queue_push_tail(&found->jobs, job);
}

/* The model's programs run where they lie, so such a job may have run either version. */
static bool spans_an_edit(const simulator *model, const run_job *job) {
    const GPtrArray *programs = model->recipe->programs;
    for (guint i = 0; i < programs->len; i++) {
        const struct timespec edited = ((const tree_entry *)programs->pdata[i])->status.st_mtim;
        if (slurm_task_spans(&job->call, (double)edited.tv_sec + 1e-9 * (double)edited.tv_nsec)) {
            return true;
        }
    }
    return false;
}

static bool cancel(simulator *model, GQueue *jobs, GError **error) {
    if (jobs->length > 0) {
        console_note("Cancelling %u Slurm jobs of the model as it was before.", jobs->length);
    }
    const char *last = NULL;
    for (const GList *link = jobs->head; link; link = link->next) {
        solver_job *job = link->data;
        if (!*error && g_strcmp0(last, job->submission) != 0) {
            slurm_cancel(job->submission, job->cluster, error);
        }
        last = job->submission;
        job->end = *error ? JOB_LEFT : JOB_WITHDRAWN;
    }
    finish_abandoned(model, jobs);
    return !*error;
}

static void tell_of_other_model(const simulator *model, int64_t other, size_t count) {
    g_autofree char *version = models_version(store_database(model->store), other);
    console_note("Slurm has finished %zu jobs of the model as it was before. Their runs are kept. "
                 "If the change is harmless, set `version: \"%s\"` under `model` to use them.",
                 count, version);
}

/* A finished job is stored under its own model, whatever today's is. One that cannot be read today,
 * as it has other inputs, stays in the ledger until its model is back. */
static bool take_over(simulator *model, GQueue *jobs, GError **error) {
    const study_model *settings = &model->study->model;
    GQueue unwanted = G_QUEUE_INIT;
    size_t others = 0;
    int64_t other_model = 0;
    for (run_job *job; (job = g_queue_pop_head(jobs));) {
        const bool is_own = job->model == store_model(model->store) && job->count > 0;
        if (is_own && settings->on_slurm) {
            model->executor->start(model->executor, &job->call, error);
            continue;
        }
        const bool has_ended = slurm_task_collect(&job->call, settings->timeout);
        if (has_ended && job->count > 0 && (is_own || !spans_an_edit(model, job))) {
            others += !is_own;
            other_model = is_own ? other_model : job->model;
            job->is_last_try = true;
            finish_job(model, job);
        } else if (settings->on_slurm && (!has_ended || job->count > 0)) {
            g_queue_push_tail(&unwanted, job);
        } else {
            run_job_free(job);
        }
    }
    if (model->executor->in_flight > 0) {
        console_note("Rejoining %zu jobs that were submitted to Slurm earlier.",
                     model->executor->in_flight);
    }
    if (others > 0) {
        tell_of_other_model(model, other_model, others);
    }
    return cancel(model, &unwanted, error);
}

bool inherit_jobs(simulator *model, GError **error) {
    database *db = store_database(model->store);
    inheritance found = {.model = model};
    ledger_load(db, store_model(model->store), model->study->inputs.model_count, add_job, &found,
                error);
    if (*error) {
        for (run_job *job; (job = g_queue_pop_head(&found.jobs));) {
            run_job_free(job);
        }
        return false;
    }
    if (!take_over(model, &found.jobs, error)) {
        return false;
    }
    if (g_file_test(model->workspace, G_FILE_TEST_IS_DIR)) {
        g_autoptr(GHashTable) needed = ledger_needed_folders(db, error);
        if (!*error) {
            workspace_sweep(model->workspace, needed);
        }
    }
    return !*error;
}
