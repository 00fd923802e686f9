/* FORM, and the methods that start from its design point: SORM and importance sampling. */
#ifndef RUNNER_ANALYSIS_METHODS_DESIGN_POINT_H
#define RUNNER_ANALYSIS_METHODS_DESIGN_POINT_H

#include "analysis/methods/estimates.h"

/* Estimates every event, each search starting from the previous threshold's design point. */
tr_status design_point_estimate(responses *evaluator, const study_method *method,
                                tr_reliability_options *options);

#endif
