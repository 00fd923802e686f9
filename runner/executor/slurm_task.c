#include "executor/slurm_task.h"

#include "base/text.h"
#include "base/tree.h"
#include "executor/disk_room.h"
#include "executor/slurm_tools.h"

#include <dirent.h>
#include <math.h>
#include <string.h>

#define COMMAND_FILE "tailrank.sh"
#define END_FILE "tailrank.end"   /* the exit status, and the times of the start and the end */
#define LATE_FILE "tailrank.late" /* is there if the job has passed its timeout */

enum {
    EXIT_TIMED_OUT = 124,
    EXIT_KILLED = 137,
    LARGEST_LOG_MEGABYTES = 1,
    FEWEST_TICKS = 10
};

/* family: adds to $members their descendants, and the processes of groups that they lead.
 * watch: counts short sleeps, not the clock, which runs on while Slurm suspends a task.
 * run: `timeout 0` only makes a process group. Slurm signals a cancelled task's processes one by
 * one; the pause lets that reach this shell before it records what was done to the solver. */
static const char functions[] =
    "family() {\n"
    "    known=\n"
    "    while [ \"$members\" != \"$known\" ]; do\n"
    "        known=$members\n"
    "        for file in /proc/[0-9]*/stat; do\n"
    "            read -r line <\"$file\" || continue\n"
    "            set -- ${line%% *} ${line##*) }\n"
    "            case $members in\n"
    "            *\" $1 \"*) ;;\n"
    "            *\" $3 \"* | *\" $4 \"*) members=\"$members$1 \" ;;\n"
    "            esac\n"
    "        done\n"
    "    done\n"
    "}\n"
    "watch() {\n"
    "    [ $ticks -gt 0 ] || return\n"
    "    while [ $((ticks -= 1)) -ge 0 ]; do sleep $tick; kill -0 $1 || return; done\n"
    "    true >" LATE_FILE "\n"
    "    members=\" $1 \"\n"
    "    family; kill -s TERM $members\n"
    "    sleep 2\n"
    "    family; kill -s KILL $members\n"
    "}\n"
    "run() {\n"
    "    cd \"$workspace/$1\" || return\n"
    "    started=$(date +%s.%N)\n"
    "    timeout 0 /bin/sh " COMMAND_FILE " <\"$input\" >" JOB_STDOUT " 2>" JOB_STDERR " &\n"
    "    leader=$!\n"
    "    watch $leader 2>/dev/null &\n"
    "    wait $leader\n"
    "    status=$?\n"
    "    ended=$(date +%s.%N)\n"
    "    [ -e " LATE_FILE " ] || kill $! 2>/dev/null\n"
    "    wait $! 2>/dev/null\n"
    "    kill -s KILL -- -$leader 2>/dev/null\n"
    "    [ $status = 0 ] && [ ${ended%.*} = ${started%.*} ] || sleep 0.2\n"
    "    echo \"$status $started $ended\" >" END_FILE ".part &&\n"
    "        mv " END_FILE ".part " END_FILE "\n"
    "}\n";

static void append_variable(GString *script, const char *name, const char *value) {
    g_autofree char *quoted = g_shell_quote(value);
    g_string_append_printf(script, "%s=%s\n", name, quoted);
}

/* What the runner has added to its own environment, which --export=NONE would drop. */
static void append_exports(GString *script, char **environment) {
    for (; *environment; environment++) {
        if (!g_strv_contains((const char *const *)environ, *environment)) {
            g_autofree char *quoted = g_shell_quote(*environment);
            g_string_append_printf(script, "export %s\n", quoted);
        }
    }
}

bool slurm_task_write(const executor_settings *settings, const char *folder, const GPtrArray *jobs,
                      GError **error) {
    g_autoptr(GString) script = g_string_new("#!/bin/sh\n");
    g_autofree char *workspace = g_path_get_dirname(folder);
    append_exports(script, settings->environment);
    append_variable(script, "workspace", workspace);
    append_variable(script, "input", settings->reads_input ? JOB_STDIN : "/dev/null");
    const double ticks = MAX(ceil(settings->timeout), FEWEST_TICKS);
    g_string_append_printf(script, "ticks=%.0f\ntick=%.9f\n%scase $SLURM_ARRAY_TASK_ID in\n0)",
                           settings->timeout > 0 ? ticks : 0, settings->timeout / ticks, functions);
    size_t task = 0;
    for (guint i = 0; i < jobs->len; i++) {
        const solver_job *job = jobs->pdata[i];
        if (job->task != task) {
            task = job->task;
            g_string_append_printf(script, ";;\n%zu)", task);
        }
        g_autofree char *name = g_path_get_basename(job->folder);
        g_string_append_printf(script, " run %s\n", name);
        g_autofree char *path = job_path(job, COMMAND_FILE);
        g_autoptr(GString) command = g_string_new(job->command);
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

/* 0 if there is no such file. */
static double time_of(const solver_job *job, const char *name) {
    g_autofree char *path = job_path(job, name);
    struct stat status;
    return stat(path, &status) == 0
               ? (double)status.st_mtim.tv_sec + 1e-9 * (double)status.st_mtim.tv_nsec
               : 0;
}

static void fill_in_rest(solver_job *job) {
    if (!job->command) {
        char *text = read_from(job, COMMAND_FILE);
        job->command = text ? g_strchomp(text) : g_strdup("");
    }
    disk_look(&job->disk, job->folder);
}

bool slurm_task_collect(solver_job *job, double timeout) {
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
    /* The scripts that go with a store of format 1 show a timeout by its status alone. */
    const bool was_stopped = (job->status == EXIT_TIMED_OUT || job->status == EXIT_KILLED) &&
                             timeout > 0 && job->seconds >= timeout;
    job->end = was_stopped || time_of(job, LATE_FILE) > 0 ? JOB_TIMED_OUT : JOB_EXITED;
    fill_in_rest(job);
    return true;
}

void slurm_task_mark_gone(solver_job *job) {
    job->end = time_of(job, JOB_STDOUT) > 0 ? JOB_LOST : JOB_WITHDRAWN;
    fill_in_rest(job);
    g_autofree char *workspace = g_path_get_dirname(job->folder);
    g_autofree char *path = g_strdup_printf("%s/%s/%zu.log", workspace, job->submission, job->task);
    size_t length = 0;
    g_autofree char *log = text_load(path, LARGEST_LOG_MEGABYTES, &length, NULL);
    if (log && *g_strstrip(log)) {
        g_free(job->remark);
        job->remark = g_strdup(g_strdelimit(log, "\n", ' '));
    }
}

bool slurm_task_spans(const solver_job *job, double time) {
    return time_of(job, COMMAND_FILE) < time && time < time_of(job, END_FILE);
}
