/* The scalar product for short vectors, summed in order so that every processor agrees. */
#ifndef TR_CORE_DOT_H
#define TR_CORE_DOT_H

#include <stddef.h>

static inline double tr_dot(size_t count, const double *a, const double *b) {
    double sum = 0;
    for (size_t i = 0; i < count; i++) {
        sum += a[i] * b[i];
    }
    return sum;
}

#endif
