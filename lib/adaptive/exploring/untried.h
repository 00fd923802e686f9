/* The values of a discrete input often name cases, such as a missing bolt, and then nothing follows
 * for one from its neighbours. So each value that is likely enough to matter needs a run. */
#ifndef TR_ADAPTIVE_EXPLORING_UNTRIED_H
#define TR_ADAPTIVE_EXPLORING_UNTRIED_H

#include "adaptive/batch.h"
#include "adaptive/event_state.h"

/* Looks for such a value that no run and no point of the batch has. If there is one, `point`
 * (inputs), unless it is NULL, gets a point near the event's threshold that has it. */
tr_status tr_find_untried_value(const tr_event_state *state, const tr_batch *batch, double *point,
                                bool *found);

#endif
