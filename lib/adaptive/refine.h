/* Chooses among the events' candidates those whose runs would remove the most uncertainty. */
#ifndef TR_ADAPTIVE_REFINE_H
#define TR_ADAPTIVE_REFINE_H

#include "adaptive/batch.h"
#include "adaptive/event_set.h"

enum {
    TR_POOLED_EVENTS = 12
};

/* For each event in turn, its candidates and then its inner points; and last the pending points. */
typedef struct {
    size_t events, offered, count; /* offered: without the pending points */
    const tr_event_state *states[TR_POOLED_EVENTS];
    bool pursuing;        /* the next point is to be the first event's, which no run came near */
    double *u, *loadings; /* inputs x count, and sources x count */
    double *discounts, *noises;
    double *covariances; /* count x count; the correlations at first */
    double *column;
    double *storage; /* the owner frees it */
} tr_pool;

/* The batch's points are pending. With `may_pursue`, a threshold that no run came near goes first.
 */
tr_status tr_pool_open(tr_event_set *set, const tr_batch *batch, bool may_pursue, tr_pool *pool);

/* False if no point is worth a run. */
bool tr_pool_add_best(tr_pool *pool, tr_batch *batch);

#endif
