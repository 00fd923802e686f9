/* Looks for failure modes of which the surrogate has seen no sign.
 *
 * Such a mode would be, roughly, a half-space no farther from the origin than the reliability
 * index. Any safe run inside a half-space rules that one out. So this takes a fixed sample of
 * half-spaces, and finds the point, predicted to be safe, that lies inside most of those that are
 * left. It is a corner, with many inputs far out at once, and lies in about a fifth of them in any
 * dimension. All depends on where the runs lie, and not on who asked for them or on the seed. */
#ifndef TR_ADAPTIVE_EXPLORING_PROBES_H
#define TR_ADAPTIVE_EXPLORING_PROBES_H

#include "adaptive/batch.h"
#include "adaptive/event_set.h"

/* A result is ok only once no probe would rule out a larger share of the half-spaces than this. An
 * exact surrogate has shown with fewer runs that all of them belong to one smooth mode. */
double tr_probes_goal(const tr_event_state *state, bool exact);
/* The same before a precision ends the runs, where the budget would allow more probes. */
#define TR_EXPLORED_TO_STOP 0.015
/* Probes that would rule out less are not worth a run. */
#define TR_PROBES_EXHAUSTED 0.004

/* Sets each event's `unexplored`, the share of the half-spaces that the best probe would rule out,
 * and its `idle_inputs`. */
tr_status tr_probes_assess(tr_event_set *set);

/* Adds the best probe for one event, if any is worth a run. The batch's points count as safe runs.
 * `gain` gets its share, or 0. */
tr_status tr_probes_propose(tr_event_set *set, const tr_event_state *state, tr_batch *batch,
                            double *gain);

#endif
