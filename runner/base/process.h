/* The one way in which the program starts another. It uses posix_spawn: fork is unsafe beside the
 * threads of OpenBLAS, and may be refused to a process that holds much memory. */
#ifndef RUNNER_BASE_PROCESS_H
#define RUNNER_BASE_PROCESS_H

#include <glib.h>
#include <stdbool.h>
#include <sys/types.h>

typedef struct {
    const char *const *arguments; /* ends with NULL */
    const char *program;          /* NULL for the first argument, which is sought on the PATH */
    const char *folder;           /* NULL for this process's */
    char **environment;           /* likewise */
    int input, output, messages;  /* descriptors for the standard streams; 0 for /dev/null */
    bool detached;                /* in a session of its own, which Ctrl-C does not reach */
} process_spec;

/* The new process, or 0 with errno set. */
pid_t process_start(const process_spec *spec);
/* Waits for its end, whatever signals come. Gives the status of waitpid, or -1. */
int process_wait(pid_t process);

typedef struct {
    char *output, *messages;
    int status; /* of waitpid */
} process_result;

/* Runs it to its end, for what it prints. False, with errno set, if it could not be started. */
bool process_capture(const process_spec *spec, process_result *result);
void process_result_clear(process_result *result);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(process_result, process_result_clear)

#endif
