/* A copy of a finished run, until it is its turn to be learnt. */
#ifndef RUNNER_ANALYSIS_ADAPTIVE_KEPT_RUN_H
#define RUNNER_ANALYSIS_ADAPTIVE_KEPT_RUN_H

#include "model/simulator.h"

#include <tailrank/learner.h>

typedef struct {
    known_run run; /* it has no purpose or payer, and points to the arrays below */
    double *x, *y;
    size_t series_count;
    output_series *series;
} kept_run;

kept_run *kept_run_new(const study_spec *study, const known_run *run);
/* Takes NULL too. */
void kept_run_free(void *kept);

/* u: the run's point in the learner's space. */
tr_status learner_add_known_run(tr_learner *learner, const study_spec *study, const double *u,
                                const known_run *run);

#endif
