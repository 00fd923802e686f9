/* From what is known of an event to its estimate, its status, and the cause of a status but ok. */
#ifndef TR_ADAPTIVE_VERDICT_H
#define TR_ADAPTIVE_VERDICT_H

#include "adaptive/event_state.h"

/* Without its counts of runs. `tests`: the runs that were predicted before they were learnt. */
tr_estimate tr_verdict_estimate(const tr_event_state *state, size_t tests, tr_cause *cause);

/* Whether both ends of the interval are within a fraction of |beta|, or of `least_index` if more.
 */
bool tr_estimate_is_within(const tr_estimate *estimate, double fraction, double least_index);
/* Whether the interval is narrow enough for the status ok. */
bool tr_estimate_is_narrow(const tr_estimate *estimate);

#endif
