#include "base/interrupt.h"
#include "executor/workspace.h"
#include "model/simulator_internal.h"

static size_t job_size(const open_request *task) {
    const simulator *model = task->model;
    const size_t size = model->has_succeeded ? batch_size_next(&model->batch, model->study) : 1;
    const size_t jobs = model->options.jobs;
    const size_t share = (task->missing->len + jobs - 1) / jobs;
    return model->study->model.on_slurm ? size : MIN(size, share);
}

/* NULL if there is nothing to start. *started counts the missing points that have had a job. */
static solver_job *next_job(open_request *task, size_t *started) {
    if (!g_queue_is_empty(&task->again)) {
        return g_queue_pop_head(&task->again);
    }
    const size_t count = MIN(job_size(task), task->missing->len - *started);
    if (count == 0) {
        return NULL;
    }
    const size_t width = task->model->study->inputs.model_count;
    solver_job *job = job_new(count, width, task->request->purpose);
    job->slots = g_memdup2(&g_array_index(task->missing, size_t, *started), count * sizeof(size_t));
    for (size_t k = 0; k < count; k++) {
        request_get_point(task, job->slots[k], job->points + k * width);
    }
    *started += count;
    return job;
}

static bool start_jobs(open_request *task, size_t *started, GError **error) {
    simulator *model = task->model;
    executor *place = model->executor;
    /* Until one has succeeded, runs go alone: a slip in the study then costs one run. */
    const size_t capacity = model->has_succeeded ? place->capacity : 1;
    for (solver_job *job; !task->stops && place->in_flight < capacity && !interrupt_requested() &&
                          (job = next_job(task, started));) {
        const uint64_t number = ++model->last_number;
        if (!workspace_add(model->workspace, job, number, error) ||
            !recipe_prepare(model->recipe, job, number, error)) {
            job_discard(job);
            return false;
        }
        if (!place->start(place, job, error)) {
            return false;
        }
    }
    return true;
}

static bool settle_ended(open_request *task, GError **error) {
    executor *place = task->model->executor;
    GQueue ended = G_QUEUE_INIT;
    bool sound = place->wait(place, &ended, error);
    for (solver_job *job; (job = g_queue_pop_head(&ended));) {
        if (sound) {
            sound = finish_job(task, job, error);
        } else {
            job_free(job);
        }
    }
    request_show_progress(task);
    return sound;
}

bool dispatch_missing(open_request *task, GError **error) {
    executor *place = task->model->executor;
    size_t started = 0;
    bool sound = start_jobs(task, &started, error);
    for (bool is_last = false; sound && !is_last && place->in_flight > 0;) {
        /* One more look after an interrupt, for what has just finished. */
        is_last = interrupt_requested();
        sound = settle_ended(task, error) && start_jobs(task, &started, error);
        /* Removing a folder may wait for the disk, so it happens while the next jobs run. */
        for (solver_job *job; (job = g_queue_pop_head(&task->spent));) {
            job_discard(job);
        }
    }
    place->abandon(place, interrupt_requested());
    for (solver_job *job; (job = g_queue_pop_head(&task->again));) {
        job_free(job);
    }
    return sound && interrupt_check(error);
}
