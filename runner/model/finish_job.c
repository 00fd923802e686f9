#include "base/clock.h"
#include "base/console.h"
#include "base/fault.h"
#include "base/interrupt.h"
#include "executor/disk_room.h"
#include "model/failure.h"
#include "model/fingerprint.h"
#include "model/job_result.h"
#include "store/ledger.h"

#include <unistd.h>

enum {
    MOST_WITHDRAWALS = 3
};

/* A job with the runs that it has given, on its way into the store. */
typedef struct {
    run_job *job;
    GArray *runs; /* of stored_run */
    bool keeps_folder;
} ended_job;

static void clear_run(void *run) {
    stored_run_clear(run);
}

static bool strike_out(const simulator *model, const run_job *job, GError **error) {
    g_autofree char *name = g_path_get_basename(job->call.folder);
    return !job->call.submission || ledger_remove(store_database(model->store), name, error);
}

/* Storing */

static bool is_to_be_stored(const run_job *job, const stored_run *run) {
    return !job->request || job->request->asked.store || run->folder;
}

static bool add_run(const simulator *model, const run_job *job, stored_run *run, GError **error) {
    const double *point = job->points + run->batch_row * job->width;
    g_auto(stored_run) earlier = {0};
    if (job->model == store_model(model->store) &&
        store_find(model->store, point, &earlier, error) && earlier.id &&
        earlier.status != RUN_OK) {
        run->origin = earlier.origin;
    }
    return !*error && store_add(model->store, job->model, point, run, error);
}

static bool add_runs(simulator *model, const ended_job *ended, const file_pack *pack,
                     GError **error) {
    file_span files = {0};
    if (pack && !kept_files_store(store_database(model->store), pack, &files, error)) {
        return false;
    }
    if (pack && files.count == 0 && !model->told_of_size) {
        model->told_of_size = true;
        console_note("The store has passed %d MB, and keeps no more of the runs' files.",
                     MAX_KEEPING_STORE_MEGABYTES);
    }
    for (guint i = 0; i < ended->runs->len; i++) {
        stored_run *run = &g_array_index(ended->runs, stored_run, i);
        run->files = files;
        if (is_to_be_stored(ended->job, run) && !add_run(model, ended->job, run, error)) {
            return false;
        }
    }
    return strike_out(model, ended->job, error);
}

static bool commit(simulator *model, const ended_job *ended, bool with_files, GError **error) {
    bool stores = false;
    for (guint i = 0; i < ended->runs->len; i++) {
        stores = stores || is_to_be_stored(ended->job, &g_array_index(ended->runs, stored_run, i));
    }
    if (!stores && !ended->job->call.submission) {
        return true;
    }
    const bool packs = stores && with_files && model->options.folder && !model->options.read_only;
    g_autoptr(file_pack) pack = packs ? job_result_pack(model, &ended->job->call) : NULL;
    return store_begin_adding(model->store, stores ? ended->job->call.seconds : 0, error) &&
           database_end(store_database(model->store), add_runs(model, ended, pack, error), error);
}

static void release(simulator *model, const ended_job *ended) {
    g_array_unref(ended->runs);
    if (ended->keeps_folder) {
        run_job_free(ended->job);
    } else {
        g_queue_push_tail(&model->spent, ended->job);
    }
}

static void store_job(simulator *model, ended_job *ended) {
    GError *error = NULL;
    if (commit(model, ended, true, &error)) {
        release(model, ended);
    } else {
        dispatch_fail(model, error);
        g_queue_push_tail(&model->unstored, g_memdup2(ended, sizeof *ended));
    }
}

void finish_unstored(simulator *model) {
    if (model->unstored.length > 0 && model->reserve >= 0) {
        close(model->reserve);
        model->reserve = -1;
    }
    for (ended_job *ended; (ended = g_queue_pop_head(&model->unstored));) {
        g_autoptr(GError) error = NULL;
        /* The ledger still has a cluster's job, so the next runner will read its folder. */
        if (!commit(model, ended, false, &error) && ended->job->call.submission) {
            ended->keeps_folder = true;
        }
        release(model, ended);
        g_free(ended);
    }
}

void finish_abandoned(simulator *model, GQueue *jobs) {
    database *db = store_database(model->store);
    g_autoptr(GError) error = NULL;
    if (jobs->length > 0 && model->study->model.on_slurm && database_begin(db, true, &error)) {
        for (const GList *link = jobs->head; link && !error; link = link->next) {
            const run_job *job = link->data;
            if (job->call.end == JOB_WITHDRAWN) {
                strike_out(model, job, &error);
            }
        }
        database_end(db, !error, &error); /* or else the next runner finds them gone */
    }
    for (run_job *job; (job = g_queue_pop_head(jobs));) {
        (job->call.end == JOB_WITHDRAWN ? run_job_discard : run_job_free)(job);
    }
}

/* Trying again */

static run_job *try_again(simulator *model, const run_job *job, size_t first, size_t count) {
    run_job *part = count > 0 ? run_job_part(job, first, count) : NULL;
    if (part) {
        g_queue_push_tail(&model->again, part);
    }
    return part;
}

static bool retry(simulator *model, const run_job *job, size_t first, size_t count) {
    if (job->is_last_try || job->attempt >= model->study->model.retries) {
        return false;
    }
    run_job *part = try_again(model, job, first, count);
    part->attempt++;
    part->not_before = clock_now() + model->study->model.retry_delay;
    return true;
}

/* A missing row may be any point's, so no row of a failed batch counts. A crash is most likely at
 * the point after the last row; otherwise halving finds the points that fail. */
static void split(simulator *model, const run_job *job, const job_result *result) {
    const size_t rows = result->outputs.good_rows;
    const bool has_suspect = result->status == RUN_FAILED && rows > 0 && rows < job->count;
    const size_t cut = has_suspect ? rows : job->count / 2;
    try_again(model, job, 0, cut);
    try_again(model, job, cut, has_suspect);
    try_again(model, job, cut + has_suspect, job->count - cut - has_suspect);
}

/* Whether the points of a job that is not plainly good go round again, so that this try leaves no
 * trace. */
static bool reschedule(simulator *model, const run_job *job, const job_result *result) {
    if (interrupt_requested() && result->status != RUN_OK && !job->is_last_try) {
        return true; /* whatever stops the runner may have hit the solver too */
    }
    if (job->count > 1 && !job->is_last_try &&
        (result->collapsed || result->status == RUN_TIMED_OUT ||
         delivery_tolerates(model, job->request))) {
        split(model, job, result);
        return true;
    }
    /* `any` cannot tell a collapse from a passing fault, which is what retries are for. */
    const bool is_certain = result->collapsed && !model->study->model.collapse.any;
    /* Until some run succeeds, a rule that finds nothing in a written file is the likely fault. */
    const bool rule_fails = result->status == RUN_UNREADABLE && !model->has_succeeded &&
                            result->outputs.outcome == READ_NO_MATCH;
    return !is_certain && !rule_fails && retry(model, job, 0, job->count);
}

/* It never started, so it is no try. */
static void take_withdrawal(simulator *model, const run_job *job) {
    if (!job->request) {
        return;
    }
    run_job *part = try_again(model, job, 0, job->count);
    part->withdrawals = model->ended_jobs == job->ended_before ? job->withdrawals + 1 : 0;
    if (part->withdrawals >= MOST_WITHDRAWALS) {
        GError *error = NULL;
        fault_set(&error, FAULT_SYSTEM,
                  "a job was submitted to Slurm %d times, and left the queue without starting: %s",
                  MOST_WITHDRAWALS,
                  job->call.remark ? job->call.remark
                                   : "was it cancelled, or do the nodes lack the results folder?");
        dispatch_fail(model, error);
    }
}

/* Whether what the job wrote can be trusted. */
static bool had_room(simulator *model, const run_job *job, const job_result *result) {
    GError *error = NULL;
    const room_finding finding = disk_judge_job(&job->call, extractor_files(model->reader),
                                                result->status == RUN_OK, &error);
    if (finding == ROOM_LACKING && !job->is_last_try) {
        dispatch_fail(model, error);
        return false;
    }
    const bool doubts = finding == ROOM_DOUBTFUL && !job->was_doubted && !job->is_last_try;
    if (doubts) {
        try_again(model, job, 0, job->count)->was_doubted = true;
    } else if (finding == ROOM_DOUBTFUL) {
        console_warn("%s.", error->message);
    }
    g_clear_error(&error);
    return !doubts && finding != ROOM_LACKING;
}

/* Delivering */

static void note_failure(simulator *model, const run_job *job, size_t row, run_status status,
                         const char *cause, bool tolerated) {
    g_autofree char *place = job->count > 1
                                 ? g_strdup_printf("%s (line %zu of the %zu in " JOB_STDIN ")",
                                                   cause, row + 1, job->count)
                                 : g_strdup(cause);
    g_autofree char *report =
        delivery_wants_report(model)
            ? failure_report(model->recipe, &job->call, job->points + row * job->width, place, true)
            : NULL;
    delivery_note_failure(model, tolerated, status, report);
}

static void deliver(simulator *model, const run_job *job, const stored_run *run) {
    const size_t row = run->batch_row;
    model->counts.made++;
    delivery_hand_over(model, job->request, job->positions[row] - job->request->asked.done,
                       job->points + row * job->width, run);
    const bool is_unproven = model->study->model.collapse.any && !model->has_succeeded;
    if (run->collapsed ? is_unproven : !run->outputs) {
        note_failure(model, job, row, run->status, run->cause,
                     run->collapsed || delivery_tolerates(model, job->request));
    }
}

static void take_runs(simulator *model, ended_job *ended, const job_result *result) {
    const run_job *job = ended->job;
    for (size_t row = 0; row < job->count; row++) {
        stored_run run = job_result_run(model, job, result, row);
        if (result->status == RUN_OK && !run.outputs && retry(model, job, row, 1)) {
            stored_run_clear(&run);
            continue;
        }
        if (!run.outputs || model->study->model.keep_folders) {
            run.folder = g_path_get_basename(job->call.folder);
            ended->keeps_folder = true;
        }
        model->has_succeeded =
            model->has_succeeded || (run.outputs && job->model == store_model(model->store));
        if (job->request) {
            deliver(model, job, &run);
        }
        g_array_append_val(ended->runs, run);
    }
}

static void count_time(simulator *model, const run_job *job) {
    model->ended_jobs++;
    if (job->request) {
        model->counts.busy_seconds += job->call.seconds;
    }
    /* A cluster has no fixed number of slots, unless the study gives it one. */
    if (job->request && (!job->call.submission || job->call.is_urgent)) {
        model->counts.slot_seconds =
            (clock_now() - model->first_start) * (double)simulator_slots(model);
    }
}

/* False if the job is to stay as it is, in the ledger if it is there. */
static bool take_result(simulator *model, ended_job *ended, GError **error) {
    const run_job *job = ended->job;
    count_time(model, job);
    if (job->model == store_model(model->store) &&
        !fingerprint_verify(model->recipe, model->fingerprint, error)) {
        model->gives_up = model->is_edited = true;
        return false;
    }
    g_auto(job_result) result = {.status = RUN_OK};
    if (!job_result_read(model, job, &result, error)) {
        return false;
    }
    const bool is_good = result.status == RUN_OK && !result.collapsed;
    if (!had_room(model, job, &result) || (!is_good && reschedule(model, job, &result))) {
        return true;
    }
    if (is_good || job->count == 1) {
        take_runs(model, ended, &result);
    } else if (job->request) {
        note_failure(model, job, MIN(result.outputs.good_rows, job->count - 1), RUN_FAILED,
                     result.cause, false);
        ended->keeps_folder = true;
    } else if (job->is_last_try) {
        return false;
    }
    if (is_good) {
        batch_size_update(&model->batch, model->study, job->count, job->call.seconds);
    }
    if (is_good || result.collapsed) {
        model->last_seconds = job->call.seconds;
    }
    return true;
}

void finish_job(simulator *model, run_job *job) {
    ended_job ended = {.job = job, .runs = g_array_new(FALSE, FALSE, sizeof(stored_run))};
    g_array_set_clear_func(ended.runs, clear_run);
    GError *error = NULL;
    if (job->call.end == JOB_WITHDRAWN) {
        take_withdrawal(model, job);
    } else if (model->is_edited || !take_result(model, &ended, &error)) {
        if (error) {
            dispatch_fail(model, error);
        }
        ended.keeps_folder = job->call.submission != NULL;
        release(model, &ended);
        return;
    }
    store_job(model, &ended);
}
