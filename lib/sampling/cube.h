/* Designs in the unit cube, and their way to standard space. Each p is dimension x count, and lies
 * strictly between 0 and 1. */
#ifndef TR_SAMPLING_CUBE_H
#define TR_SAMPLING_CUBE_H

#include <tailrank/random.h>

/* Points 1 to count of the sequence, in Gray-code order. */
tr_status tr_cube_sobol(size_t dimension, size_t count, double *p);
/* sizes: size_count, rising. */
tr_status tr_cube_latin(tr_stream stream, size_t dimension, size_t size_count, const size_t *sizes,
                        double *p);
/* Replaces each value by its normal quantile, with the same bits on every processor. */
void tr_cube_to_standard(size_t count, double *values);

#endif
