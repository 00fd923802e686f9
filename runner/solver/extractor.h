/* From the folder of a finished run to its outputs. Derived outputs are not its concern. For the
 * main thread only. */
#ifndef RUNNER_SOLVER_EXTRACTOR_H
#define RUNNER_SOLVER_EXTRACTOR_H

#include "executor/job.h"
#include "solver/output/selection.h"
#include "study/study.h"

/* A template that is also an output file gets this time, which shows if the model left it alone. */
enum {
    UNTOUCHED_TIME = 1000000000
};

typedef struct extractor extractor;

/* Compiles the patterns. Borrows the study. */
extractor *extractor_new(const study_spec *study, GError **error);
void extractor_free(extractor *reader);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(extractor, extractor_free)

/* These lists end with NULL. */

/* How each output is read. In one run, equal rules give equal values. */
const char *const *extractor_rules(const extractor *reader);
/* The files in a run's folder that hold the outputs, each once. */
const char *const *extractor_files(const extractor *reader);
/* The files in which `collapse` looks for its pattern. */
const char *const *extractor_collapse_files(const extractor *reader);

/* The names of the values that a Dakota driver is asked for. */
const GPtrArray *extractor_functions(const extractor *reader);

typedef struct {
    read_outcome outcome;
    char *cause; /* unless READ_OK */
    size_t count, width;
    size_t good_rows;      /* of a batch: those before its fault */
    double *y;             /* count x width, run after run; NaN in a bad row of a good batch */
    output_series *series; /* likewise; NULL if no output has one */
} job_outputs;

void job_outputs_clear(job_outputs *outputs);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(job_outputs, job_outputs_clear)

/* Reads one run, or a batch of `count`. False only if a file cannot be read, with FAULT_SYSTEM.
 * Warns, once for each output and reason, of values that may not be the ones that are meant. */
bool extractor_read(extractor *reader, const char *folder, size_t count, job_outputs *outputs,
                    GError **error);
/* What the last single run gave for an output, and where. NULL before the first. */
const selection *extractor_last(const extractor *reader, size_t output);

/* Whether a single run that has ended meets the study's `collapse`. `has_result` says that it
 * exited with 0 and its outputs were read. */
bool extractor_sees_collapse(const extractor *reader, const solver_job *job, bool has_result);

#endif
