#include "base/clock.h"
#include "base/interrupt.h"
#include "executor/disk_room.h"
#include "executor/workspace.h"
#include "model/simulator_internal.h"

#include <poll.h>
#include <unistd.h>

enum {
    NAP_MILLISECONDS = 20
};

void dispatch_fail(simulator *model, GError *error) {
    if (model->fault) {
        g_error_free(error);
    } else {
        model->fault = error;
    }
    /* Jobs on a cluster lose nothing by being left to the next runner. */
    model->gives_up = model->gives_up || model->study->model.on_slurm;
}

bool dispatch_is_halted(const simulator *model) {
    return model->stops || model->fault || interrupt_requested();
}

static open_request *next_request(const simulator *model) {
    for (const GList *link = model->requests.head; link; link = link->next) {
        open_request *request = link->data;
        if (request->started < request->missing->len) {
            return request;
        }
    }
    return NULL;
}

static size_t job_size(const simulator *model, const open_request *request) {
    const size_t size = model->has_succeeded ? batch_size_next(&model->batch, model->study) : 1;
    const size_t slots = simulator_slots(model);
    const size_t share = (request->missing->len + slots - 1) / slots;
    return MIN(model->study->model.on_slurm ? size : MIN(size, share),
               request->missing->len - request->started);
}

static run_job *new_job(const simulator *model, open_request *request) {
    run_job *job = run_job_new(job_size(model, request), model->study->inputs.model_count);
    job->call.is_urgent = request->is_submitted;
    job->request = request;
    job->model = store_model(model->store);
    job->purpose = g_intern_string(request->asked.purpose);
    job->payer = model->payer;
    for (size_t k = 0; k < job->count; k++) {
        const size_t slot = g_array_index(request->missing, size_t, request->started);
        double *point = job->points + k * job->width;
        delivery_get_point(model, request, slot, point);
        if (k > 0 && !recipe_can_share_call(model->recipe, job->points, point)) {
            job->count = k;
            break;
        }
        job->positions[k] = request->asked.done + slot;
        request->started++;
    }
    return job;
}

/* Until one has succeeded, runs go alone: a slip in the study then costs one run. Points are
 * submitted in order to keep every slot busy, so they never do. */
static bool goes_alone(const simulator *model) {
    const open_request *first = model->requests.head ? model->requests.head->data : NULL;
    return !model->has_succeeded && !(first && first->is_submitted);
}

/* NULL if there is nothing to start now. */
static run_job *next_job(simulator *model) {
    if (model->executor->in_flight >= (goes_alone(model) ? 1 : model->executor->capacity)) {
        return NULL;
    }
    for (GList *link = model->again.head; link; link = link->next) {
        run_job *job = link->data;
        if (job->not_before <= clock_now()) {
            g_queue_delete_link(&model->again, link);
            return job;
        }
    }
    /* What delays a retry, such as a licence server that is down, would fail new runs as well. So
     * a job that waits holds its slot. */
    const size_t taken = model->executor->in_flight + model->again.length;
    open_request *request = next_request(model);
    return request && taken < (goes_alone(model) ? 1 : model->executor->capacity)
               ? new_job(model, request)
               : NULL;
}

static bool start_job(simulator *model, run_job *job, GError **error) {
    if (model->first_start == 0) {
        model->first_start = clock_now();
        if (model->options.folder && !model->options.read_only) {
            model->reserve = disk_reserve(model->options.folder);
        }
    }
    const uint64_t number = ++model->last_number;
    job->ended_before = model->ended_jobs;
    job->call.folder = workspace_add(model->workspace, number, error);
    if (!job->call.folder ||
        !recipe_write(model->recipe, job->call.folder, job->count, job->points, number, error)) {
        return false;
    }
    job->call.command = recipe_command(model->recipe, job->points);
    return model->executor->start(model->executor, &job->call, error);
}

void dispatch_start(simulator *model) {
    for (run_job *job; model->executor && !dispatch_is_halted(model) && (job = next_job(model));) {
        GError *error = NULL;
        if (!start_job(model, job, &error)) {
            run_job_discard(job);
            dispatch_fail(model, error);
        }
    }
}

static void discard_spent(simulator *model) {
    for (run_job *job; (job = g_queue_pop_head(&model->spent));) {
        run_job_discard(job);
    }
}

static void finish_all(simulator *model, GQueue *ended) {
    for (run_job *job; (job = g_queue_pop_head(ended));) {
        finish_job(model, job);
    }
}

void dispatch_step(simulator *model, bool lingers) {
    if (!model->executor) {
        return;
    }
    dispatch_start(model);
    GQueue ended = G_QUEUE_INIT;
    GError *error = NULL;
    if (model->executor->in_flight == 0) {
        poll(NULL, 0, lingers ? NAP_MILLISECONDS : 0);
    } else if (!model->executor->wait(model->executor, lingers, &ended, &error)) {
        dispatch_fail(model, error);
    }
    finish_all(model, &ended);
    dispatch_start(model);
    /* Removing a folder may wait for the disk, so it happens while the next jobs run. */
    discard_spent(model);
    delivery_show_progress(model);
}

/* Jobs on a cluster go on, unless the user has interrupted. */
static void abandon(simulator *model) {
    GQueue ended = G_QUEUE_INIT;
    model->executor->abandon(model->executor, interrupt_requested(), &ended);
    finish_abandoned(model, &ended);
}

static bool has_work(const simulator *model) {
    if (model->gives_up || interrupt_requested()) {
        return false;
    }
    return model->executor->in_flight > 0 ||
           (!dispatch_is_halted(model) && (model->again.length > 0 || next_request(model)));
}

bool dispatch_all(simulator *model, GError **error) {
    if (!model->executor) {
        return interrupt_check(error);
    }
    while (has_work(model)) {
        dispatch_step(model, true);
    }
    if (model->executor->in_flight > 0 &&
        (interrupt_requested() || !model->study->model.on_slurm)) {
        dispatch_step(model, false); /* for what has just finished */
    }
    if (model->executor->in_flight > 0) {
        abandon(model);
    }
    for (run_job *job; (job = g_queue_pop_head(&model->again));) {
        run_job_free(job);
    }
    finish_unstored(model);
    discard_spent(model);
    model->gives_up = false;
    if (model->fault) {
        g_propagate_error(error, g_steal_pointer(&model->fault));
        return false;
    }
    return interrupt_check(error);
}

void dispatch_close(simulator *model) {
    model->stops = model->gives_up = true;
    dispatch_all(model, NULL);
    abandon(model);
    model->executor->free(model->executor);
    if (model->reserve >= 0) {
        close(model->reserve);
    }
}
