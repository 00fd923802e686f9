/* Counter-based random numbers: each is a function of its stream, variable and point alone,
 * with the same bits on every processor. */
#ifndef TAILRANK_RANDOM_H
#define TAILRANK_RANDOM_H

#include <stddef.h>
#include <stdint.h>
#include <tailrank/status.h>

typedef struct {
    uint64_t key;
} tr_stream;

TR_API tr_stream tr_stream_from_seed(uint64_t seed);
/* A stream independent of its parent and of the branches with other labels. */
TR_API tr_stream tr_stream_branch(tr_stream parent, uint64_t label);

/* Fill a block of rows x count with points `first` to `first + count - 1` of the stream. Uniform
 * numbers lie strictly between 0 and 1, and are independent of the stream's normal numbers. */
TR_API void tr_random_normal(tr_stream stream, size_t rows, uint64_t first, size_t count,
                             double *u);
TR_API void tr_random_uniform(tr_stream stream, size_t rows, uint64_t first, size_t count,
                              double *p);

#endif
