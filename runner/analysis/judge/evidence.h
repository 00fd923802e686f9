/* Holds each estimate against the runs of the model, whichever step made them. */
#ifndef RUNNER_ANALYSIS_JUDGE_EVIDENCE_H
#define RUNNER_ANALYSIS_JUDGE_EVIDENCE_H

#include "analysis/context.h"

/* Sets the evidence of every estimate, whose status must be known. */
void evidence_weigh(const analysis_context *analysis);

/* Whether a run collapsed at a point where the row's surrogate does not fail. */
bool evidence_of_unseen_collapse(const analysis_context *analysis, const reliability_row *row);

/* Whether the inputs are all discrete, and the response may equal the threshold. */
bool evidence_of_ties(const analysis_context *analysis, size_t event);

typedef struct {
    const study_input *input; /* NULL if there is none */
    double value, probability;
} unrun_value;

/* A value of a discrete input that could matter to the row, and that its fixed design never has.
 * Such values often stand for cases, such as a missing bolt, which no polynomial can foresee. */
unrun_value evidence_of_unrun_value(const analysis_context *analysis, const reliability_row *row);

#endif
