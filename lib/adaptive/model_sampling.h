/* Subset simulation on the model itself, for an event that no surrogate fits.
 *
 * The method calls a model, while a learner is told of runs. So it is started afresh whenever runs
 * have come in, on a model that answers from them, and is stopped at the first points that are new.
 */
#ifndef TR_ADAPTIVE_MODEL_SAMPLING_H
#define TR_ADAPTIVE_MODEL_SAMPLING_H

#include "adaptive/batch.h"
#include "adaptive/event_set.h"

/* All zero before it starts. */
typedef struct {
    bool started, finished;
    size_t event; /* the farthest of its group, whose other events get estimates too */
    size_t level_size, most_runs;
    tr_stream stream;
    size_t asked, proposed, answered; /* points; the last counts those before the first gap */
    double *points;                   /* most_runs, point by point */
    size_t *runs;                     /* for each point, the number of its run plus 1, or 0 */
    size_t matched;                   /* the runs that were looked for among the points */
    tr_estimate *estimates;           /* for each event; pf is 0 where there is none */
} tr_model_sampling;

void tr_model_sampling_clear(tr_model_sampling *sampling);

/* Starts on an event if `runs_left` are enough for it. */
tr_status tr_model_sampling_start(tr_model_sampling *sampling, tr_event_set *set, size_t event,
                                  size_t runs_left, tr_stream stream);
/* Takes in new runs, and goes on if all that it asked for are there. */
tr_status tr_model_sampling_advance(tr_model_sampling *sampling, tr_event_set *set);

static inline bool tr_model_sampling_is_under_way(const tr_model_sampling *sampling) {
    return sampling->started && !sampling->finished;
}

/* Adds a point that it waits for, if there is one. */
bool tr_model_sampling_propose(tr_model_sampling *sampling, tr_batch *batch);

#endif
