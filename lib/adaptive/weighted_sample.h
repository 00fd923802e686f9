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
#define TR_LEAST_PROBABILITY 1e-13

enum {
    TR_SMALLEST_LEVEL = 256,
    TR_LARGEST_LEVEL = 2048,
    /* A sample is dense in one of the regions, or else where the quantity is extreme. */
    TR_RESPONSE = TR_REGION_COUNT,
    TR_PART_COUNT
};

typedef struct {
    const tr_quantity *quantity;
    size_t part;       /* a region, or TR_RESPONSE */
    double sign;       /* 1 to climb towards high values of the quantity, -1 towards low ones */
    double farthest;   /* sign times the farthest threshold */
    size_t level_size; /* a power of two, from the smallest level to the largest */
} tr_sample_target;

/* All zero before its first use; it keeps its memory from one use to the next. */
typedef struct {
    size_t count, dimension;
    double *u;       /* for each point in turn, its variables */
    double *weights; /* they add up to about 1 */
    tr_forecast *forecasts;
    size_t forecast_room;
    tr_scratch storage;
    tr_emulator_scratch scratch;
} tr_weighted_sample;

void tr_weighted_sample_clear(tr_weighted_sample *sample);

/* The standard deviation of the wide density. */
double tr_weighted_sample_width(size_t dimension);

tr_status tr_weighted_sample_draw(tr_weighted_sample *sample, const tr_sample_target *target,
                                  tr_stream stream);

#endif
