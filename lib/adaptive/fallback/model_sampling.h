/* Samples the model itself, for a group of events that no surrogate fits well enough.
 *
 * A surrogate that is rough but of some use guides importance sampling, and goes on learning from
 * the runs. Where it tells next to nothing, subset simulation does without it. */
#ifndef TR_ADAPTIVE_FALLBACK_MODEL_SAMPLING_H
#define TR_ADAPTIVE_FALLBACK_MODEL_SAMPLING_H

#include "adaptive/batch.h"
#include "adaptive/event_set.h"

typedef enum {
    TR_NOT_SAMPLING,
    TR_BY_IMPORTANCE,
    TR_BY_SUBSETS
} tr_sampling_method;

/* All zero before it starts. */
typedef struct {
    tr_sampling_method method;
    bool finished;
    size_t event; /* the farthest of its group, whose other events get estimates too */
    tr_stream stream;
    size_t level_size; /* of subset simulation */

    size_t room, asked, proposed; /* points */
    size_t reclaimed;             /* `asked` when points were last proposed again */
    size_t answered;              /* the points before the first that has no run yet */
    double *points;               /* point by point, in the learner's space */
    size_t *runs;                 /* for each point, the number of its run plus 1, or 0 */
    double *case_points,
        *ratios;            /* of importance sampling: the true density over the sampled one */
    size_t matched;         /* the runs that were looked for among the points */
    tr_estimate *estimates; /* for each event; pf is 0 where there is none */
} tr_model_sampling;

void tr_model_sampling_clear(tr_model_sampling *sampling);

/* Chooses the method for an event, if one suits it and `runs_left`. */
tr_status tr_model_sampling_plan(tr_model_sampling *sampling, tr_event_set *set, size_t event,
                                 size_t runs_left, tr_stream stream);
/* After a method was chosen. */
tr_status tr_model_sampling_start(tr_model_sampling *sampling, tr_event_set *set);
/* Takes in new runs. */
tr_status tr_model_sampling_advance(tr_model_sampling *sampling, tr_event_set *set);
/* After the surrogates have learnt the new runs: asks for more, if the method depends on them. */
tr_status tr_model_sampling_renew(tr_model_sampling *sampling, tr_event_set *set);

/* Whether it has points left to propose, or waits for their runs. */
static inline bool tr_model_sampling_is_waiting(const tr_model_sampling *sampling) {
    return sampling->answered < sampling->asked;
}

/* For when no run is pending. Points that were proposed and never run are proposed once more, and
 * after that the sampling ends with what it has. */
void tr_model_sampling_reclaim(tr_model_sampling *sampling);

/* Adds its next point to the batch, if it has one. */
bool tr_model_sampling_propose(tr_model_sampling *sampling, tr_batch *batch);

#endif
