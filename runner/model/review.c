#include "model/review.h"

#include "base/console.h"
#include "base/files.h"
#include "base/interrupt.h"
#include "executor/workspace.h"
#include "model/failure.h"
#include "model/job_result.h"

#include <string.h>

enum {
    REVISIONS_PER_COMMIT = 256
};

typedef enum {
    UNTRIED,
    ABSENT,
    PRESENT
} presence;

/* The files of one call of the command. The runs of a batch share them. */
typedef struct {
    int64_t first_file;
    char *kept_name;
    solver_job job;   /* its folder is the kept one, or one to unpack into */
    bool is_unpacked; /* so the folder is to be removed */
    presence output_files, collapse_files;
    bool is_read, is_matched, matches;
    job_outputs outputs;
} call_files;

struct review_state {
    call_files call;
    GArray *revised; /* of stored_run: not yet stored */
    bool told_of_reading;
};

static void call_files_clear(call_files *call) {
    if (call->is_unpacked) {
        files_remove_tree(call->job.folder);
    }
    job_clear(&call->job);
    job_outputs_clear(&call->outputs);
    g_free(call->kept_name);
    *call = (call_files){0};
}

static void clear_run(void *run) {
    stored_run_clear(run);
}

review_state *review_new(void) {
    review_state *review = g_new0(review_state, 1);
    review->revised = g_array_new(FALSE, FALSE, sizeof(stored_run));
    g_array_set_clear_func(review->revised, clear_run);
    return review;
}

void review_free(review_state *review) {
    call_files_clear(&review->call);
    g_array_unref(review->revised);
    g_free(review);
}

/* NULL if the run's folder is not there. */
static char *kept_folder(const simulator *model, const stored_run *run) {
    if (!run->folder || strchr(run->folder, '/') || !g_str_has_prefix(run->folder, "run-")) {
        return NULL;
    }
    g_autofree char *workspace = workspace_path(model->options.folder, false);
    g_autofree char *log = g_build_filename(workspace, run->folder, JOB_STDOUT, NULL);
    return g_file_test(log, G_FILE_TEST_EXISTS) ? g_path_get_dirname(log) : NULL;
}

static call_files *open_call(const simulator *model, const stored_run *run) {
    static const job_end ends[] = {[ENDED_BY_EXIT] = JOB_EXITED,
                                   [ENDED_BY_SIGNAL] = JOB_SIGNALLED,
                                   [ENDED_BY_TIMEOUT] = JOB_TIMED_OUT,
                                   [ENDED_LOST] = JOB_LOST};
    call_files *call = &model->review->call;
    if (run->batch_rows > 1 && call->job.folder && call->first_file == run->files.first &&
        g_strcmp0(call->kept_name, run->folder) == 0) {
        return call;
    }
    call_files_clear(call);
    call->first_file = run->files.first;
    call->kept_name = g_strdup(run->folder);
    call->job = (solver_job){
        .folder = kept_folder(model, run), .end = ends[run->ending], .status = run->code};
    if (call->job.folder) {
        call->output_files = call->collapse_files = PRESENT;
    } else {
        g_autofree char *name = workspace_unique_name();
        call->job.folder = g_build_filename(model->workspace, name, NULL);
        call->is_unpacked = true;
    }
    return call;
}

static bool has_files(const simulator *model, const stored_run *run, const char *const *names,
                      presence *files, GError **error) {
    bool complete = false;
    if (*files == UNTRIED && kept_files_unpack(store_database(model->store), run->files, names,
                                               model->review->call.job.folder, &complete, error)) {
        *files = complete ? PRESENT : ABSENT;
    }
    return *files == PRESENT;
}

/* False if that is impossible, or on a fault. */
static bool read_call(const simulator *model, const stored_run *run, call_files *call,
                      GError **error) {
    if (!call->is_read && run->batch_row < run->batch_rows &&
        has_files(model, run, extractor_files(model->reader), &call->output_files, error)) {
        call->is_read =
            extractor_read(model->reader, call->job.folder, run->batch_rows, &call->outputs, error);
    }
    return call->is_read;
}

static void read_again(simulator *model, const double *point, stored_run *run, call_files *call,
                       review_finding *finding, GError **error) {
    if (!read_call(model, run, call, error)) {
        finding->must_rerun = true;
        return;
    }
    if (!model->review->told_of_reading) {
        model->review->told_of_reading = true;
        console_note("The outputs have changed: reading them from the kept files of earlier runs.");
    }
    const bool was_good = run->status == RUN_OK;
    job_result_take_row(&call->outputs, run->batch_row, run);
    /* A slip in a new rule must not cost the values that the old ones gave. */
    run->is_read_as_today = run->outputs || !was_good;
    finding->has_changed = run->is_read_as_today;
    finding->is_newly_unread = !run->outputs;
    if (!run->outputs && delivery_wants_report(model)) {
        finding->report =
            failure_report(model->recipe, &call->job, point, run->cause, !call->is_unpacked);
    }
    if (run->outputs && !was_good && !call->is_unpacked && !model->study->model.keep_folders &&
        !model->options.read_only) {
        finding->pack = job_result_pack(model, &call->job);
    }
}

/* False if too little was kept to say. */
static bool judge_collapse(const simulator *model, stored_run *run, call_files *call,
                           bool is_unread, GError **error) {
    const collapse_rule *rule = &model->study->model.collapse;
    run->collapsed = false;
    if (!model->collapse || run->ending == ENDED_BY_TIMEOUT || run->ending == ENDED_LOST) {
        return true;
    }
    if (!has_files(model, run, extractor_collapse_files(model->reader), &call->collapse_files,
                   error)) {
        return false;
    }
    const bool has_result = run->outputs || is_unread;
    if (run->batch_rows == 1) {
        run->collapsed = extractor_sees_collapse(model->reader, &call->job, has_result);
        return true;
    }
    if (!call->is_matched) {
        call->is_matched = true;
        call->matches = extractor_sees_collapse(model->reader, &call->job, true);
    }
    run->collapsed = rule->any && !has_result;
    return true;
}

bool review_run(simulator *model, const double *point, stored_run *run, review_finding *finding,
                GError **error) {
    *finding = (review_finding){0};
    const bool lacks_outputs =
        !run->outputs &&
        (run->status == RUN_OK || (run->status == RUN_UNREADABLE && !run->is_read_as_today));
    if (!lacks_outputs && run->collapse == model->collapse) {
        return true;
    }
    if (!model->recipe) {
        finding->must_rerun = lacks_outputs;
        run->collapsed = run->status != RUN_OK && model->study->model.collapse.any;
        run->collapse = model->collapse;
        finding->has_changed = true;
        return true;
    }
    call_files *call = open_call(model, run);
    if (lacks_outputs) {
        read_again(model, point, run, call, finding, error);
    } else {
        finding->has_changed = true;
    }
    const bool is_known = !*error && judge_collapse(model, run, call, finding->must_rerun, error);
    if (is_known && !call->matches) {
        run->collapse = model->collapse;
        finding->must_rerun = finding->must_rerun && !run->collapsed;
    } else if (!is_known && run->outputs) {
        run->collapse = NULL;
        console_warn("`collapse` cannot be tested on some stored runs, as the file that it reads "
                     "was not kept. They gave outputs, and are taken not to have collapsed. If a "
                     "collapsed run can give outputs, use a new results folder.");
    } else {
        run->collapse = NULL;
        finding->must_rerun = true; /* or a batch matches, and it is not known for which point */
    }
    model->has_succeeded = model->has_succeeded || run->outputs;
    return !*error && interrupt_check(error);
}

/* With a pack, the last run's files move from its folder into the store. */
static bool store_revised(simulator *model, const file_pack *pack, GError **error) {
    database *db = store_database(model->store);
    GArray *revised = model->review->revised;
    if (revised->len == 0) {
        return true;
    }
    stored_run *last = &g_array_index(revised, stored_run, revised->len - 1);
    g_autofree char *folder = pack ? kept_folder(model, last) : NULL;
    if (!database_begin(db, true, error)) {
        return false;
    }
    if (pack && kept_files_store(db, pack, &last->files, error)) {
        g_clear_pointer(&last->folder, g_free);
    }
    for (guint i = 0; i < revised->len && !*error; i++) {
        store_revise(model->store, &g_array_index(revised, stored_run, i), error);
    }
    g_array_set_size(revised, 0);
    if (!database_end(db, !*error, error)) {
        return false;
    }
    if (folder) {
        files_remove_tree(folder);
    }
    return true;
}

bool review_begin(simulator *model, GError **error) {
    return database_begin(store_database(model->store), false, error);
}

bool review_end(simulator *model, bool sound, GError **error) {
    call_files_clear(&model->review->call);
    return database_end(store_database(model->store), sound, error) &&
           store_revised(model, NULL, error);
}

bool review_store(simulator *model, stored_run *run, review_finding *finding, GError **error) {
    g_autoptr(file_pack) pack = finding->pack;
    GArray *revised = model->review->revised;
    if (finding->has_changed) {
        g_array_append_val(revised, *run);
        *run = (stored_run){0};
    }
    stored_run_clear(run);
    g_free(finding->report);
    *finding = (review_finding){0};
    if (*error || (!pack && revised->len < REVISIONS_PER_COMMIT)) {
        return !*error;
    }
    return database_end(store_database(model->store), true, error) &&
           store_revised(model, pack, error) && review_begin(model, error);
}

bool review_first(simulator *model, GError **error) {
    const int64_t id = store_best_id(model->store);
    if (id == 0) {
        return true;
    }
    if (!review_begin(model, error)) {
        return false;
    }
    g_autofree double *point = g_new(double, model->study->inputs.model_count);
    stored_run run;
    review_finding finding = {0};
    if (store_get(model->store, id, point, &run, error) && run.id) {
        if (run.outputs && model->recipe) {
            g_autoptr(GError) ignored = NULL;
            read_call(model, &run, open_call(model, &run), &ignored);
        }
        review_run(model, point, &run, &finding, error);
        model->has_succeeded = model->has_succeeded || run.outputs;
    }
    return review_end(model, review_store(model, &run, &finding, error), error);
}
