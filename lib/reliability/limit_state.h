/* One event's limit-state function g, with a count of the runs spent on it. */
#ifndef TR_RELIABILITY_LIMIT_STATE_H
#define TR_RELIABILITY_LIMIT_STATE_H

#include <tailrank/estimate.h>
#include <tailrank/model.h>

typedef struct {
    const tr_model *model;
    const tr_event *event;
    /* -1 turns g over, so that a method can take the origin to be on the safe side. */
    double sign;
    uint64_t runs, failed_runs, max_runs;
    size_t block; /* the most points in one call of the model */
    double *u, *y;
} tr_limit_state;

/* largest: the most points that will be asked for at once. Close it whatever the status. */
tr_status tr_limit_state_open(const tr_model *model, const tr_event *event, size_t largest,
                              uint64_t max_runs, tr_limit_state *limit);
void tr_limit_state_close(const tr_limit_state *limit);

bool tr_limit_state_affords(const tr_limit_state *limit, uint64_t count);
/* u: inputs x count; g: count. A concurrent model's points are shared among the threads. */
tr_status tr_limit_state_evaluate(tr_limit_state *limit, size_t count, const double *u, double *g);

/* The runs so far, with no probability yet. */
tr_estimate tr_limit_state_estimate(const tr_limit_state *limit, tr_verdict verdict);

#endif
