/* Outputs that are formulas of the inputs and of other outputs. They cost no run. */
#ifndef RUNNER_STUDY_OUTPUTS_DERIVED_H
#define RUNNER_STUDY_OUTPUTS_DERIVED_H

#include "study/study.h"

/* How many outputs the model gives. The derived ones follow them. */
size_t outputs_measured(const study_spec *study);
/* How many numbers the model gives for a point, in a row of a batch or in Dakota's results. */
size_t outputs_row_length(const study_spec *study);

/* Fills the derived rows of y from its others, with NaN where a formula is not finite.
 * x: inputs.model_count x count; y: output_count x count. Safe in any thread. */
void outputs_derive(const study_spec *study, size_t count, const double *x, double *y);
/* Whether a derived output changes with a parameter although the model's x stays the same. */
bool output_moves_with(const study_spec *study, size_t output, size_t parameter);

#endif
