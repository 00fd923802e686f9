/* The values of a discrete input often name cases, such as a missing bolt, and then nothing follows
 * for one from its neighbours. So each value that is likely enough to matter needs a run near the
 * threshold. An input without effect may act in just one case, so those are tried with each too. */
#ifndef TR_ADAPTIVE_EXPLORING_UNTRIED_H
#define TR_ADAPTIVE_EXPLORING_UNTRIED_H

#include "adaptive/batch.h"
#include "adaptive/event_state.h"

/* The inputs without effect, and how far out to try them. */
typedef struct {
    const bool *flags; /* inputs */
    double distance;
} tr_idle_inputs;

/* Looks for a trial of such a value that no run and no point of the batch has made. If there is
 * one, `point` (inputs), unless it is NULL, gets it. */
tr_status tr_find_untried_value(const tr_event_state *state, const tr_batch *batch,
                                tr_idle_inputs idle, double *point, bool *found);

#endif
