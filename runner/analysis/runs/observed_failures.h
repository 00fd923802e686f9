/* For each event, the runs of the model that failed it nearest to the origin of standard space.
 * Those are the likeliest failures seen, and so the ones that an estimate must not have missed. */
#ifndef RUNNER_ANALYSIS_RUNS_OBSERVED_FAILURES_H
#define RUNNER_ANALYSIS_RUNS_OBSERVED_FAILURES_H

#include "study/study.h"

typedef struct observed_failures observed_failures;

typedef struct {
    double distance; /* from the origin */
    bool collapsed;
    double *u; /* inputs.dimension */
} observed_failure;

observed_failures *observed_failures_new(const study_spec *study);
void observed_failures_free(observed_failures *failures);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(observed_failures, observed_failures_free)

/* u: rows x count, with any further axes at zero. response: the event's output or limit state,
 * which is infinite for a collapsed run. */
void observed_failures_offer(observed_failures *failures, size_t event, size_t rows, size_t count,
                             const double *u, const double *response);

/* observed_failure entries, from the nearest. */
const GArray *observed_failures_of(const observed_failures *failures, size_t event);
/* Whether a run lay exactly on the threshold, or every run a whole number away from it. */
bool observed_failures_may_tie(const observed_failures *failures, size_t event);
/* Infinite if no run has failed the event. */
double observed_failures_nearest(const observed_failures *failures, size_t event);

#endif
