/* Importance sampling without a design point. */
#ifndef TR_RELIABILITY_IMPORTANCE_H
#define TR_RELIABILITY_IMPORTANCE_H

#include <tailrank/reliability.h>

/* Draws around the origin, with the standard deviation `spread` in every direction. That finds
 * failure regions of any shape, but only among few inputs. */
tr_status tr_widened_sampling(const tr_model *model, const tr_event *event, double spread,
                              const tr_sampling_options *options, tr_estimate *estimate);

#endif
