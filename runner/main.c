#include "base/console.h"
#include "base/early_settings.h"
#include "base/fault.h"
#include "base/interrupt.h"
#include "commands/command_line.h"
#include "executor/supervisor.h"
#include "store/study_state.h"

#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

/* GLib aborts when memory runs out. That is a fault of the system, and has its exit status. */
static void exit_on_fatal_error(const char *domain, GLogLevelFlags level, const char *message,
                                void *context) {
    (void)domain;
    (void)level;
    (void)context;
    const char *allocation = strstr(message, "failed to allocate");
    fprintf(stderr, "tailrank: %s%s\n", allocation ? "out of memory: " : "",
            allocation ? allocation : message);
    _exit(FAULT_SYSTEM);
}

/* Unlike SIG_IGN, a handler is not passed on to the user's model. */
static void let_the_write_fail(int signal_number) {
    (void)signal_number;
}

/* A file that took the number of a closed stream would be taken for that stream. Writing to these
 * stand-ins still fails. */
static void fill_closed_streams(void) {
    int file;
    while ((file = open("/dev/null", O_RDONLY)) >= 0 && file <= STDERR_FILENO) {
    }
    if (file >= 0) {
        close(file);
    }
}

int main(int argc, char **argv) {
    early_settings_withdraw();
    if (argc == 1 && g_str_equal(argv[0], SUPERVISOR_NAME)) {
        supervisor_main();
    }
    fill_closed_streams();
    g_log_set_handler("GLib", G_LOG_LEVEL_ERROR | G_LOG_FLAG_FATAL | G_LOG_FLAG_RECURSION,
                      exit_on_fatal_error, NULL);
    const struct sigaction size_limit = {.sa_handler = let_the_write_fail};
    sigaction(SIGXFSZ, &size_limit, NULL);
    interrupt_watch();

    g_autoptr(GError) error = NULL;
    command_line_execute(argc, argv, &error);
    if ((fflush(stdout) != 0 || ferror(stdout)) && !error) {
        fault_from_errno(&error, "write", "standard output");
    }
    study_state_finish(error);
    if (!error) {
        return 0;
    }
    console_note("tailrank: %s", error->message);
    return interrupt_requested() ? FAULT_INTERRUPTED : error->code;
}
