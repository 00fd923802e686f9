/* Tiles of vectors with 64-bit lanes, and a logarithm on them. Every operation here is one that
 * IEEE 754 rounds exactly, and none is fused, so a lane holds the same bits on any processor. */
#ifndef TR_SAMPLING_LANES_H
#define TR_SAMPLING_LANES_H

#include "core/kernel.h"

#include <math.h>
#include <stdbool.h>
#include <stdint.h>

#if defined(__x86_64__)
#include <immintrin.h>
#endif

typedef double lane_reals __attribute__((vector_size(TR_VECTOR_BYTES)));
typedef uint64_t lane_words __attribute__((vector_size(TR_VECTOR_BYTES)));

enum {
    LANES = TR_VECTOR_BYTES / sizeof(double),
    /* Vectors worked on side by side, to hide the latency of each one's long chain. */
    WAYS = 8,
    TILE = WAYS * LANES,
    FRACTION_BITS = 52
};

#define LANES_INLINE static inline __attribute__((always_inline))
#define FOR_EACH_WAY _Pragma("GCC unroll 8") for (size_t way = 0; way < WAYS; way++)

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

LANES_INLINE bool lanes_any_top_bit(lane_words a) {
#if defined(TR_KERNEL_AVX512)
    return _mm512_movepi64_mask((__m512i)a) != 0;
#elif defined(TR_KERNEL_AVX2)
    return _mm256_movemask_pd((__m256d)a) != 0;
#else
    return (a[0] | a[1]) >> 63;
#endif
}

/* Horner's rule, with the constant term first. Unrolled, the compiler would finish one way before
 * it starts the next. */
LANES_INLINE void tile_polynomial(const double *coefficients, size_t count,
                                  const lane_reals x[WAYS], lane_reals sum[WAYS]) {
    FOR_EACH_WAY {
        sum[way] = x[way] * coefficients[count - 1] + coefficients[count - 2];
    }
#pragma GCC unroll 1
    for (size_t i = count - 2; i > 0; i--) {
        FOR_EACH_WAY {
            sum[way] = sum[way] * x[way] + coefficients[i - 1];
        }
    }
}

#define TILE_POLYNOMIAL(coefficients, x, sum)                                                      \
    tile_polynomial(coefficients, sizeof(coefficients) / sizeof(double), x, sum)

/* -2 log p for 2^-1022 < p <= 1, to a relative 4e-14. With p = m / 2^e and m within a factor of
 * sqrt(2) of 1, log m = 2 atanh((m - 1) / (m + 1)): Abramowitz and Stegun (1964), 4.1.27. */
LANES_INLINE void tile_minus_two_log(const lane_reals p[WAYS], lane_reals result[WAYS]) {
    /* 4 atanh(s) / s as a polynomial in s^2, interpolated at Chebyshev's nodes. */
    static const double series[] = {3.9999999999998943, 1.3333333335915851,  0.7999998978366476,
                                    0.5714433229175144, 0.44348499820155274, 0.3921619127950095};
    lane_reals halvings[WAYS];
    lane_reals ratio[WAYS];
    lane_reals square[WAYS];
    FOR_EACH_WAY {
        const lane_words e = (lanes_bits_of(M_SQRT2) - (lane_words)p[way]) >> FRACTION_BITS;
        const lane_reals m = (lane_reals)((lane_words)p[way] + (e << FRACTION_BITS));
        halvings[way] = (lane_reals)(e | lanes_bits_of(0x1p52)) - 0x1p52;
        ratio[way] = (1 - m) / (1 + m);
        square[way] = ratio[way] * ratio[way];
    }
    TILE_POLYNOMIAL(series, square, result);
    FOR_EACH_WAY {
        result[way] = halvings[way] * (2 * M_LN2) + ratio[way] * result[way];
    }
}

#endif
