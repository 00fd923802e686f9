/* The user's model: a formula or a command, with the store of its finished runs. */
#ifndef RUNNER_MODEL_SIMULATOR_H
#define RUNNER_MODEL_SIMULATOR_H

#include "study/study.h"

typedef struct simulator simulator;

typedef struct {
    /* The results folder, which exists and is locked until the simulator closes. NULL stores
     * nothing, and runs in a temporary folder. */
    const char *folder;
    size_t jobs;       /* runs at a time */
    bool retry_failed; /* run again what is stored as failed, even with on_failure: skip */
} simulator_options;

/* Checks the command, templates and patterns, and runs nothing. Borrows the study. For a study
 * without a model it only locks the folder. */
simulator *simulator_open(const study_spec *study, const simulator_options *options,
                          GError **error);
void simulator_close(simulator *model);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(simulator, simulator_close)

typedef struct {
    const char *purpose; /* stored with each run: design, validation, form, adaptive, and so on */
    bool store;
    /* A search may leave the model's domain: once some run has succeeded, a failed one gives NaN
     * whatever on_failure says. */
    bool probing;
    /* For progress, where these points are a part of more; `total` 0 where they are all. */
    uint64_t done, total;
} run_request;

/* x: inputs.model_count x count; y: output_count x count. Stored runs are not repeated, nor are
 * points that occur twice. A failed run is FAULT_MODEL, or with on_failure: skip NaN in every
 * output. For the main thread only. */
bool simulator_run(simulator *model, const run_request *request, size_t count, const double *x,
                   double *y, GError **error);

typedef struct {
    uint64_t made;   /* since it was opened */
    uint64_t reused; /* found in the store, from before it was opened */
    uint64_t failed; /* among both */
} run_counts;

run_counts simulator_counts(const simulator *model);

/* For `check`: warns of files that the command names, and that its runs may lack or that its
 * fingerprint leaves out. */
void simulator_advise(const simulator *model);
/* Where the last single run's output was found, as in "bridge.dat, line 4". The caller frees it. */
char *simulator_whereabouts(const simulator *model, size_t output);
/* How long the last good call of the command took, without any wait in a queue. */
double simulator_last_seconds(const simulator *model);

#endif
