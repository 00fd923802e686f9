/* Holds each estimate against the runs of the model, whichever step made them. */
#ifndef RUNNER_ANALYSIS_JUDGE_EVIDENCE_H
#define RUNNER_ANALYSIS_JUDGE_EVIDENCE_H

#include "analysis/context.h"

/* Sets the evidence of every estimate, whose status must be known. */
void evidence_weigh(const analysis_context *analysis);

/* Whether a run collapsed at a point where the row's surrogate does not fail. */
bool evidence_of_unseen_collapse(const analysis_context *analysis, const reliability_row *row);

#endif
