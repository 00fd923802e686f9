/* The sampling methods, behind both forms of their public interface. */
#ifndef TR_RELIABILITY_SAMPLING_H
#define TR_RELIABILITY_SAMPLING_H

#include <tailrank/reliability.h>

#include "reliability/failures.h"
#include "reliability/region_search.h"

/* estimates: event_count; failures: event_count, or NULL. */
tr_status tr_sample_plainly(const tr_model *model, size_t event_count, const tr_event *events,
                            tr_stream stream, uint64_t samples, tr_progress progress,
                            tr_estimate *estimates, tr_failures *failures);

tr_status tr_sample_around(const tr_model *model, const tr_event *event,
                           const tr_design_point *point, const tr_sampling_options *options,
                           tr_search_listener listener, tr_estimate *estimate,
                           tr_failures *failures);

/* Draws around the origin, with the standard deviation `spread` in every direction. That finds
 * failure regions of any shape, but only among few inputs. */
tr_status tr_sample_widely(const tr_model *model, const tr_event *event, double spread,
                           const tr_sampling_options *options, tr_estimate *estimate,
                           tr_failures *failures);

/* Without a listener, it makes no search for regions that the chains pass by. */
tr_status tr_sample_by_levels(const tr_model *model, const tr_event *event,
                              const tr_sampling_options *options,
                              const tr_search_listener *listener, tr_estimate *estimate,
                              tr_failures *failures);

/* estimates, methods: event_count; failures: event_count, or NULL. */
tr_status tr_sample_as_needed(const tr_model *model, size_t event_count, const tr_event *events,
                              double cov, tr_stream stream, tr_progress progress,
                              tr_estimate *estimates, tr_method *methods, tr_failures *failures);

/* Whether runs without a result, which may all be failures, outweigh the failures that are known.
 * `lost` and `found` are their probabilities, on any one scale. */
bool tr_lost_runs_outweigh(uint64_t lost_runs, double lost, double found);

#endif
