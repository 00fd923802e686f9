/* Holds the runs against an event: where they lie, and whether the surrogates agree with them. */
#ifndef TR_ADAPTIVE_REVIEW_H
#define TR_ADAPTIVE_REVIEW_H

#include "adaptive/event_set.h"

/* How far each run is into the event's rare side; NaN without a result. excesses: one for each run.
 * Variables of a limit state that the runs do not have are at their medians. */
tr_status tr_review_excesses(tr_event_set *set, const tr_event_state *state, double *excesses);
/* The same for the predictions that were made before the runs; NaN where none was. */
tr_status tr_review_predicted_excesses(tr_event_set *set, const tr_event_state *state,
                                       double *excesses);

/* At points of the learner's space (inputs x count), with other variables at their medians. */
tr_status tr_review_forecast(tr_event_set *set, const tr_event_state *state, size_t count,
                             const double *model_u, tr_forecast *forecasts);

/* Marks as fitted those of the first `end` runs that the surrogates must learn. A run far out is
 * left aside if it is as safe as was predicted: it has nothing to teach of the thresholds, and
 * whatever else the model does out there would spoil the fit. `added` gets how many were marked. */
tr_status tr_review_admit(tr_event_set *set, tr_runs *runs, size_t end, double far_radius,
                          size_t *added);

/* After sampling: sets approached, crossings, has_jump and contradicted. */
tr_status tr_review_event(tr_event_set *set, tr_event_state *state);

#endif
