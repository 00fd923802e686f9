/* The runs made so far. */
#ifndef TR_ADAPTIVE_RUNS_H
#define TR_ADAPTIVE_RUNS_H

#include <tailrank/model.h>

/* Set the first three members, and the rest to zero. */
typedef struct {
    size_t inputs;    /* the model's */
    size_t dimension; /* with the limit states' further variables */
    size_t outputs;
    size_t count, failed_count, capacity;
    double *records; /* for each run, u and then y; the owner frees it */
    /* Failed runs fill a region of their own, and do not strike here and there by chance. */
    bool failures_cluster;
} tr_runs;

static inline const double *tr_runs_point(const tr_runs *runs, size_t run) {
    return runs->records + run * (runs->dimension + runs->outputs);
}

static inline size_t tr_runs_usable(const tr_runs *runs) {
    return runs->count - runs->failed_count;
}

/* Whether any output is not a finite number. */
bool tr_runs_has_failed(const tr_runs *runs, size_t run);

/* u: rows x count, and further variables that it lacks are 0; y: outputs x count. */
tr_status tr_runs_add(tr_runs *runs, size_t rows, size_t count, const double *u, const double *y);

/* The runs that did not fail, as blocks. u: dimension x usable; y: outputs x usable. */
void tr_runs_gather(const tr_runs *runs, double *u, double *y);

/* Distances are in the model's inputs, which are `stride` apart in u. */
double tr_runs_squared_gap(const tr_runs *runs, const double *u, size_t stride);
/* Whether the nearest run failed. */
bool tr_runs_near_failure(const tr_runs *runs, const double *u, size_t stride);
size_t tr_runs_nearest_usable(const tr_runs *runs, const double *u);

#endif
