#include "base/process.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

pid_t process_start(const process_spec *spec) {
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    if (spec->folder) {
        posix_spawn_file_actions_addchdir_np(&actions, spec->folder);
    }
    const int streams[] = {spec->input, spec->output, spec->messages};
    for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; stream++) {
        if (streams[stream] > 0) {
            posix_spawn_file_actions_adddup2(&actions, streams[stream], stream);
        } else {
            posix_spawn_file_actions_addopen(&actions, stream, "/dev/null", O_RDWR, 0);
        }
    }
    sigset_t none;
    sigemptyset(&none);
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigmask(&attributes, &none);
    posix_spawnattr_setflags(&attributes,
                             POSIX_SPAWN_SETSIGMASK | (spec->detached ? POSIX_SPAWN_SETSID : 0));
    /* POSIX promises to leave the arguments alone, but cannot say so in their type. */
    char *const *arguments = NULL;
    memcpy(&arguments, &spec->arguments, sizeof arguments);
    pid_t process = 0;
    const int code =
        posix_spawnp(&process, spec->program ? spec->program : spec->arguments[0], &actions,
                     &attributes, arguments, spec->environment ? spec->environment : environ);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    errno = code;
    return code == 0 ? process : 0;
}

int process_wait(pid_t process) {
    int status = -1;
    while (waitpid(process, &status, 0) < 0 && errno == EINTR) {
    }
    return status;
}

/* Closes the file. */
static char *take_text(int file) {
    const off_t size = file < 0 ? 0 : MAX(lseek(file, 0, SEEK_END), 0);
    char *text = g_malloc((size_t)size + 1);
    const ssize_t length = size > 0 ? pread(file, text, (size_t)size, 0) : 0;
    text[MAX(length, 0)] = '\0';
    if (file >= 0) {
        close(file);
    }
    return text;
}

/* Into files, not pipes, so that nothing that it leaves in the background can hold up the caller.
 */
bool process_capture(const process_spec *spec, process_result *result) {
    process_spec captured = *spec;
    captured.output = memfd_create("output", MFD_CLOEXEC);
    captured.messages = memfd_create("messages", MFD_CLOEXEC);
    const pid_t process =
        captured.output >= 0 && captured.messages >= 0 ? process_start(&captured) : 0;
    const int code = errno;
    result->status = process ? process_wait(process) : -1;
    result->output = take_text(captured.output);
    result->messages = take_text(captured.messages);
    errno = code;
    return process != 0;
}

void process_result_clear(process_result *result) {
    g_free(result->output);
    g_free(result->messages);
}
