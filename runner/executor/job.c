#include "executor/job.h"

#include "base/text.h"

#include <fcntl.h>
#include <unistd.h>

enum {
    TAIL_BYTES = 2048
};

void job_clear(solver_job *job) {
    g_free(job->folder);
    g_free(job->command);
    g_free(job->submission);
    g_free(job->cluster);
    g_free(job->remark);
}

char *job_path(const solver_job *job, const char *name) {
    return g_build_filename(job->folder, name, NULL);
}

char *job_file_tail(const solver_job *job, const char *name) {
    g_autofree char *path = job_path(job, name);
    const int file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (file < 0) {
        return NULL;
    }
    char bytes[TAIL_BYTES];
    const off_t size = lseek(file, 0, SEEK_END);
    const ssize_t count =
        size > 0 ? pread(file, bytes, sizeof bytes, MAX(size - TAIL_BYTES, 0)) : 0;
    close(file);
    size_t length = (size_t)MAX(count, 0);
    char *text = length > 0 ? text_decode(bytes, &length) : NULL;
    for (size_t i = 0; text && i < length; i++) {
        if (g_ascii_iscntrl(text[i]) && text[i] != '\n') {
            text[i] = ' ';
        }
    }
    return text;
}
