/* Jobs go out as arrays. Their ends are seen in their folders; the queue is asked only, and seldom,
 * to learn of tasks that have gone without a result. */
#include "base/console.h"
#include "base/files.h"
#include "base/interrupt.h"
#include "executor/executor.h"
#include "executor/slurm_task.h"
#include "executor/slurm_tools.h"

#include <linux/magic.h>
#include <poll.h>
#include <sys/vfs.h>

enum {
    MOST_TASKS_IN_FLIGHT = 2000,
    NAP_MILLISECONDS = 200
};

/* Each pause is this share of the time since the last submission, within its bounds. */
static const double PAUSE_SHARE = 0.1;
static const double FOLDER_PAUSE[] = {0.5, 10};
static const double QUEUE_PAUSE[] = {5, 120};
/* How long a node's files may take to show here. */
static const double LOCAL_LAG = 1, NFS_LAG = 65;

typedef struct {
    executor base;
    const study_spec *study;
    run_store *store;
    const char *workspace;
    size_t jobs_per_task;
    size_t array_limit; /* 0 until it is needed */
    GQueue held;        /* of job: not yet submitted */
    GPtrArray *queued;  /* of queued_job */
    double submitted, folders_seen, queue_seen;
    double refused; /* when the cluster last turned an array down, or 0 */
} slurm_executor;

static double now(void) {
    return (double)g_get_monotonic_time() / G_USEC_PER_SEC;
}

static bool is_due(const slurm_executor *self, double last, const double *bounds) {
    return now() - last >= CLAMP(PAUSE_SHARE * (now() - self->submitted), bounds[0], bounds[1]);
}

static void free_entry(void *entry) {
    queued_job_free(entry);
}

static bool start(executor *base, solver_job *job, GError **error) {
    (void)error;
    g_queue_push_tail(&((slurm_executor *)base)->held, job);
    base->in_flight++;
    return true;
}

/* The different arrays among the entries, whose own tasks stand together. Ends with NULL. */
static char **submissions_of(const GPtrArray *entries) {
    g_autoptr(GStrvBuilder) names = g_strv_builder_new();
    const char *last = NULL;
    for (guint i = 0; i < entries->len; i++) {
        const queued_job *entry = entries->pdata[i];
        if (g_strcmp0(last, entry->submission) != 0) {
            last = entry->submission;
            g_strv_builder_add(names, last);
        }
    }
    return g_strv_builder_end(names);
}

static bool strike_out(const slurm_executor *self, const GPtrArray *entries, GError **error) {
    bool struck = store_begin(self->store, 0, error);
    for (guint i = 0; struck && i < entries->len; i++) {
        const queued_job *entry = entries->pdata[i];
        g_autofree char *name = g_path_get_basename(entry->job->folder);
        struck = ledger_remove(self->store, name, error);
    }
    return store_end(self->store, struck, error);
}

static void remove_submission(const slurm_executor *self, const char *name) {
    g_autofree char *folder = g_build_filename(self->workspace, name, NULL);
    files_remove_tree(folder);
}

/* What cannot be cancelled stays in the ledger, for the next runner. */
static bool cancel(const slurm_executor *self, const GPtrArray *entries, GError **error) {
    g_auto(GStrv) names = submissions_of(entries);
    for (char **name = names; *name; name++) {
        if (!slurm_cancel(*name, error)) {
            return false;
        }
    }
    if (!strike_out(self, entries, error)) {
        return false;
    }
    for (char **name = names; *name; name++) {
        remove_submission(self, *name);
    }
    for (guint i = 0; i < entries->len; i++) {
        files_remove_tree(((const queued_job *)entries->pdata[i])->job->folder);
    }
    return true;
}

/* sbatch may give up on a busy controller that has taken the array all the same. */
static bool send_array(const slurm_executor *self, const char *name, const char *folder,
                       size_t tasks, GError **refusal) {
    if (slurm_submit(self->study, name, folder, tasks, refusal)) {
        return true;
    }
    g_autoptr(GHashTable) listed = slurm_list_tasks(name, NULL);
    return listed && g_hash_table_size(listed) > 0;
}

/* A cluster limits how many jobs a user may queue: smaller arrays, or a later try, may get in. */
static bool take_refusal(slurm_executor *self, size_t tasks, GError *refusal, GError **error) {
    if (self->queued->len > 0) {
        self->refused = now();
    } else if (tasks > 1) {
        self->array_limit = tasks / 2;
    } else {
        g_propagate_error(error, g_error_copy(refusal));
        return false;
    }
    return true;
}

static bool submit_array(slurm_executor *self, GError **error) {
    g_autofree char *name = g_strdup_printf("tailrank-%08x%08x", g_random_int(), g_random_int());
    g_autofree char *folder = g_build_filename(self->workspace, name, NULL);
    const size_t count = MIN(self->held.length, self->array_limit * self->jobs_per_task);
    const size_t tasks = (count + self->jobs_per_task - 1) / self->jobs_per_task;
    g_autoptr(GPtrArray) entries = g_ptr_array_new_with_free_func(free_entry);
    for (size_t i = 0; i < count; i++) {
        const queued_job entry = {.job = g_queue_pop_head(&self->held),
                                  .submission = g_strdup(name),
                                  .task = i / self->jobs_per_task};
        g_ptr_array_add(entries, g_memdup2(&entry, sizeof entry));
    }
    const bool entered = slurm_task_write(self->study, folder, entries, error) &&
                         ledger_add(self->store, self->study->inputs.model_count, entries, error);
    g_autoptr(GError) refusal = NULL;
    if (entered && send_array(self, name, folder, tasks, &refusal)) {
        self->submitted = self->queue_seen = now();
        g_ptr_array_extend_and_steal(self->queued, g_steal_pointer(&entries));
        return true;
    }
    const bool goes_on =
        entered && strike_out(self, entries, error) && take_refusal(self, tasks, refusal, error);
    remove_submission(self, name);
    for (guint i = entries->len; i-- > 0;) {
        g_queue_push_head(&self->held, g_steal_pointer(&((queued_job *)entries->pdata[i])->job));
    }
    return goes_on;
}

static bool submit_held(slurm_executor *self, GError **error) {
    /* While others are queued, jobs gather into fewer and larger arrays. */
    if (self->queued->len > 0 && !is_due(self, MAX(self->refused, self->submitted), QUEUE_PAUSE)) {
        return true;
    }
    self->refused = 0;
    while (self->held.length > 0 && self->refused == 0 && !interrupt_requested()) {
        if (self->array_limit == 0) {
            self->array_limit = slurm_array_limit();
        }
        if (!submit_array(self, error)) {
            return false;
        }
    }
    return true;
}

static void consult_queue(slurm_executor *self) {
    g_auto(GStrv) names = submissions_of(self->queued);
    g_autofree char *joined = g_strjoinv(",", names);
    g_autoptr(GError) fault = NULL;
    g_autoptr(GHashTable) listed = slurm_list_tasks(joined, &fault);
    self->queue_seen = now();
    if (!listed) {
        console_warn("waiting for Slurm to answer: %s", fault->message);
        return;
    }
    for (guint i = 0; i < self->queued->len; i++) {
        queued_job *entry = self->queued->pdata[i];
        g_autofree char *key = slurm_task_key(entry->submission, entry->task);
        if (g_hash_table_contains(listed, key)) {
            entry->missed = 0;
        } else if (entry->missed == 0) {
            entry->missed = self->queue_seen;
        }
    }
}

static bool has_ended(const slurm_executor *self, const queued_job *entry) {
    if (slurm_task_collect(self->study, entry->job)) {
        return true;
    }
    struct statfs disk;
    if (entry->missed == 0) {
        return false;
    }
    const bool on_nfs = statfs(self->workspace, &disk) == 0 && disk.f_type == NFS_SUPER_MAGIC;
    if (now() - entry->missed < (on_nfs ? NFS_LAG : LOCAL_LAG)) {
        return false;
    }
    slurm_task_mourn(self->workspace, entry);
    return true;
}

static void collect(slurm_executor *self, GQueue *ended) {
    g_auto(GStrv) before = submissions_of(self->queued);
    for (guint i = 0; i < self->queued->len;) {
        queued_job *entry = self->queued->pdata[i];
        if (has_ended(self, entry)) {
            g_queue_push_tail(ended, g_steal_pointer(&entry->job));
            g_ptr_array_remove_index(self->queued, i);
            self->base.in_flight--;
        } else {
            i++;
        }
    }
    g_auto(GStrv) after = submissions_of(self->queued);
    for (char **name = before; *name; name++) {
        if (!g_strv_contains((const char *const *)after, *name)) {
            remove_submission(self, *name);
        }
    }
    self->folders_seen = now();
}

static bool wait_for_jobs(executor *base, GQueue *ended, GError **error) {
    slurm_executor *self = (slurm_executor *)base;
    if (!submit_held(self, error)) {
        return false;
    }
    poll(NULL, 0, NAP_MILLISECONDS);
    if (interrupt_requested() || is_due(self, self->folders_seen, FOLDER_PAUSE)) {
        collect(self, ended);
    }
    if (self->queued->len > 0 && is_due(self, self->queue_seen, QUEUE_PAUSE)) {
        consult_queue(self);
    }
    return true;
}

static void abandon(executor *base, bool interrupted) {
    slurm_executor *self = (slurm_executor *)base;
    for (solver_job *job; (job = g_queue_pop_head(&self->held));) {
        job_discard(job);
    }
    g_autoptr(GError) fault = NULL;
    if (self->queued->len > 0 && interrupted && cancel(self, self->queued, &fault)) {
        console_note("Cancelled %u jobs on Slurm.", self->queued->len);
    } else if (self->queued->len > 0) {
        console_note("%u jobs stay on Slurm; run the study again to collect them. %s",
                     self->queued->len, fault ? fault->message : "");
    }
    g_ptr_array_set_size(self->queued, 0);
    base->in_flight = 0;
}

static void free_executor(executor *base) {
    g_ptr_array_unref(((slurm_executor *)base)->queued);
    g_free(base);
}

static bool inherit(slurm_executor *self, GError **error) {
    g_autoptr(GPtrArray) foreign = g_ptr_array_new_with_free_func(free_entry);
    if (!ledger_load(self->store, self->study->inputs.model_count, self->workspace, self->queued,
                     foreign, error)) {
        return false;
    }
    self->base.in_flight = self->queued->len;
    if (self->queued->len > 0) {
        console_note("Rejoining %u jobs that were submitted to Slurm earlier.", self->queued->len);
    }
    if (foreign->len > 0) {
        console_note("Cancelling %u Slurm jobs of the model as it was before.", foreign->len);
    }
    return foreign->len == 0 || cancel(self, foreign, error);
}

executor *slurm_executor_new(const study_spec *study, run_store *store, const char *runs,
                             GError **error) {
    slurm_executor *self = g_new0(slurm_executor, 1);
    self->study = study;
    self->store = store;
    self->workspace = runs;
    self->jobs_per_task = study->model.kind == MODEL_BATCH ? 1 : MAX(study->model.runs_per_task, 1);
    self->queued = g_ptr_array_new_with_free_func(free_entry);
    self->submitted = now();
    self->base = (executor){.capacity = MOST_TASKS_IN_FLIGHT * self->jobs_per_task,
                            .start = start,
                            .wait = wait_for_jobs,
                            .abandon = abandon,
                            .free = free_executor};
    if (!inherit(self, error)) {
        free_executor(&self->base);
        return NULL;
    }
    return &self->base;
}
