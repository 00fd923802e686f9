/* What the reliability methods of a study share. */
#ifndef RUNNER_ANALYSIS_METHODS_ESTIMATES_H
#define RUNNER_ANALYSIS_METHODS_ESTIMATES_H

#include "analysis/runs/responses.h"

#include <tailrank/reliability_methods.h>

G_DEFINE_AUTOPTR_CLEANUP_FUNC(tr_reliability_options, tr_reliability_options_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(tr_reliability_result, tr_reliability_result_free)

/* A row of the reliability table, with the runs that it cost. */
reliability_row estimates_row(const responses *evaluator, size_t event, estimator method,
                              tr_estimate estimate);
/* Gives the row the failures that its method sampled, with their outputs. */
tr_status estimates_keep_failures(const responses *evaluator, size_t dimension,
                                  const tr_reliability_result *result, reliability_row *row);
void estimates_record(const responses *evaluator, reliability_row row);

/* Starts a step of progress for a method that takes one event at a time. */
void estimates_announce(const responses *evaluator, tr_method method, size_t event);

/* Readies the original model for a method that samples, and sets that method's options. The event
 * is NULL for a method that takes all at once. */
void estimates_prepare_sampling(responses *evaluator, const study_method *method,
                                const tr_event *event, tr_reliability_options *options);
/* For a method that takes one event at a time, on the original model: a log of its failures, which
 * the evaluator borrows. On a surrogate, NULL. */
failure_log *estimates_log_failures(responses *evaluator, const tr_model *model);

#endif
