/* Working memory that grows when it must, so that loops do not allocate. */
#ifndef TR_CORE_SCRATCH_H
#define TR_CORE_SCRATCH_H

#include "core/error.h"
#include "core/memory.h"

typedef struct {
    double *values; /* the owner frees it */
    size_t size;
} tr_scratch;

/* What it held is lost. */
static inline tr_status tr_scratch_reserve(tr_scratch *scratch, size_t size) {
    if (scratch->values == NULL || size > scratch->size) {
        free(scratch->values);
        scratch->size = size + size / 2;
        scratch->values = TR_NEW(double, scratch->size);
    }
    return scratch->values == NULL ? TR_FAIL_MEMORY() : TR_OK;
}

/* Takes the next `size` values of a block. */
static inline double *tr_carve(double **rest, size_t size) {
    double *part = *rest;
    *rest += size;
    return part;
}

static inline size_t tr_smaller(size_t a, size_t b) {
    return a < b ? a : b;
}

static inline size_t tr_larger(size_t a, size_t b) {
    return a > b ? a : b;
}

static inline size_t tr_round_up(size_t count, size_t multiple) {
    return (count + multiple - 1) / multiple * multiple;
}

/* Copies one point between blocks of `from_count` and `to_count` points. */
static inline void tr_copy_point(size_t rows, const double *from, size_t from_count, double *to,
                                 size_t to_count) {
    for (size_t i = 0; i < rows; i++) {
        to[i * to_count] = from[i * from_count];
    }
}

#endif
