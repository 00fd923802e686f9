/* Vectors as wide as the instruction set for which a kernel is compiled. */
#ifndef TR_CORE_VECTOR_H
#define TR_CORE_VECTOR_H

#include "core/kernel.h"

#include <stdint.h>
#include <string.h>

#if defined(TR_KERNEL_AVX512) || defined(TR_KERNEL_AVX2)
#include <immintrin.h>
#endif

typedef double vector __attribute__((vector_size(TR_VECTOR_BYTES)));
typedef int64_t vector_bits __attribute__((vector_size(TR_VECTOR_BYTES)));

enum {
    LANES = TR_VECTOR_BYTES / sizeof(double),
    /* A tile is several vectors worked on together, so that none waits for its last result. */
    TILE_VECTORS = 4,
    TILE = TILE_VECTORS * LANES
};

static inline vector broadcast(double value) {
    return value - (vector){0};
}

static inline vector load(const double *from) {
    vector v;
    memcpy(&v, from, sizeof v);
    return v;
}

static inline void store(double *to, vector v) {
    memcpy(to, &v, sizeof v);
}

static inline vector multiply_add(vector a, vector b, vector c) {
#if defined(TR_KERNEL_AVX512)
    return _mm512_fmadd_pd(a, b, c);
#elif defined(TR_KERNEL_AVX2)
    return _mm256_fmadd_pd(a, b, c);
#else
    return a * b + c;
#endif
}

static inline double sum_lanes(vector v) {
#if defined(TR_KERNEL_AVX512)
    return _mm512_reduce_add_pd(v);
#elif defined(TR_KERNEL_AVX2)
    return (v[0] + v[2]) + (v[1] + v[3]);
#else
    return v[0] + v[1];
#endif
}

static inline vector choose(vector_bits mask, vector yes, vector no) {
    return (vector)((mask & (vector_bits)yes) | (~mask & (vector_bits)no));
}

#endif
