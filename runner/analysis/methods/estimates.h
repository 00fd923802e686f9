/* What the reliability methods of a study share. */
#ifndef RUNNER_ANALYSIS_METHODS_ESTIMATES_H
#define RUNNER_ANALYSIS_METHODS_ESTIMATES_H

#include "analysis/responses.h"

/* A row of the reliability table, with the runs that it cost. */
reliability_row estimates_row(const responses *evaluator, size_t event, estimator method,
                              tr_estimate estimate);
void estimates_record(const responses *evaluator, reliability_row row);

/* Starts a step of progress for a method that takes one event at a time. */
void estimates_announce(const responses *evaluator, tr_method method, size_t event);

/* Readies the original model for a method that samples, and gives that method's options. */
tr_sampling_options estimates_prepare_sampling(responses *evaluator, const study_method *method,
                                               const tr_event *event);

#endif
