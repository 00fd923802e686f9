/* A running mean and sum of squared deviations that do not cancel: Welford (1962). */
#ifndef TR_STATISTICS_MOMENTS_H
#define TR_STATISTICS_MOMENTS_H

#include <stdint.h>

/* `count` includes the new value. */
static inline void tr_moments_add(double value, uint64_t count, double *mean, double *spread) {
    const double deviation = value - *mean;
    *mean += deviation * (1 / (double)count);
    *spread += deviation * (value - *mean);
}

#endif
