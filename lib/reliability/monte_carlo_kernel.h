/* Counting the points of a block that fail. */
#ifndef TR_RELIABILITY_MONTE_CARLO_KERNEL_H
#define TR_RELIABILITY_MONTE_CARLO_KERNEL_H

#include "core/kernel.h"

#include <tailrank/monte_carlo.h>

typedef struct {
    /* y: the event's own output at `count` points. */
    void (*add)(tr_tally *tally, const tr_event *event, size_t count, const double *y);
} tr_tally_kernels;

TR_KERNEL_DECLARE(tr_tally_kernels, tr_tally_kernel);

#endif
