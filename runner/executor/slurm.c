/* Jobs go out as arrays. Their ends are seen in their folders; the queue is asked only, and seldom,
 * to learn of tasks that have gone without a result. */
#include "base/clock.h"
#include "base/console.h"
#include "base/files.h"
#include "base/interrupt.h"
#include "executor/slurm_task.h"
#include "executor/slurm_tools.h"
#include "executor/workspace.h"

#include <linux/magic.h>
#include <poll.h>
#include <sys/vfs.h>

enum {
    MOST_TASKS_IN_FLIGHT = 2000,
    /* With this many in the queue, further jobs gather into fewer and larger arrays. */
    LONG_QUEUE_TASKS = 100,
    NAP_MILLISECONDS = 100
};

/* Each pause is this share of the time since the last submission, within its bounds. */
static const double PAUSE_SHARE = 0.1;
static const double FOLDER_PAUSE[] = {0.2, 10};
static const double QUEUE_PAUSE[] = {5, 120};
/* How long a node's files may take to show here. */
static const double LOCAL_LAG = 1, NFS_LAG = 65;

typedef struct {
    solver_job *job;
    double missed; /* when it was first missed in the queue, or 0 */
} queued_job;

typedef struct {
    executor base;
    executor_settings settings;
    slurm_settings slurm;
    char *cluster;
    size_t array_limit; /* 0 until it is needed */
    GQueue held;        /* of solver_job: not yet submitted */
    GArray *queued;     /* of queued_job; an array's jobs stand together, by rising task */
    double submitted, folders_seen, queue_seen;
    double refused; /* when the cluster last turned an array down, or 0 */
    bool has_accepted;
} slurm_executor;

static queued_job *entry_at(const slurm_executor *self, guint index) {
    return &g_array_index(self->queued, queued_job, index);
}

static bool starts_array(const slurm_executor *self, guint index) {
    return index == 0 || !g_str_equal(entry_at(self, index - 1)->job->submission,
                                      entry_at(self, index)->job->submission);
}

static size_t queued_tasks(const slurm_executor *self) {
    size_t count = 0;
    for (guint i = 0; i < self->queued->len; i++) {
        count += starts_array(self, i) ||
                 entry_at(self, i - 1)->job->task != entry_at(self, i)->job->task;
    }
    return count;
}

static bool is_due(const slurm_executor *self, double last, const double *bounds) {
    const double time = clock_now();
    return time - last >= CLAMP(PAUSE_SHARE * (time - self->submitted), bounds[0], bounds[1]);
}

static void enqueue(slurm_executor *self, solver_job *job) {
    if (self->queued->len == 0) {
        self->queue_seen = clock_now();
    }
    g_array_append_vals(self->queued, &(queued_job){.job = job}, 1);
    self->submitted = clock_now();
}

static bool start(executor *base, solver_job *job, GError **error) {
    (void)error;
    slurm_executor *self = (slurm_executor *)base;
    if (job->submission) {
        enqueue(self, job);
    } else {
        g_queue_push_tail(&self->held, job);
    }
    base->in_flight++;
    return true;
}

static void remove_submission(const slurm_executor *self, const char *name) {
    g_autofree char *folder = g_build_filename(self->slurm.workspace, name, NULL);
    files_remove_tree(folder);
}

/* Whether the array is, or may yet be, in the queue. One that never shows there is withdrawn. */
static bool may_be_queued(const slurm_executor *self, const char *name, submit_outcome outcome) {
    if (outcome != SUBMIT_REFUSED) {
        return true;
    }
    g_autoptr(GHashTable) listed = slurm_list_tasks(name, self->cluster, NULL);
    return listed ? g_hash_table_size(listed) > 0 : self->has_accepted;
}

/* A cluster limits how many jobs a user may queue: smaller arrays, or a later try, may get in. */
static bool take_refusal(slurm_executor *self, size_t tasks, const GError *refusal,
                         GError **error) {
    if (self->queued->len > 0) {
        self->refused = clock_now();
    } else if (tasks > 1) {
        self->array_limit = tasks / 2;
    } else {
        g_propagate_error(error, g_error_copy(refusal));
        return false;
    }
    return true;
}

static void set_text(char **text, const char *value) {
    g_free(*text);
    *text = g_strdup(value);
}

/* The first held jobs, as an array. */
static GPtrArray *form_array(const slurm_executor *self, const char *name, size_t most_tasks) {
    const solver_job *first = self->held.head->data;
    const size_t jobs_per_task = first->is_urgent ? 1 : self->slurm.jobs_per_task;
    GPtrArray *jobs = g_ptr_array_new();
    for (const GList *link = self->held.head; link && jobs->len < most_tasks * jobs_per_task;
         link = link->next) {
        solver_job *job = link->data;
        set_text(&job->submission, name);
        set_text(&job->cluster, self->cluster);
        job->task = jobs->len / jobs_per_task;
        g_ptr_array_add(jobs, job);
    }
    return jobs;
}

static bool submit_array(slurm_executor *self, size_t most_tasks, GError **error) {
    g_autofree char *name = workspace_unique_name();
    g_autofree char *folder = g_build_filename(self->slurm.workspace, name, NULL);
    g_autoptr(GPtrArray) jobs = form_array(self, name, most_tasks);
    const size_t tasks = ((const solver_job *)jobs->pdata[jobs->len - 1])->task + 1;
    if (!slurm_task_write(&self->settings, folder, jobs, error) ||
        !self->slurm.record(self->slurm.context, jobs, error)) {
        remove_submission(self, name);
        return false;
    }
    g_autoptr(GError) complaint = NULL;
    g_autofree char *cluster = NULL;
    const submit_outcome outcome =
        slurm_submit(&self->settings, &self->slurm, name, tasks, &cluster, &complaint);
    if (!may_be_queued(self, name, outcome)) {
        remove_submission(self, name);
        return take_refusal(self, tasks, complaint, error);
    }
    if (complaint) {
        console_note("Waiting to see whether Slurm took the jobs: %s", complaint->message);
        self->refused = clock_now();
    }
    self->has_accepted = self->has_accepted || !complaint;
    for (guint i = 0; i < jobs->len; i++) {
        solver_job *job = g_queue_pop_head(&self->held);
        set_text(&job->remark, complaint ? complaint->message : NULL);
        set_text(&job->cluster, cluster ? cluster : self->cluster);
        enqueue(self, job);
    }
    return !cluster || g_strcmp0(cluster, self->cluster) == 0 ||
           self->slurm.record(self->slurm.context, jobs, error);
}

/* Slurm holds one array to `at_once` tasks by itself, but cannot count over several. */
static size_t room_for_tasks(const slurm_executor *self) {
    const size_t at_once = self->settings.at_once;
    const size_t queued = queued_tasks(self);
    return at_once == 0 || queued == 0 ? self->array_limit
                                       : MIN(self->array_limit, at_once - MIN(queued, at_once));
}

static bool submit_held(slurm_executor *self, GError **error) {
    if (self->held.length == 0 ||
        (self->queued->len > 0 && (self->refused > 0 || queued_tasks(self) >= LONG_QUEUE_TASKS) &&
         !is_due(self, MAX(self->refused, self->submitted), QUEUE_PAUSE))) {
        return true;
    }
    self->refused = 0;
    if (self->array_limit == 0) {
        self->array_limit = slurm_array_limit(self->cluster);
    }
    for (size_t room; self->held.length > 0 && self->refused == 0 && !interrupt_requested() &&
                      (room = room_for_tasks(self)) > 0;) {
        if (!submit_array(self, room, error)) {
            return false;
        }
    }
    return true;
}

/* Of the jobs from `first` on, as far as they are on one cluster. Gives their end. */
static guint consult_cluster(const slurm_executor *self, guint first) {
    const char *cluster = entry_at(self, first)->job->cluster;
    g_autoptr(GString) names = g_string_new(NULL);
    guint end = first;
    for (; end < self->queued->len && g_strcmp0(entry_at(self, end)->job->cluster, cluster) == 0;
         end++) {
        if (starts_array(self, end)) {
            g_string_append_printf(names, end > first ? ",%s" : "%s",
                                   entry_at(self, end)->job->submission);
        }
    }
    g_autoptr(GError) fault = NULL;
    g_autoptr(GHashTable) listed = slurm_list_tasks(names->str, cluster, &fault);
    if (!listed) {
        console_note("Waiting for Slurm to answer: %s", fault->message);
    }
    for (guint i = first; listed && i < end; i++) {
        queued_job *entry = entry_at(self, i);
        g_autofree char *key = slurm_task_key(entry->job->submission, entry->job->task);
        if (g_hash_table_contains(listed, key)) {
            entry->missed = 0;
            set_text(&entry->job->remark, NULL);
        } else if (entry->missed == 0) {
            entry->missed = clock_now();
        }
    }
    return end;
}

static bool has_ended(const slurm_executor *self, const queued_job *entry) {
    if (slurm_task_collect(entry->job, self->settings.timeout)) {
        return true;
    }
    if (entry->missed == 0) {
        return false;
    }
    struct statfs disk;
    const bool on_nfs = statfs(self->slurm.workspace, &disk) == 0 && disk.f_type == NFS_SUPER_MAGIC;
    if (clock_now() - entry->missed < (on_nfs ? NFS_LAG : LOCAL_LAG)) {
        return false;
    }
    slurm_task_mark_gone(entry->job);
    return true;
}

static void collect(slurm_executor *self, GQueue *ended) {
    for (guint i = 0; i < self->queued->len;) {
        solver_job *job = entry_at(self, i)->job;
        if (!has_ended(self, entry_at(self, i))) {
            i++;
            continue;
        }
        if (starts_array(self, i) && (i + 1 == self->queued->len || starts_array(self, i + 1))) {
            remove_submission(self, job->submission);
        }
        g_array_remove_index(self->queued, i);
        g_queue_push_tail(ended, job);
        self->base.in_flight--;
    }
    self->folders_seen = clock_now();
}

static bool wait_for_jobs(executor *base, bool lingers, GQueue *ended, GError **error) {
    slurm_executor *self = (slurm_executor *)base;
    if (!submit_held(self, error)) {
        return false;
    }
    poll(NULL, 0, lingers ? NAP_MILLISECONDS : 0);
    if (interrupt_requested() || is_due(self, self->folders_seen, FOLDER_PAUSE)) {
        collect(self, ended);
    }
    if (!interrupt_requested() && is_due(self, self->queue_seen, QUEUE_PAUSE)) {
        for (guint i = 0; i < self->queued->len;) {
            i = consult_cluster(self, i);
        }
        self->queue_seen = clock_now();
    }
    return true;
}

static void abandon(executor *base, bool cancels, GQueue *ended) {
    slurm_executor *self = (slurm_executor *)base;
    for (solver_job *job; (job = g_queue_pop_head(&self->held));) {
        job->end = JOB_WITHDRAWN;
        g_queue_push_tail(ended, job);
    }
    g_autoptr(GError) fault = NULL;
    guint cancelled = 0;
    for (guint i = 0; i < self->queued->len; i++) {
        solver_job *job = entry_at(self, i)->job;
        if (cancels && starts_array(self, i)) {
            cancels = slurm_cancel(job->submission, job->cluster, &fault);
            if (cancels) {
                remove_submission(self, job->submission);
            }
        }
        job->end = cancels ? JOB_WITHDRAWN : JOB_LEFT;
        cancelled += cancels;
        g_queue_push_tail(ended, job);
    }
    if (cancelled > 0) {
        console_note("Cancelled %u jobs on Slurm.", cancelled);
    }
    if (cancelled < self->queued->len) {
        console_note("%u jobs stay on Slurm; run the study again to collect them. %s",
                     self->queued->len - cancelled, fault ? fault->message : "");
    }
    g_array_set_size(self->queued, 0);
    base->in_flight = 0;
}

static void free_executor(executor *base) {
    slurm_executor *self = (slurm_executor *)base;
    g_array_unref(self->queued);
    g_free(self->cluster);
    g_free(self);
}

executor *slurm_executor_new(const executor_settings *settings, const slurm_settings *slurm) {
    slurm_executor *self = g_new0(slurm_executor, 1);
    self->base = (executor){.capacity = MOST_TASKS_IN_FLIGHT * slurm->jobs_per_task,
                            .start = start,
                            .wait = wait_for_jobs,
                            .abandon = abandon,
                            .free = free_executor};
    self->settings = *settings;
    self->slurm = *slurm;
    self->cluster = slurm_chosen_cluster(slurm->options);
    self->queued = g_array_new(FALSE, FALSE, sizeof(queued_job));
    return &self->base;
}
