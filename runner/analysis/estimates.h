/* What the reliability methods of a study share. */
#ifndef RUNNER_ANALYSIS_ESTIMATES_H
#define RUNNER_ANALYSIS_ESTIMATES_H

#include "analysis/responses.h"

/* Whether the method did all that it was asked, even if that gave only a bound. */
bool estimate_is_finished(const tr_estimate *estimate);

/* Adds a row of the reliability table, with the runs that it cost and its status. */
void estimates_record(const responses *of, size_t event, const char *method, tr_estimate estimate);

/* Starts a step of progress for a method that takes one event at a time. */
void estimates_announce(const responses *of, tr_method method, size_t event);

/* Readies the original model for a method that samples, and gives that method's options. */
tr_sampling_options estimates_prepare_sampling(responses *of, const study_method *method,
                                               const tr_event *event);

#endif
