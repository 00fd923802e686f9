/* What is known of each output's distribution: moments, quantiles, density and sensitivity. */
#ifndef RUNNER_ANALYSIS_SURROGATES_DISTRIBUTION_H
#define RUNNER_ANALYSIS_SURROGATES_DISTRIBUTION_H

#include "analysis/context.h"

/* Adds the quantiles and the density of a sample. */
void distribution_of_sample(const analysis_context *analysis, size_t output, result_source source,
                            const tr_histogram *sample, uint64_t failed_runs);

/* Adds all of it for the surrogates of one source. */
bool distribution_of_surrogates(const analysis_context *analysis, result_source source);

#endif
