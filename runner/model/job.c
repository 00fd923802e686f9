#include "model/job.h"

#include "base/files.h"

#include <string.h>

job *job_new(size_t count, size_t width, const char *purpose) {
    job *work = g_new0(job, 1);
    work->count = count;
    work->points = g_malloc_n(count, width * sizeof *work->points);
    work->purpose = g_strdup(purpose);
    return work;
}

job *job_part(const job *whole, size_t width, size_t first, size_t count) {
    job *part = job_new(count, width, whole->purpose);
    memcpy(part->points, whole->points + first * width, count * width * sizeof *part->points);
    part->slots = whole->slots ? g_memdup2(whole->slots + first, count * sizeof(size_t)) : NULL;
    part->attempt = whole->attempt;
    return part;
}

void job_free(job *work) {
    g_free(work->points);
    g_free(work->slots);
    g_free(work->purpose);
    g_free(work->folder);
    g_free(work->command);
    g_free(work->remark);
    g_free(work);
}

char *job_path(const job *work, const char *name) {
    return g_build_filename(work->folder, name, NULL);
}

void job_discard(job *work) {
    if (work->folder) {
        files_remove_tree(work->folder);
    }
    job_free(work);
}
