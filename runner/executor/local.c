/* Each slot has a supervisor, which is started when the slot is first needed. */
#include "base/fault.h"
#include "base/process.h"
#include "executor/supervisor.h"

#include <poll.h>
#include <unistd.h>

enum {
    LINGER_MILLISECONDS = 50
};

typedef struct {
    supervisor helper;
    solver_job *job; /* NULL while it is free */
} slot;

typedef struct {
    executor base;
    executor_settings settings;
    GArray *slots;
} local_executor;

static slot *slot_at(const local_executor *self, guint index) {
    return &g_array_index(self->slots, slot, index);
}

static void remove_slot(local_executor *self, guint index) {
    close(slot_at(self, index)->helper.line);
    process_wait(slot_at(self, index)->helper.process);
    g_array_remove_index_fast(self->slots, index);
}

static bool start(executor *base, solver_job *job, GError **error) {
    local_executor *self = (local_executor *)base;
    guint index = 0;
    while (index < self->slots->len) {
        if (slot_at(self, index)->job) {
            index++;
        } else if (supervisor_send(&slot_at(self, index)->helper, &self->settings, job)) {
            break;
        } else {
            remove_slot(self, index);
        }
    }
    if (index == self->slots->len) {
        slot added = {0};
        if (!supervisor_start(&added.helper, &self->settings, error)) {
            return false;
        }
        g_array_append_val(self->slots, added);
        supervisor_send(&added.helper, &self->settings, job); /* or else it ends as lost */
    }
    slot_at(self, index)->job = job;
    base->in_flight++;
    return true;
}

static bool wait_for_jobs(executor *base, bool lingers, GQueue *ended, GError **error) {
    local_executor *self = (local_executor *)base;
    g_autofree struct pollfd *lines = g_new0(struct pollfd, self->slots->len);
    for (guint i = 0; i < self->slots->len; i++) {
        lines[i].fd = slot_at(self, i)->job ? slot_at(self, i)->helper.line : -1;
        lines[i].events = POLLIN;
    }
    poll(lines, self->slots->len, lingers ? LINGER_MILLISECONDS : 0);
    for (guint i = 0; i < self->slots->len; i++) {
        if (!lines[i].revents) {
            continue;
        }
        solver_job *job = g_steal_pointer(&slot_at(self, i)->job);
        if (!supervisor_receive(&slot_at(self, i)->helper, job) && !*error) {
            fault_from_errno(error, "start the model's command in", job->folder);
        }
        g_queue_push_tail(ended, job);
        base->in_flight--;
    }
    return !*error;
}

/* All lines close before any supervisor is waited for, so that their jobs share one grace. */
static void abandon(executor *base, bool cancels, GQueue *ended) {
    (void)cancels;
    local_executor *self = (local_executor *)base;
    for (guint i = 0; i < self->slots->len; i++) {
        close(slot_at(self, i)->helper.line);
    }
    for (guint i = 0; i < self->slots->len; i++) {
        process_wait(slot_at(self, i)->helper.process);
        if (slot_at(self, i)->job) {
            slot_at(self, i)->job->end = JOB_WITHDRAWN;
            g_queue_push_tail(ended, slot_at(self, i)->job);
        }
    }
    g_array_set_size(self->slots, 0);
    base->in_flight = 0;
}

static void free_executor(executor *base) {
    g_array_unref(((local_executor *)base)->slots);
    g_free(base);
}

executor *local_executor_new(const executor_settings *settings) {
    local_executor *self = g_new0(local_executor, 1);
    self->base = (executor){.capacity = settings->at_once,
                            .start = start,
                            .wait = wait_for_jobs,
                            .abandon = abandon,
                            .free = free_executor};
    self->settings = *settings;
    self->slots = g_array_new(FALSE, FALSE, sizeof(slot));
    return &self->base;
}
