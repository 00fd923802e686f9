/* The adaptive design's step of a study. */
#ifndef RUNNER_ANALYSIS_ADAPTIVE_ADAPTIVE_H
#define RUNNER_ANALYSIS_ADAPTIVE_ADAPTIVE_H

#include "analysis/adaptive/learning.h"

/* Spends the study's budget, if it has one, and records the results. It sets analysis->learner. */
bool adaptive_spend_budget(analysis_context *analysis);

/* A learner with the study's events. The caller frees it, whatever the status. */
tr_status adaptive_create_learner(const study_spec *study, uint64_t seed, tr_learner **learner);
/* Short of a `precision` that the user chose, budget is not saved while a target is undecided. */
bool adaptive_may_stop(const study_spec *study, const tr_learner *learner);

/* Samples analysis->learner closely, and puts its surrogates, its estimates of the study's events
 * and its runs into the results. */
bool adaptive_record(const analysis_context *analysis, const learning_outcome *outcome);

/* The estimate of any of a learner's events, with its status and cause. */
reliability_row adaptive_estimate(const tr_learner *learner, size_t event,
                                  const learning_outcome *outcome);

#endif
