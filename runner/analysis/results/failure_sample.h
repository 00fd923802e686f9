/* Samples of the inputs, given that an event fails: what importance factors are made from. */
#ifndef RUNNER_ANALYSIS_RESULTS_FAILURE_SAMPLE_H
#define RUNNER_ANALYSIS_RESULTS_FAILURE_SAMPLE_H

#include "study/study.h"

/* Owns its arrays. The weights have any scale. */
typedef struct {
    size_t count, dimension;
    double *u; /* dimension x count; the model's own axes, or more */
    double *y; /* output_count x count; NaN for a collapsed run */
    double *weights;
} failure_sample;

/* How many points one sample may hold, so that a study's samples together stay small. */
size_t failure_sample_limit(const study_spec *study);
/* Copies u and the weights, which may be NULL for equal ones. y is NaN, for the caller to fill. */
failure_sample failure_sample_new(const study_spec *study, size_t count, size_t dimension,
                                  const double *u, const double *weights);
void failure_sample_clear(failure_sample *sample);

/* The first runs of the model that failed each event. */
typedef struct failure_log failure_log;

/* dimension: of the runs; most: for each event. */
failure_log *failure_log_new(const study_spec *study, size_t dimension, size_t most);
void failure_log_free(failure_log *log);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(failure_log, failure_log_free)

/* u: dimension x count; y: output_count x count; response: the event's. */
void failure_log_offer(failure_log *log, size_t event, size_t count, const double *u,
                       const double *y, const double *response);
/* Where the runs were a plain sample, they are the event's sample. */
failure_sample failure_log_sample(const failure_log *log, size_t event);
/* Fills in the outputs of a sample whose points are among the runs. */
void failure_log_fill(const failure_log *log, size_t event, const failure_sample *sample);

#endif
