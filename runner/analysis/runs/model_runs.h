/* Single runs of the model, as evidence: for the judge, and for the report. */
#ifndef RUNNER_ANALYSIS_RUNS_MODEL_RUNS_H
#define RUNNER_ANALYSIS_RUNS_MODEL_RUNS_H

#include "analysis/context.h"

/* Notes the failures among the stored runs. While it is to be noted what an adaptive design
 * has seen, the runs of this study's own later steps are left out.
 */
bool model_runs_observe_stored(const analysis_context *analysis);

/* Adds a row to the results' `model_runs`, with no predictions yet. */
run_row *model_runs_add(const analysis_context *analysis, const known_run *run);

#endif
