/* A weighted sample of all of standard space, dense where a quantity may be extreme.
 *
 * It comes from subset simulation (Au and Beck 2001) with conditional sampling (Papaioannou et al.
 * 2015, "MCMC algorithms for subset simulation"), run under a normal density that is wider than
 * the true one and weighted back. The width lets the first level see failure regions that the
 * slope at the centre does not point to. */
#ifndef TR_ADAPTIVE_WEIGHTED_SAMPLE_H
#define TR_ADAPTIVE_WEIGHTED_SAMPLE_H

#include "adaptive/emulator.h"

/* Probabilities below this are not resolved. */
#define TR_CLOUD_FLOOR 1e-13

enum {
    TR_CLOUD_SMALLEST_LEVEL = 256,
    TR_CLOUD_LARGEST_LEVEL = 2048
};

typedef struct {
    size_t quantity;
    double sign;       /* 1 to climb towards high values, -1 towards low ones */
    double target;     /* sign times the farthest threshold */
    size_t level_size; /* a power of two, from the smallest level to the largest */
} tr_sample_target;

/* All zero before its first use; it keeps its memory from one use to the next. */
typedef struct {
    size_t count;
    double *u;       /* for each point in turn, its variables */
    double *weights; /* they add up to about 1 */
    double *unknown; /* 1 in a region where the model's runs fail, or else 0 */
    tr_forecast forecast;
    tr_scratch storage;
    tr_emulator_scratch scratch;
} tr_weighted_sample;

void tr_weighted_sample_clear(tr_weighted_sample *cloud);

/* The standard deviation of the wide density. */
double tr_weighted_sample_width(size_t dimension);

tr_status tr_weighted_sample_sample(tr_weighted_sample *cloud, const tr_emulator *emulator,
                                    const tr_sample_target *climb, tr_stream stream);

#endif
