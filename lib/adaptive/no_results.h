/* Tells runs that gave no result by chance from those that mark a region where the solver gives up.
 * The test is a retry: a run just beyond one without a result. If that has a result, it was chance.
 * Until then the place counts as unknown, for solvers often give up where the structure does. */
#ifndef TR_ADAPTIVE_NO_RESULTS_H
#define TR_ADAPTIVE_NO_RESULTS_H

#include "adaptive/runs.h"

enum {
    TR_MOST_RETRIES = 16 /* that wait at a time */
};

/* The runs that are to be retried, the latest first. */
typedef struct {
    size_t count;
    size_t runs[TR_MOST_RETRIES];
} tr_retries;

/* Sets `by_chance` in each run without a result. */
void tr_no_results_classify(tr_runs *runs, tr_retries *retries);

/* u: inputs. */
void tr_no_results_retry(const tr_runs *runs, size_t run, double *u);

#endif
