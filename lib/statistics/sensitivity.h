/* Sobol' indices of a model that can take one group of inputs after another from a second point
 * for less than a whole evaluation each. */
#ifndef TR_STATISTICS_SENSITIVITY_H
#define TR_STATISTICS_SENSITIVITY_H

#include <tailrank/statistics.h>

/* y_mixed, groups x count, gets the responses at a with each group in turn taken from b. `ends` is
 * NULL where each input is its own group. Safe in any thread. */
typedef tr_status (*tr_mixer)(void *model_context, size_t groups, const size_t *ends, size_t count,
                              const double *a, const double *b, double *y_mixed);

/* As tr_sensitivity_sample_groups. `mixer` and `ends` may be NULL. */
tr_status tr_sensitivity_sample_mixed(const tr_model *model, tr_mixer mixer, size_t groups,
                                      const size_t *ends, tr_stream stream, uint64_t samples,
                                      tr_progress progress, tr_sensitivity *sensitivity);

#endif
