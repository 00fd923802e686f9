/* Maximum-likelihood estimates of each family's parameters. */
#ifndef TR_PROBABILITY_FIT_LIKELIHOOD_H
#define TR_PROBABILITY_FIT_LIKELIHOOD_H

#include <tailrank/distribution.h>

/* x: rising values that the family can take, and only for poisson all equal. A gpd starts at 0. */
tr_status tr_maximise_likelihood(tr_distribution_family family, size_t count, const double *x,
                                 double *parameters);

#endif
