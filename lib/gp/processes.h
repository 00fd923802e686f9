/* The processes of all the outputs of a model. A few are trained one by one. Many share one
 * covariance and its factorisation, each with a warp and an amplitude of its own; those that this
 * suits least, and those with ties or a series, still get a process to themselves. */
#ifndef TR_GP_PROCESSES_H
#define TR_GP_PROCESSES_H

#include "gp/process.h"

typedef struct tr_shared_fit tr_shared_fit;

typedef struct {
    size_t count;
    tr_process *each;
    tr_shared_fit *pools; /* a list of the shared regressions */
} tr_processes;

/* Clear the set even if this fails. */
tr_status tr_processes_create(size_t count, tr_processes *set);
void tr_processes_clear(tr_processes *set);

/* responses: one for each output, all of the same runs; one whose count is 0 is left as it is. */
tr_status tr_processes_update(tr_processes *set, const tr_atlas *atlas, const double *u,
                              const tr_responses *responses);

/* Forecasts without a level or noise. means, deviations: outputs x count. */
tr_status tr_processes_forecast(const tr_processes *set, size_t count, const double *u,
                                tr_scratch *scratch, double *means, double *deviations);

#endif
