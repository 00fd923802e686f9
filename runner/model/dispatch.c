#include "base/interrupt.h"
#include "model/session.h"
#include "model/workspace.h"

static size_t job_size(const errand *task) {
    const simulator *model = task->model;
    const size_t size = model->has_succeeded ? batch_size_next(&model->batch, model->plan) : 1;
    const size_t jobs = model->options.jobs;
    const size_t share = (task->missing->len + jobs - 1) / jobs;
    return model->plan->model.on_slurm ? size : MIN(size, share);
}

/* NULL if there is nothing to start. *started counts the missing points that have had a job. */
static job *next_job(errand *task, size_t *started) {
    if (!g_queue_is_empty(&task->again)) {
        return g_queue_pop_head(&task->again);
    }
    const size_t count = MIN(job_size(task), task->missing->len - *started);
    if (count == 0) {
        return NULL;
    }
    const size_t width = task->model->plan->inputs.model_count;
    job *work = job_new(count, width, task->request->purpose);
    work->slots =
        g_memdup2(&g_array_index(task->missing, size_t, *started), count * sizeof(size_t));
    for (size_t k = 0; k < count; k++) {
        errand_get_point(task, work->slots[k], work->points + k * width);
    }
    *started += count;
    return work;
}

static bool start_jobs(errand *task, size_t *started, GError **error) {
    simulator *model = task->model;
    executor *place = model->executor;
    /* Until one has succeeded, runs go alone: a slip in the study then costs one run. */
    const size_t capacity = model->has_succeeded ? place->capacity : 1;
    for (job *work; !task->stops && place->in_flight < capacity && !interrupt_requested() &&
                    (work = next_job(task, started));) {
        const uint64_t number = ++model->last_number;
        if (!workspace_add(model->workspace, work, number, error) ||
            !recipe_prepare(model->how, work, number, error)) {
            job_discard(work);
            return false;
        }
        if (!place->start(place, work, error)) {
            return false;
        }
    }
    return true;
}

static bool settle_ended(errand *task, GError **error) {
    executor *place = task->model->executor;
    GQueue ended = G_QUEUE_INIT;
    bool sound = place->wait(place, &ended, error);
    for (job *work; (work = g_queue_pop_head(&ended));) {
        if (sound) {
            sound = settle_job(task, work, error);
        } else {
            job_free(work);
        }
    }
    errand_show_progress(task);
    return sound;
}

bool dispatch_missing(errand *task, GError **error) {
    executor *place = task->model->executor;
    size_t started = 0;
    bool sound = start_jobs(task, &started, error);
    for (bool is_last = false; sound && !is_last && place->in_flight > 0;) {
        /* One more look after an interrupt, for what has just finished. */
        is_last = interrupt_requested();
        sound = settle_ended(task, error) && start_jobs(task, &started, error);
        /* Removing a folder may wait for the disk, so it happens while the next jobs run. */
        for (job *work; (work = g_queue_pop_head(&task->spent));) {
            job_discard(work);
        }
    }
    place->abandon(place, interrupt_requested());
    for (job *work; (work = g_queue_pop_head(&task->again));) {
        job_free(work);
    }
    return sound && interrupt_check(error);
}
