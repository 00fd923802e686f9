/* A surrogate as a function of the study's standard space. */
#ifndef RUNNER_ANALYSIS_SURROGATES_VIEW_H
#define RUNNER_ANALYSIS_SURROGATES_VIEW_H

#include "analysis/context.h"

/* Gives the row a view if it needs one: for a discrete input, whose every value owns a whole
 * interval of standard space, or for a learner with a space of its own. */
void surrogate_view_attach(const analysis_context *analysis, surrogate_row *row);

/* A concurrent model of one output, which borrows the row's surrogate. */
tr_model surrogate_model(const surrogate_row *row);

/* Evaluates a model of the learner's space at points of the study's. u: rows x count, with any
 * further axes at zero. */
tr_status surrogate_evaluate_mapped(const analysis_context *analysis, const tr_model *model,
                                    size_t rows, size_t count, const double *u, double *y);

#endif
