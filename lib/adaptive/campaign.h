/* One adaptive design under way: its runs, its surrogates, and what they say of the events. No
 * choice here may depend on the budget, which only cuts the sequence of points off. */
#ifndef TR_ADAPTIVE_CAMPAIGN_H
#define TR_ADAPTIVE_CAMPAIGN_H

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
} tr_campaign;

/* Borrows its arguments. Clear the campaign even if this fails, and do not move it. */
tr_status tr_campaign_start(const tr_model *model, const tr_limit_states *limit_states,
                            size_t event_count, const tr_event *events,
                            const tr_adaptive_options *options, tr_campaign *campaign);
void tr_campaign_clear(tr_campaign *campaign);

/* Runs one batch, or what the budget allows of it. Then, once there are runs enough, it updates the
 * surrogates and glances at them. */
tr_status tr_campaign_advance(tr_campaign *campaign);

/* Samples the surrogates closely. */
tr_status tr_campaign_settle(tr_campaign *campaign);

/* estimates: one for each event. */
void tr_campaign_estimate(const tr_campaign *campaign, tr_estimate *estimates);

/* surrogates: one for each output; the caller frees them even if this fails. */
tr_status tr_campaign_export(tr_campaign *campaign, tr_gp **surrogates);

#endif
