/* Each job is a process group of its own, so that all of it can be ended. */
#include "base/fault.h"
#include "executor/executor.h"
#include "solver/shell.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    WAIT_MILLISECONDS = 50,
    DRAINED_BYTES = 256
};

/* Between SIGTERM and SIGKILL, for a solver to give back its licence. */
static const double GRACE_SECONDS = 2;

/* A runner that is killed outright cannot end its jobs. This process outlives it: it sleeps until
 * the runner's end of a pipe closes, and then kills the groups that are listed in a shared file. */
static char guard_script[] = "read -r _; read -r groups <&2; kill -s KILL -- $groups 2>/dev/null";

typedef struct {
    solver_job *job;
    pid_t group;
    double started;
    double stopped; /* when it was told to end, or 0 */
    double reaped;  /* when its shell ended, or 0 */
} child;

typedef struct {
    executor base;
    const study_spec *study;
    char **environment;
    GArray *children;
    pid_t guard; /* 0 before the first job */
    int guard_line, guard_list;
    struct sigaction previous_action;
} local_executor;

/* A byte arrives whenever a child ends, in whichever thread the signal lands. */
static int wake_up[2];

static void note_child(int signal_number) {
    (void)signal_number;
    const int saved = errno;
    const ssize_t written = write(wake_up[1], "", 1);
    (void)written; /* a full pipe wakes the runner just as well */
    errno = saved;
}

static double now(void) {
    return (double)g_get_monotonic_time() / G_USEC_PER_SEC;
}

/* Destroys the actions. Not fork, which is unsafe beside OpenBLAS's threads. */
static bool spawn_shell(char *script, posix_spawn_file_actions_t *actions, char **environment,
                        pid_t *group, GError **error) {
    static char shell[] = "/bin/sh";
    static char option[] = "-c";
    char *const arguments[] = {shell, option, script, NULL};
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);
    errno = posix_spawn(group, shell, actions, &attributes, arguments, environment);
    const bool spawned = errno == 0 || fault_from_errno(error, "start", "the model's command");
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(actions);
    return spawned;
}

static bool start_watching(local_executor *self, GError **error) {
    int line[2];
    self->guard_list = memfd_create("groups", MFD_CLOEXEC);
    if (self->guard_list < 0 || pipe2(wake_up, O_CLOEXEC | O_NONBLOCK) != 0 ||
        pipe2(line, O_CLOEXEC) != 0) {
        return fault_from_errno(error, "open", "a pipe");
    }
    const struct sigaction action = {.sa_handler = note_child,
                                     .sa_flags = SA_RESTART | SA_NOCLDSTOP};
    sigaction(SIGCHLD, &action, &self->previous_action);
    prctl(PR_SET_CHILD_SUBREAPER, 1); /* to see the end of what outlives its shell */
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, line[0], STDIN_FILENO);
    posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
    posix_spawn_file_actions_adddup2(&actions, self->guard_list, STDERR_FILENO);
    const bool spawned = spawn_shell(guard_script, &actions, environ, &self->guard, error);
    close(line[0]);
    self->guard_line = line[1];
    return spawned;
}

static void tell_guard(local_executor *self) {
    self->base.in_flight = self->children->len;
    g_autoptr(GString) groups = g_string_new(NULL);
    for (guint i = 0; i < self->children->len; i++) {
        g_string_append_printf(groups, " -%d", (int)g_array_index(self->children, child, i).group);
    }
    g_string_append_c(groups, '\n');
    const ssize_t written = pwrite(self->guard_list, groups->str, groups->len, 0);
    (void)written; /* an orphan can spoil nothing, so the study goes on without its guard */
}

static bool spawn_job(const local_executor *self, child *process, GError **error) {
    const char *input = self->study->model.kind == MODEL_BATCH ? JOB_STDIN : "/dev/null";
    const int flags = O_WRONLY | O_CREAT | O_APPEND;
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addchdir_np(&actions, process->job->folder);
    posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, input, O_RDONLY, 0);
    posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, JOB_STDOUT, flags, DEFFILEMODE);
    posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, JOB_STDERR, flags, DEFFILEMODE);
    return spawn_shell(process->job->command, &actions, self->environment, &process->group, error);
}

static bool start(executor *base, solver_job *job, GError **error) {
    local_executor *self = (local_executor *)base;
    child process = {.job = job, .started = now()};
    if ((!self->guard && !start_watching(self, error)) || !spawn_job(self, &process, error)) {
        job_discard(job);
        return false;
    }
    g_array_append_val(self->children, process);
    tell_guard(self);
    return true;
}

static void stop(child *process) {
    if (process->stopped == 0) {
        process->stopped = now();
        kill(-process->group, SIGTERM);
    }
}

/* Whether the group has no process left. */
static bool reap(child *process) {
    solver_job *job = process->job;
    int status = 0;
    pid_t ended;
    while ((ended = waitpid(-process->group, &status, WNOHANG)) > 0) {
        if (ended == process->group) {
            process->reaped = now();
            job->seconds = process->reaped - process->started;
            job->status = WIFEXITED(status) ? WEXITSTATUS(status) : WTERMSIG(status);
            job->end = process->stopped > 0 ? JOB_TIMED_OUT
                       : WIFEXITED(status)  ? JOB_EXITED
                                            : JOB_SIGNALLED;
        }
    }
    return ended < 0;
}

static bool has_ended(child *process, double timeout) {
    if (reap(process)) {
        return true;
    }
    if (process->reaped == 0 && timeout > 0 && now() - process->started > timeout) {
        stop(process);
    }
    /* This also ends what a finished command has left in the background. */
    if (process->stopped > 0 ? now() - process->stopped > GRACE_SECONDS : process->reaped > 0) {
        kill(-process->group, SIGKILL);
    }
    /* What even SIGKILL does not end is left behind. */
    return process->reaped > 0 && now() - process->reaped > 2 * GRACE_SECONDS;
}

static bool wait_for_jobs(executor *base, GQueue *ended, GError **error) {
    (void)error;
    local_executor *self = (local_executor *)base;
    struct pollfd wake = {.fd = wake_up[0], .events = POLLIN};
    char bytes[DRAINED_BYTES];
    if (poll(&wake, 1, WAIT_MILLISECONDS) != 0) {
        const ssize_t drained = read(wake.fd, bytes, sizeof bytes);
        (void)drained;
    }
    for (guint i = 0; i < self->children->len;) {
        child *process = &g_array_index(self->children, child, i);
        if (has_ended(process, self->study->model.timeout)) {
            g_queue_push_tail(ended, process->job);
            g_array_remove_index(self->children, i);
        } else {
            i++;
        }
    }
    if (self->children->len != base->in_flight) {
        tell_guard(self);
    }
    return true;
}

static void abandon(executor *base, bool interrupted) {
    (void)interrupted;
    local_executor *self = (local_executor *)base;
    for (guint i = 0; i < self->children->len; i++) {
        stop(&g_array_index(self->children, child, i));
    }
    GQueue ended = G_QUEUE_INIT;
    while (base->in_flight > 0) {
        wait_for_jobs(base, &ended, NULL);
    }
    for (solver_job *job; (job = g_queue_pop_head(&ended));) {
        job_discard(job);
    }
}

static void free_executor(executor *base) {
    local_executor *self = (local_executor *)base;
    if (self->guard) {
        close(self->guard_line);
        close(self->guard_list);
        waitpid(self->guard, NULL, 0);
        sigaction(SIGCHLD, &self->previous_action, NULL);
        prctl(PR_SET_CHILD_SUBREAPER, 0);
        close(wake_up[0]);
        close(wake_up[1]);
    }
    g_strfreev(self->environment);
    g_array_unref(self->children);
    g_free(self);
}

executor *local_executor_new(const study_spec *study, size_t jobs) {
    local_executor *self = g_new0(local_executor, 1);
    self->base = (executor){.capacity = jobs,
                            .start = start,
                            .wait = wait_for_jobs,
                            .abandon = abandon,
                            .free = free_executor};
    self->study = study;
    self->environment = shell_environment(study);
    self->children = g_array_new(FALSE, FALSE, sizeof(child));
    return &self->base;
}
