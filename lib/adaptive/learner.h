/* One adaptive design under way: its runs, its surrogates, and what they say of the events. No
 * choice here may depend on the budget, which only cuts the sequence of points off. */
#ifndef TR_ADAPTIVE_LEARNER_H
#define TR_ADAPTIVE_LEARNER_H

#include "adaptive/proposal.h"

typedef struct {
    const tr_model *model;
    const tr_adaptive_options *options;
    tr_runs runs;
    tr_atlas atlas;
    tr_process *processes; /* one for each output */
    tr_emulator emulator;
    tr_survey survey;
    size_t spent, failed; /* the runs of the budget */
    size_t tested;        /* runs that were predicted before they were made */
    bool surveyed;        /* the surrogates exist, and the survey has looked at them */
    double exploring_due; /* runs owed to exploration */
    tr_scratch blocks;
} tr_learner;

/* Borrows its arguments. Clear the campaign even if this fails, and do not move it. */
tr_status tr_learner_start(const tr_model *model, const tr_limit_states *limit_states,
                           size_t event_count, const tr_event *events,
                           const tr_adaptive_options *options, tr_learner *learner);
void tr_learner_clear(tr_learner *learner);

/* Runs one batch, or what the budget allows of it. Then, once there are runs enough, it updates the
 * surrogates and glances at them. */
tr_status tr_learner_advance(tr_learner *learner);

/* Samples the surrogates closely. */
tr_status tr_learner_settle(tr_learner *learner);

/* estimates: one for each event. */
void tr_learner_estimate(const tr_learner *learner, tr_estimate *estimates);

/* surrogates: one for each output; the caller frees them even if this fails. */
tr_status tr_learner_export(tr_learner *learner, tr_gp **surrogates);

#endif
