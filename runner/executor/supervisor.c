#include "executor/supervisor.h"

#include "base/clock.h"
#include "base/fault.h"
#include "base/process.h"
#include "executor/descendants.h"
#include "executor/disk_room.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    LINE = STDIN_FILENO
};

/* A sleep that lasts this much longer than was asked has been a pause, as of a suspended Slurm job
 * that the runner is a part of. The job was stopped too, so the time does not count. */
static const double LONGEST_OVERSLEEP = 0.5;

/* Reserving blocks for the logs would add a good part to the overhead of shorter jobs. */
static const double QUICK_SECONDS = 0.05;

/* The folder and the command follow, each with its zero byte. */
typedef struct {
    double timeout;
    size_t reads_input; /* a bool would leave undefined padding to be sent */
    size_t text_bytes;
} job_order;

typedef struct {
    int start_errno;
    job_end end;
    int status;
    double seconds;
    disk_watch disk;
} job_report;

static bool send_all(int line, const void *data, size_t size) {
    for (const char *at = data; size > 0;) {
        const ssize_t sent = send(line, at, size, MSG_NOSIGNAL);
        if (sent < 0 && errno != EINTR) {
            return false;
        }
        at += MAX(sent, 0);
        size -= (size_t)MAX(sent, 0);
    }
    return true;
}

static bool receive_all(int line, void *data, size_t size) {
    for (char *at = data; size > 0;) {
        const ssize_t received = recv(line, at, size, 0);
        if (received == 0 || (received < 0 && errno != EINTR)) {
            return false;
        }
        at += MAX(received, 0);
        size -= (size_t)MAX(received, 0);
    }
    return true;
}

bool supervisor_start(supervisor *helper, const executor_settings *settings, GError **error) {
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0) {
        return fault_from_errno(error, "start", "the model's command");
    }
    const char *const arguments[] = {SUPERVISOR_NAME, NULL};
    const pid_t process = process_start(&(process_spec){.arguments = arguments,
                                                        .program = "/proc/self/exe",
                                                        .environment = settings->environment,
                                                        .input = ends[1],
                                                        .detached = true});
    if (process) {
        *helper = (supervisor){process, ends[0]};
    } else {
        fault_from_errno(error, "start", "the supervisor of a run, /proc/self/exe");
        close(ends[0]);
    }
    close(ends[1]);
    return process != 0;
}

bool supervisor_send(const supervisor *helper, const executor_settings *settings,
                     const solver_job *job) {
    const size_t folder_bytes = strlen(job->folder) + 1;
    const size_t command_bytes = strlen(job->command) + 1;
    const job_order order = {settings->timeout, settings->reads_input,
                             folder_bytes + command_bytes};
    g_autoptr(GString) message = g_string_new_len((const char *)&order, sizeof order);
    g_string_append_len(message, job->folder, (gssize)folder_bytes);
    g_string_append_len(message, job->command, (gssize)command_bytes);
    return send_all(helper->line, message->str, message->len);
}

bool supervisor_receive(const supervisor *helper, solver_job *job) {
    job_report report;
    if (!receive_all(helper->line, &report, sizeof report)) {
        report = (job_report){.end = JOB_LOST};
    }
    job->end = report.end;
    job->status = report.status;
    job->seconds = report.seconds;
    job->disk = report.disk;
    errno = report.start_errno;
    return errno == 0;
}

/* The supervisor's side */

static int open_stream(const char *folder, const char *name, int flags, bool reserves) {
    g_autofree char *path = g_build_filename(folder, name, NULL);
    const int file = open(path, flags | O_CLOEXEC, DEFFILEMODE);
    if (file >= 0 && reserves) {
        disk_reserve_log(file);
    }
    return file;
}

/* 0, with errno set, if it cannot. */
static pid_t start_shell(const char *folder, const char *command, bool reads_input, bool reserves) {
    const char *const arguments[] = {"/bin/sh", "-c", command, NULL};
    const int flags = O_WRONLY | O_CREAT | O_APPEND;
    const process_spec spec = {
        .arguments = arguments,
        .folder = folder,
        .input = reads_input ? open_stream(folder, JOB_STDIN, O_RDONLY, false) : 0,
        .output = open_stream(folder, JOB_STDOUT, flags, reserves),
        .messages = open_stream(folder, JOB_STDERR, flags, reserves),
        .detached = true};
    const int streams[] = {spec.input, spec.output, spec.messages};
    const pid_t shell =
        spec.input >= 0 && spec.output >= 0 && spec.messages >= 0 ? process_start(&spec) : 0;
    const int code = errno;
    for (size_t i = 0; i < G_N_ELEMENTS(streams); i++) {
        if (streams[i] > 0) {
            close(streams[i]);
        }
    }
    errno = code;
    return shell;
}

static _Noreturn void end_all(void) {
    descendants_terminate(NULL);
    _exit(0);
}

/* Signals arrive here as bytes, in whichever thread they land. */
static int signal_pipe[2];

static void pass_on_signal(int signal_number) {
    const int saved = errno;
    const char byte = (char)signal_number;
    const ssize_t written = write(signal_pipe[1], &byte, 1);
    (void)written; /* a full pipe wakes the sleeper just as well */
    errno = saved;
}

/* Until a child ends or the time is up. True if the line is readable. */
static bool sleep_for(double seconds) {
    struct pollfd events[] = {{.fd = LINE, .events = POLLIN},
                              {.fd = signal_pipe[0], .events = POLLIN}};
    const struct timespec pause = {(time_t)seconds, (long)(fmod(seconds, 1) * 1e9)};
    ppoll(events, G_N_ELEMENTS(events), &pause, NULL);
    for (char byte = 0; read(signal_pipe[0], &byte, 1) > 0;) {
        if (byte == SIGTERM) {
            end_all();
        }
    }
    return events[0].revents != 0;
}

/* Reaps every child that has ended. True if the shell is among them. */
static bool reap(pid_t shell, job_report *report) {
    bool found = false;
    int status = 0;
    for (pid_t ended; (ended = waitpid(-1, &status, WNOHANG)) > 0;) {
        if (ended == shell) {
            found = true;
            report->end = WIFEXITED(status) ? JOB_EXITED : JOB_SIGNALLED;
            report->status = WIFEXITED(status) ? WEXITSTATUS(status) : WTERMSIG(status);
        }
    }
    return found;
}

static job_report run_job(const job_order *order, const char *folder, bool follows_quick_job) {
    /* Daemons of earlier jobs, such as a licence client, may be serving later ones. */
    g_autoptr(GArray) daemons = descendants_list();
    job_report report = {0};
    disk_look(&report.disk, folder);
    double counted_to = clock_now();
    const pid_t shell = start_shell(folder, folder + strlen(folder) + 1, order->reads_input,
                                    !follows_quick_job || disk_could_fill_soon(&report.disk));
    if (!shell) {
        return (job_report){.start_errno = errno, .end = JOB_WITHDRAWN};
    }
    for (bool has_ended = false; !has_ended;) {
        const double left = order->timeout > 0 ? order->timeout - report.seconds : HUGE_VAL;
        if (left <= 0) {
            descendants_terminate(daemons);
            report.end = JOB_TIMED_OUT;
            return report;
        }
        const double pause = MIN(disk_next_look(&report.disk), left);
        if (sleep_for(pause)) {
            end_all();
        }
        disk_look(&report.disk, folder);
        const double time = clock_now();
        report.seconds += MIN(time - counted_to, pause + LONGEST_OVERSLEEP);
        counted_to = time;
        has_ended = reap(shell, &report);
    }
    descendants_kill_session(shell);
    return report;
}

void supervisor_main(void) {
    prctl(PR_SET_NAME, SUPERVISOR_NAME);
    prctl(PR_SET_CHILD_SUBREAPER, 1);
    if (pipe2(signal_pipe, O_CLOEXEC | O_NONBLOCK) != 0) {
        end_all();
    }
    const struct sigaction action = {.sa_handler = pass_on_signal, .sa_flags = SA_RESTART};
    sigaction(SIGCHLD, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
    for (job_report report = {.seconds = HUGE_VAL};;) {
        while (!sleep_for(G_MAXINT)) {
            reap(0, &report);
        }
        job_order order;
        if (!receive_all(LINE, &order, sizeof order)) {
            end_all();
        }
        g_autofree char *text = g_malloc(order.text_bytes);
        if (!receive_all(LINE, text, order.text_bytes)) {
            end_all();
        }
        report = run_job(&order, text, report.seconds < QUICK_SECONDS);
        send_all(LINE, &report, sizeof report);
    }
}
