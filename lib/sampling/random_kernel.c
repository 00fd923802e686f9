#include "sampling/random_kernel.h"

#include "sampling/lanes.h"

#include <Random123/philox.h>
#include <stdbool.h>
#include <string.h>

enum {
    ROUNDS = 10,
    /* Vectors worked on side by side, to hide the latency of each one's long chain. */
    WAYS = 4,
    TILE = WAYS * LANES
};

/* Philox's four words, in the lower halves of the lanes. The upper halves hold rubbish. */
typedef struct {
    lane_words word[4];
} philox_state;

typedef struct {
    lane_reals even, odd;
} number_pair;

/* Salmon, Moraes, Dror and Shaw (2011), Parallel random numbers: as easy as 1, 2, 3. */
LANES_INLINE philox_state philox_round(philox_state state, uint32_t key_low, uint32_t key_high) {
    const lane_words left = lanes_multiply_low(state.word[0], PHILOX_M4x32_0);
    const lane_words right = lanes_multiply_low(state.word[2], PHILOX_M4x32_1);
    return (philox_state){{(right >> 32) ^ state.word[1] ^ key_low, right,
                           (left >> 32) ^ state.word[3] ^ key_high, left}};
}

LANES_INLINE void philox_tile(uint64_t key, uint32_t pair, tr_purpose purpose, uint64_t first,
                              philox_state states[WAYS]) {
    const lane_words zero = {0};
    lane_words lane = zero;
    for (size_t i = 0; i < LANES; i++) {
        lane[i] = i;
    }
#pragma GCC unroll 16
    for (size_t way = 0; way < WAYS; way++) {
        const lane_words point = lane + (first + way * LANES);
        states[way] = (philox_state){{point, point >> 32, zero + pair, zero + (uint32_t)purpose}};
    }
#pragma GCC unroll 16
    for (uint32_t round = 0; round < ROUNDS; round++) {
#pragma GCC unroll 16
        for (size_t way = 0; way < WAYS; way++) {
            states[way] = philox_round(states[way], (uint32_t)key + round * PHILOX_W32_0,
                                       (uint32_t)(key >> 32) + round * PHILOX_W32_1);
        }
    }
}

/* A number in [1, 2) whose fraction is the last 20 bits of `high` and the 32 of `low`. */
LANES_INLINE lane_reals one_to_two(lane_words high, lane_words low) {
    const uint64_t high_mask = (UINT64_C(1) << (FRACTION_BITS - 32)) - 1;
    return (lane_reals)(((high & high_mask) << 32) | (low & UINT32_MAX) | lanes_bits_of(1));
}

/* The middles of 2^52 equal cells, so that neither 0 nor 1 comes up. */
LANES_INLINE number_pair uniform_pair(philox_state state) {
    return (number_pair){one_to_two(state.word[0], state.word[1]) - (1 - 0x1p-53),
                         one_to_two(state.word[2], state.word[3]) - (1 - 0x1p-53)};
}

/* The middle of one of 2^64 equal cells of (0, 1), rounded once. A word put in the fraction of a
 * power of two counts in steps of 2^-52 of that power. */
LANES_INLINE lane_reals fine_uniform(lane_words high, lane_words low) {
    const lane_reals coarse = (lane_reals)((high & UINT32_MAX) | lanes_bits_of(0x1p20)) - 0x1p20;
    const lane_reals fine = (lane_reals)((low & UINT32_MAX) | lanes_bits_of(0x1p-12));
    return coarse + (fine - (0x1p-12 - 0x1p-65));
}

/* Box and Muller (1958). The radius takes 64 bits, and so reaches 9.49. The angle lies within 45
 * degrees of an axis, where Taylor's series are short, and two more bits choose among the four. */
LANES_INLINE number_pair normal_pair(philox_state state) {
    static const double sine[] = {
        1, -1.0 / 6, 1.0 / 120, -1.0 / 5040, 1.0 / 362880, -1.0 / 39916800, 1.0 / 6227020800};
    static const double cosine[] = {
        1,           -1.0 / 2,       1.0 / 24,        -1.0 / 720,
        1.0 / 40320, -1.0 / 3628800, 1.0 / 479001600, -1.0 / 87178291200};
    const lane_reals radius =
        lanes_sqrt(lanes_minus_two_log(fine_uniform(state.word[0], state.word[1])));
    const lane_reals angle = (one_to_two(state.word[2], state.word[3]) - 1.5) * M_PI_2;
    const lane_reals square = angle * angle;
    const lane_words sign = (state.word[2] << 32) & (UINT64_C(1) << 63);
    const lane_words swap = -((state.word[2] >> 30) & 1);
    const lane_words along = (lane_words)(radius * LANES_POLYNOMIAL(cosine, square)) ^ sign;
    const lane_words across = (lane_words)(radius * (angle * LANES_POLYNOMIAL(sine, square)));
    const lane_words change = (along ^ across) & swap;
    return (number_pair){(lane_reals)(along ^ change), (lane_reals)(across ^ change)};
}

LANES_INLINE void fill_tile(uint64_t key, uint32_t pair, tr_purpose purpose, uint64_t first,
                            double *even, double *odd) {
    philox_state states[WAYS];
    philox_tile(key, pair, purpose, first, states);
#pragma GCC unroll 16
    for (size_t way = 0; way < WAYS; way++) {
        const number_pair numbers =
            purpose == TR_PURPOSE_NORMAL ? normal_pair(states[way]) : uniform_pair(states[way]);
        memcpy(even + way * LANES, &numbers.even, sizeof numbers.even);
        memcpy(odd + way * LANES, &numbers.odd, sizeof numbers.odd);
    }
}

LANES_INLINE void fill_rows(uint64_t key, uint32_t pair, tr_purpose purpose, uint64_t first,
                            size_t count, double *even, double *odd) {
    double spare_even[TILE];
    double spare_odd[TILE];
    for (size_t k = 0; k < count; k += TILE) {
        const bool whole = count - k >= TILE;
        fill_tile(key, pair, purpose, first + k, whole ? even + k : spare_even,
                  whole && odd ? odd + k : spare_odd);
        if (!whole) {
            memcpy(even + k, spare_even, (count - k) * sizeof *even);
        }
        if (!whole && odd) {
            memcpy(odd + k, spare_odd, (count - k) * sizeof *odd);
        }
    }
}

static void normal(uint64_t key, uint32_t pair, uint64_t first, size_t count, double *even,
                   double *odd) {
    fill_rows(key, pair, TR_PURPOSE_NORMAL, first, count, even, odd);
}

static void uniform(uint64_t key, uint32_t pair, uint64_t first, size_t count, double *even,
                    double *odd) {
    fill_rows(key, pair, TR_PURPOSE_UNIFORM, first, count, even, odd);
}

static void normal_of_words(const uint32_t words[4], double normals[2]) {
    const number_pair numbers =
        normal_pair((philox_state){{{words[0]}, {words[1]}, {words[2]}, {words[3]}}});
    normals[0] = numbers.even[0];
    normals[1] = numbers.odd[0];
}

const tr_random_kernels TR_KERNEL(tr_random_kernel) = {normal, uniform, normal_of_words};
