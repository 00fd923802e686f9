/* The first points at which a sampling method saw its event fail. */
#ifndef TR_RELIABILITY_FAILURES_H
#define TR_RELIABILITY_FAILURES_H

#include <stddef.h>
#include <tailrank/status.h>

/* With `most` 0, it keeps nothing. */
typedef struct {
    size_t inputs, most, count;
    double *u; /* inputs x most; after tr_failures_pack, inputs x count */
    double *weights;
} tr_failures;

/* Close it whatever the status. */
tr_status tr_failures_open(size_t inputs, size_t most, tr_failures *failures);
void tr_failures_close(const tr_failures *failures);

/* u: the point's first coordinate, in a block of `stride` points. */
void tr_failures_add(tr_failures *failures, const double *u, size_t stride, double weight);
void tr_failures_pack(tr_failures *failures);

#endif
