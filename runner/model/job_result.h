/* What a job that has ended amounts to. */
#ifndef RUNNER_MODEL_JOB_RESULT_H
#define RUNNER_MODEL_JOB_RESULT_H

#include "model/simulator_internal.h"

typedef struct {
    run_status status; /* of the job as a whole */
    char *cause;
    job_outputs outputs;
    bool collapsed; /* of a batch: some point has, and it is not known which */
} job_result;

/* False if the job's files cannot be read. */
bool job_result_read(simulator *model, const run_job *job, job_result *result, GError **error);
void job_result_clear(job_result *result);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(job_result, job_result_clear)

/* The run of one point of a single job or a good batch, as yet without its folder and files. */
stored_run job_result_run(const simulator *model, const run_job *job, const job_result *result,
                          size_t row);
/* Sets a run's status, cause, outputs and series from what has been read. */
void job_result_take_row(const job_outputs *outputs, size_t row, stored_run *run);

/* The files of a job that are to be kept in the store. The caller frees them. */
file_pack *job_result_pack(simulator *model, const solver_job *job);

#endif
