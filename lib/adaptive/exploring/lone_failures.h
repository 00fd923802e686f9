/* Runs that failed far out against the prediction, in a region where few others lie.
 *
 * One such run shows that a region exists, but not how near to the centre it comes. A surrogate may
 * take it for a remote bump, and a search that trusts the surrogate then never returns there. So
 * the region is followed inwards by runs alone: the run is drawn towards the centre, and its inputs
 * are set to their medians in turn, and each move is kept if the run still fails. Then a few runs
 * are scattered across the place that was found. All depends on where the runs lie, and not on who
 * asked. */
#ifndef TR_ADAPTIVE_EXPLORING_LONE_FAILURES_H
#define TR_ADAPTIVE_EXPLORING_LONE_FAILURES_H

#include "adaptive/batch.h"
#include "adaptive/event_set.h"

/* Sets each event's `lone_failure`: whether such a run has a move left; and `erratic`: whether one
 * was far from failing when it was repeated. */
tr_status tr_lone_failures_assess(tr_event_set *set);

/* Adds the next move, unless there is none, or it depends on a run that has not ended. */
tr_status tr_lone_failures_propose(tr_event_set *set, const tr_event_state *state, tr_batch *batch,
                                   bool *added);

#endif
