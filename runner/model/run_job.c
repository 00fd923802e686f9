#include "model/run_job.h"

#include "base/files.h"

run_job *run_job_new(size_t count, size_t width) {
    run_job *job = g_new(run_job, 1);
    *job = (run_job){.count = count,
                     .width = width,
                     .points = g_malloc_n(count, width * sizeof(double)),
                     .positions = g_new(uint64_t, count)};
    return job;
}

run_job *run_job_part(const run_job *whole, size_t first, size_t count) {
    run_job *part = g_memdup2(whole, sizeof *whole);
    part->call = (solver_job){.is_urgent = whole->call.is_urgent};
    part->count = count;
    part->points =
        g_memdup2(whole->points + first * whole->width, count * whole->width * sizeof(double));
    part->positions = g_memdup2(whole->positions + first, count * sizeof(uint64_t));
    return part;
}

void run_job_free(run_job *job) {
    job_clear(&job->call);
    g_free(job->points);
    g_free(job->positions);
    g_free(job);
}

void run_job_discard(run_job *job) {
    if (job->call.folder) {
        files_remove_tree(job->call.folder);
    }
    run_job_free(job);
}
