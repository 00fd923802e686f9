#include "executor/slurm_task.h"

#include "base/files.h"
#include "base/text.h"
#include "base/tree.h"
#include "executor/slurm_tools.h"
#include "solver/shell.h"

#include <dirent.h>
#include <string.h>

#define COMMAND_FILE "tailrank.sh"
#define END_FILE "tailrank.end" /* the exit status, and the times of the start and the end */

enum {
    EXIT_TIMED_OUT = 124,
    EXIT_KILLED = 137,
    LARGEST_LOG_MEGABYTES = 1
};

/* `timeout` makes a process group and ends all of it; the last kill is for what ignored SIGTERM. */
static const char run_function[] =
    "run() {\n"
    "    cd \"$workspace/$1\" || return\n"
    "    started=$(date +%s.%N)\n"
    "    timeout -k 2 \"$limit\" /bin/sh " COMMAND_FILE " <\"$input\" >" JOB_STDOUT " 2>" JOB_STDERR
    " &\n"
    "    wait $!\n"
    "    status=$?\n"
    "    kill -s KILL -- -$! 2>/dev/null\n"
    "    echo \"$status $started $(date +%s.%N)\" >" END_FILE ".part &&\n"
    "        mv " END_FILE ".part " END_FILE "\n"
    "}\n";

static void append_variable(GString *script, const char *name, const char *value) {
    g_autofree char *quoted = g_shell_quote(value);
    g_string_append_printf(script, "%s=%s\n", name, quoted);
}

bool slurm_task_write(const study_spec *study, const char *folder, const GPtrArray *entries,
                      GError **error) {
    g_autoptr(GString) script = g_string_new("#!/bin/sh\n");
    g_autofree char *workspace = g_path_get_dirname(folder);
    append_variable(script, "export " STUDY_VARIABLE, study->folder);
    append_variable(script, "workspace", workspace);
    append_variable(script, "input", study->model.kind == MODEL_BATCH ? JOB_STDIN : "/dev/null");
    g_string_append_printf(script, "limit=%.9g\n%scase $SLURM_ARRAY_TASK_ID in\n0)",
                           study->model.timeout, run_function);
    size_t task = 0;
    for (guint i = 0; i < entries->len; i++) {
        const queued_job *entry = entries->pdata[i];
        if (entry->task != task) {
            task = entry->task;
            g_string_append_printf(script, ";;\n%zu)", task);
        }
        g_autofree char *name = g_path_get_basename(entry->job->folder);
        g_string_append_printf(script, " run %s\n", name);
        g_autofree char *path = job_path(entry->job, COMMAND_FILE);
        g_autoptr(GString) command = g_string_new(entry->job->command);
        if (!tree_write_file(path, g_string_append_c(command, '\n'), DEFFILEMODE, error)) {
            return false;
        }
    }
    g_autofree char *path = g_build_filename(folder, SLURM_SCRIPT, NULL);
    return tree_write_file(path, g_string_append(script, ";;\nesac\n"), DEFFILEMODE, error);
}

static char *read_from(const solver_job *job, const char *name) {
    g_autofree char *path = job_path(job, name);
    char *text = NULL;
    g_file_get_contents(path, &text, NULL, NULL);
    return text;
}

static void recover_command(solver_job *job) {
    if (!job->command) {
        char *text = read_from(job, COMMAND_FILE);
        job->command = text ? g_strchomp(text) : g_strdup("");
    }
}

bool slurm_task_collect(const study_spec *study, solver_job *job) {
    /* Opening the folder makes NFS forget that the file was not there. */
    DIR *folder = opendir(job->folder);
    if (folder) {
        closedir(folder);
    }
    g_autofree char *end = read_from(job, END_FILE);
    if (!end || !strchr(end, '\n')) {
        return false;
    }
    char *rest = end;
    job->status = (int)g_ascii_strtoll(rest, &rest, 10);
    const double started = g_ascii_strtod(rest, &rest);
    const double ended = g_ascii_strtod(rest, NULL);
    job->seconds = MAX(ended - started, 0);
    const bool stopped = job->status == EXIT_TIMED_OUT || job->status == EXIT_KILLED;
    const double timeout = study->model.timeout;
    job->end = stopped && timeout > 0 && job->seconds >= timeout ? JOB_TIMED_OUT : JOB_EXITED;
    recover_command(job);
    return true;
}

void slurm_task_mourn(const char *workspace, const queued_job *entry) {
    solver_job *job = entry->job;
    g_autofree char *output = job_path(job, JOB_STDOUT);
    /* The earlier runner may have died before it could submit this one. */
    const bool started = g_file_test(output, G_FILE_TEST_EXISTS);
    job->end = entry->inherited && !started ? JOB_WITHDRAWN : JOB_LOST;
    recover_command(job);
    g_autofree char *path =
        g_strdup_printf("%s/%s/%zu.log", workspace, entry->submission, entry->task);
    size_t length = 0;
    g_autofree char *log = text_load(path, LARGEST_LOG_MEGABYTES, &length, NULL);
    if (log && *g_strstrip(log)) {
        job->remark = g_strdup(g_strdelimit(log, "\n", ' '));
    }
}
