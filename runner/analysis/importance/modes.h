/* Each mode's part in the failure of a series system. */
#ifndef RUNNER_ANALYSIS_IMPORTANCE_MODES_H
#define RUNNER_ANALYSIS_IMPORTANCE_MODES_H

#include "analysis/context.h"

/* Appends a failure_mode for each mode that the answer's limit state has. */
tr_status modes_find(const analysis_context *analysis, const reliability_row *answer,
                     GArray *modes);

#endif
