#include "executor/job.h"

#include "base/files.h"

#include <string.h>

solver_job *job_new(size_t count, size_t width, const char *purpose) {
    solver_job *job = g_new0(solver_job, 1);
    job->count = count;
    job->points = g_malloc_n(count, width * sizeof *job->points);
    job->purpose = g_strdup(purpose);
    return job;
}

solver_job *job_part(const solver_job *whole, size_t width, size_t first, size_t count) {
    solver_job *part = job_new(count, width, whole->purpose);
    memcpy(part->points, whole->points + first * width, count * width * sizeof *part->points);
    part->slots = whole->slots ? g_memdup2(whole->slots + first, count * sizeof(size_t)) : NULL;
    part->attempt = whole->attempt;
    return part;
}

void job_free(solver_job *job) {
    g_free(job->points);
    g_free(job->slots);
    g_free(job->purpose);
    g_free(job->folder);
    g_free(job->command);
    g_free(job->remark);
    g_free(job);
}

char *job_path(const solver_job *job, const char *name) {
    return g_build_filename(job->folder, name, NULL);
}

void job_discard(solver_job *job) {
    if (job->folder) {
        files_remove_tree(job->folder);
    }
    job_free(job);
}
