/* Vectors of 64-bit lanes, with a logarithm. Every operation here is one that IEEE 754 rounds
 * exactly, and none is fused, so each lane holds the same bits on every instruction set. */
#ifndef TR_SAMPLING_LANES_H
#define TR_SAMPLING_LANES_H

#include "core/kernel.h"

#include <math.h>
#include <stdint.h>

#if defined(__x86_64__)
#include <immintrin.h>
#endif

typedef double lane_reals __attribute__((vector_size(TR_VECTOR_BYTES)));
typedef uint64_t lane_words __attribute__((vector_size(TR_VECTOR_BYTES)));

enum {
    LANES = TR_VECTOR_BYTES / sizeof(double),
    FRACTION_BITS = 52
};

#define LANES_INLINE static inline __attribute__((always_inline))

LANES_INLINE lane_words lanes_bits_of(double value) {
    return (lane_words)((lane_reals){0} + value);
}

/* The 64-bit product of each lane's lower 32 bits and a factor. */
LANES_INLINE lane_words lanes_multiply_low(lane_words a, uint32_t factor) {
#if defined(TR_KERNEL_AVX512)
    return (lane_words)_mm512_mul_epu32((__m512i)a, _mm512_set1_epi64(factor));
#elif defined(TR_KERNEL_AVX2)
    return (lane_words)_mm256_mul_epu32((__m256i)a, _mm256_set1_epi64x(factor));
#elif defined(__x86_64__)
    return (lane_words)_mm_mul_epu32((__m128i)a, _mm_set1_epi64x(factor));
#else
    return (a & UINT32_MAX) * factor;
#endif
}

LANES_INLINE lane_reals lanes_sqrt(lane_reals a) {
#if defined(TR_KERNEL_AVX512)
    return _mm512_sqrt_pd(a);
#elif defined(TR_KERNEL_AVX2)
    return _mm256_sqrt_pd(a);
#else
    return (lane_reals){sqrt(a[0]), sqrt(a[1])};
#endif
}

/* Horner's rule. The coefficients run from the constant term up. */
LANES_INLINE lane_reals lanes_polynomial(const double *coefficients, size_t count, lane_reals x) {
    lane_reals sum = x * coefficients[count - 1] + coefficients[count - 2];
#pragma GCC unroll 16
    for (size_t i = count - 2; i > 0; i--) {
        sum = sum * x + coefficients[i - 1];
    }
    return sum;
}

#define LANES_POLYNOMIAL(coefficients, x)                                                          \
    lanes_polynomial(coefficients, sizeof(coefficients) / sizeof(double), x)

/* -2 log p for 2^-1022 < p <= 1, to a relative 4e-14. With p = m / 2^e and m within a factor of
 * sqrt(2) of 1, log m = 2 atanh((m - 1) / (m + 1)): Abramowitz and Stegun (1964), 4.1.27. */
LANES_INLINE lane_reals lanes_minus_two_log(lane_reals p) {
    static const double series[] = {4.0,     4.0 / 3,  4.0 / 5,  4.0 / 7,
                                    4.0 / 9, 4.0 / 11, 4.0 / 13, 4.0 / 15};
    const lane_words e = (lanes_bits_of(M_SQRT2) - (lane_words)p) >> FRACTION_BITS;
    const lane_reals m = (lane_reals)((lane_words)p + (e << FRACTION_BITS));
    const lane_reals halvings = (lane_reals)(e | lanes_bits_of(0x1p52)) - 0x1p52;
    const lane_reals s = (1 - m) / (1 + m);
    return halvings * (2 * M_LN2) + s * LANES_POLYNOMIAL(series, s * s);
}

#endif
