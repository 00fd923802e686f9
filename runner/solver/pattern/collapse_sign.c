#include "solver/pattern/collapse_sign.h"

#include <signal.h>

enum {
    EXIT_TIMED_OUT = 124, /* of timeout(1) in the command */
    EXIT_CANNOT_EXECUTE = 126,
    EXIT_NOT_FOUND = 127,
    SHELL_SIGNAL_BASE = 128 /* what a shell adds to the signal that ended its child */
};

/* A solver that diverges may well crash, but these come from a user, a scheduler or a limit. */
static bool is_sent_from_outside(int signal) {
    return signal == SIGKILL || signal == SIGTERM || signal == SIGINT || signal == SIGHUP ||
           signal == SIGQUIT || signal == SIGXCPU || signal == SIGXFSZ;
}

static bool has_ended_by_itself(const solver_job *job) {
    if (job->end == JOB_SIGNALLED) {
        return !is_sent_from_outside(job->status);
    }
    return job->end == JOB_EXITED && job->status != EXIT_TIMED_OUT &&
           job->status != EXIT_CANNOT_EXECUTE && job->status != EXIT_NOT_FOUND &&
           !is_sent_from_outside(job->status - SHELL_SIGNAL_BASE);
}

static bool is_in_file(const pattern *message, const solver_job *job, const char *name) {
    g_autofree char *path = job_path(job, name);
    FILE *file = g_file_test(path, G_FILE_TEST_IS_REGULAR) ? fopen(path, "rbe") : NULL;
    const bool occurs = file && pattern_occurs(message, file);
    if (file) {
        fclose(file);
    }
    return occurs;
}

bool run_shows_collapse(const collapse_rule *rule, const pattern *message, const solver_job *job,
                        bool has_result) {
    if (rule->any) {
        return !has_result && has_ended_by_itself(job);
    }
    bool has_status = rule->exit_count == 0 && message && has_ended_by_itself(job);
    for (size_t i = 0; i < rule->exit_count; i++) {
        has_status = has_status || (job->end == JOB_EXITED && job->status == rule->exits[i]);
    }
    if (!has_status || !message) {
        return has_status;
    }
    return rule->file
               ? is_in_file(message, job, rule->file)
               : is_in_file(message, job, JOB_STDOUT) || is_in_file(message, job, JOB_STDERR);
}
