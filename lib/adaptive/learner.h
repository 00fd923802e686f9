/* A learner's state. No choice of a point may depend on the budget, which only cuts the sequence of
 * points off; the one exception is the turn to sampling the model. */
#ifndef TR_ADAPTIVE_LEARNER_H
#define TR_ADAPTIVE_LEARNER_H

#include "adaptive/exploring/probes.h"
#include "adaptive/fallback/model_sampling.h"
#include "adaptive/no_results.h"

#include <math.h>

typedef enum {
    TR_STREAM_DESIGN,
    TR_STREAM_COARSE,
    TR_STREAM_EXPLORING,
    TR_STREAM_CLOSE,
    TR_STREAM_TWINS,
    TR_STREAM_FAILURES,
    TR_STREAM_MODEL
} tr_stream_purpose;

struct tr_learner {
    tr_stream stream;
    size_t budget;
    double precision;
    tr_emulator emulator;
    tr_event_set events;
    tr_model_sampling sampling;

    /* Fitting. */
    size_t learnt;         /* the runs that the surrogates have been shown */
    size_t tested;         /* those of them that were predicted first */
    bool fitted;           /* there are surrogates */
    size_t *fitted_counts; /* outputs: the runs behind each output's process */
    double index;          /* the largest reliability index at the last estimate */
    tr_retries retries;

    /* Estimating. */
    size_t estimated; /* the runs at the last estimate */
    bool has_estimates, sampled_closely, precise;
    double stopping_runs; /* from so many runs on, a precision counts as confirmed */

    /* Proposing. */
    size_t proposed, design_drawn, pursuits, explorers, follow_ups;
    size_t runs_at_start;              /* when the first point was proposed */
    double exploring_due, probing_due; /* runs owed to exploring of any kind, and to probes */
};

/* A stream that is new with each new run. */
static inline tr_stream tr_learner_stream(const tr_learner *learner, tr_stream_purpose purpose) {
    return tr_stream_branch(tr_stream_branch(learner->stream, purpose),
                            learner->emulator.runs.count);
}

/* The runs that were added since the first proposal. */
static inline size_t tr_learner_own_runs(const tr_learner *learner) {
    return learner->proposed == 0 ? 0 : learner->emulator.runs.count - learner->runs_at_start;
}

/* The share of half-spaces below which probes are no longer owed. Where most runs came from
 * elsewhere, as after an edit, a precision asks for no more than ok does. */
static inline double tr_learner_exploring_goal(const tr_learner *learner,
                                               const tr_event_state *state) {
    const bool fresh = 2 * tr_learner_own_runs(learner) > learner->emulator.runs.count;
    const double for_ok = tr_probes_goal(state, state->coarse_exact);
    if (learner->precision > 0) {
        return fresh ? TR_EXPLORED_TO_STOP : for_ok;
    }
    /* The next estimate may find the surrogate less exact. */
    return fmin(for_ok, tr_probes_goal(state, false));
}

/* Brings the surrogates on which events depend up to date, if there are runs enough, and orients
 * the events. With `all`, it fits the other outputs too. */
tr_status tr_learner_fit(tr_learner *learner, bool all);

/* The same, but TR_NUMERICAL if there are too few runs. */
tr_status tr_learner_require_surrogates(tr_learner *learner, bool all);
/* The same, for the sake of one event, which must exist. */
tr_status tr_learner_find_event(tr_learner *learner, size_t event, const tr_event_state **state);

#endif
