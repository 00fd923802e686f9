#include "sampling/random_kernel.h"

#include "sampling/lanes.h"

#include <string.h>

enum {
    ROUNDS = 10,
    WORDS = 4,
    /* A radius whose word is below this lies beyond 4.08, and takes a second word. So its tail
     * probability is never coarser than a millionth of itself until 7.8, and it reaches 9.49. */
    TAIL_WORDS = 1 << 20
};

/* The counters of TILE points in a row. */
typedef struct {
    uint64_t key, first;
    uint32_t group;
} tile_place;

/* Salmon, Moraes, Dror and Shaw (2011), Parallel random numbers: as easy as 1, 2, 3. The words are
 * the lower halves of the lanes; the upper halves hold rubbish. */
LANES_INLINE void philox_tile(tile_place place, uint32_t purpose, lane_words words[WORDS][WAYS]) {
    const lane_words zero = {0};
    lane_words lane = zero;
    for (size_t i = 0; i < LANES; i++) {
        lane[i] = i;
    }
    FOR_EACH_WAY {
        words[0][way] = lane + (place.first + way * LANES);
        words[1][way] = words[0][way] >> 32;
        words[2][way] = zero + place.group;
        words[3][way] = zero + purpose;
    }
#pragma GCC unroll 10
    for (uint32_t round = 0; round < ROUNDS; round++) {
        const uint32_t key_low = (uint32_t)place.key + round * PHILOX_W32_0;
        const uint32_t key_high = (uint32_t)(place.key >> 32) + round * PHILOX_W32_1;
        FOR_EACH_WAY {
            const lane_words left = lanes_multiply_low(words[0][way], PHILOX_M4x32_0);
            const lane_words right = lanes_multiply_low(words[2][way], PHILOX_M4x32_1);
            words[0][way] = (right >> 32) ^ words[1][way] ^ key_low;
            words[1][way] = right;
            words[2][way] = (left >> 32) ^ words[3][way] ^ key_high;
            words[3][way] = left;
        }
    }
}

/* (bits + 1/2) steps, where a step is a power of two and `bits` has at most 52. In
 * the fraction of 2^52 steps, each bit counts whole steps. */
LANES_INLINE lane_reals cell_middle(lane_words bits, double step) {
    const double base = 0x1p52 * step;
    return (lane_reals)(bits | lanes_bits_of(base)) - (base - step / 2);
}

LANES_INLINE void store_row(const lane_reals values[WAYS], double *row) {
    FOR_EACH_WAY {
        memcpy(row + way * LANES, &values[way], sizeof values[way]);
    }
}

/* The middles of 2^52 equal cells, so that neither 0 nor 1 comes up. */
LANES_INLINE void uniform_tile(tile_place place, size_t rows, size_t stride, double *p) {
    const uint64_t high_mask = (UINT64_C(1) << (FRACTION_BITS - 32)) - 1;
    lane_words words[WORDS][WAYS];
    philox_tile(place, TR_PURPOSE_UNIFORM, words);
    for (size_t row = 0; row < rows; row++) {
        lane_reals values[WAYS];
        FOR_EACH_WAY {
            const lane_words high = (words[2 * row][way] & high_mask) << 32;
            values[way] = cell_middle(high | (words[2 * row + 1][way] & UINT32_MAX), 0x1p-52);
        }
        store_row(values, p + row * stride);
    }
}

/* Box and Muller (1958). A direction's last 30 bits give an angle within 45 degrees of an axis,
 * where polynomials are short, and its first two choose among the four half-axes. */
LANES_INLINE void box_muller(const lane_reals p[WAYS], const lane_words direction[WAYS],
                             lane_reals even[WAYS], lane_reals odd[WAYS]) {
    /* sin(a pi / 2) / a and cos(a pi / 2) as polynomials in a^2, interpolated at Chebyshev's nodes
     * on [0, 1/4], to a relative 1e-13. */
    static const double sine_series[] = {1.57079632679489,      -0.6459640975043089,
                                         0.07969262615574602,   -0.004681752591458207,
                                         0.0001604292650449561, -3.5563862607047823e-06};
    static const double cosine_series[] = {0.9999999999999444,   -1.2337005501201592,
                                           0.2536695071537043,   -0.020863468002244638,
                                           0.000919161736953957, -2.4850963357813627e-05};
    lane_reals radius[WAYS];
    lane_reals angle[WAYS];
    lane_reals square[WAYS];
    tile_minus_two_log(p, radius);
    FOR_EACH_WAY {
        radius[way] = lanes_sqrt(radius[way]);
        angle[way] = cell_middle(direction[way] & (UINT32_MAX >> 2), 0x1p-30) - 0.5;
        square[way] = angle[way] * angle[way];
    }
    lane_reals sine[WAYS];
    lane_reals cosine[WAYS];
    TILE_POLYNOMIAL(sine_series, square, sine);
    TILE_POLYNOMIAL(cosine_series, square, cosine);
    FOR_EACH_WAY {
        const lane_words sign = (direction[way] << 32) & (UINT64_C(1) << 63);
        const lane_words swap = -((direction[way] >> 30) & 1);
        const lane_words along = (lane_words)(radius[way] * cosine[way]) ^ sign;
        const lane_words across = (lane_words)(radius[way] * (angle[way] * sine[way]));
        const lane_words change = (along ^ across) & swap;
        even[way] = (lane_reals)(along ^ change);
        odd[way] = (lane_reals)(across ^ change);
    }
}

/* Moves each small p from the middle of its cell to the middle of one of 2^32 parts of that cell.
 */
__attribute__((noinline)) static void refine_tail(tile_place place, size_t word,
                                                  lane_reals p[WAYS]) {
    for (size_t k = 0; k < TILE; k++) {
        const double middle = p[k / LANES][k % LANES];
        if (middle < TAIL_WORDS * 0x1p-32) {
            const uint32_t part =
                tr_philox(place.key, place.first + k, place.group, TR_PURPOSE_TAIL).v[word];
            p[k / LANES][k % LANES] = (middle - 0x1p-33) + (part + 0.5) * 0x1p-64;
        }
    }
}

LANES_INLINE void normal_tile(tile_place place, size_t rows, size_t stride, double *u) {
    lane_words words[WORDS][WAYS];
    philox_tile(place, TR_PURPOSE_NORMAL, words);
#pragma GCC unroll 1
    for (size_t row = 0; row < rows; row += 2) {
        lane_reals p[WAYS];
        lane_words borrows = {0};
        FOR_EACH_WAY {
            const lane_words word = words[row][way] & UINT32_MAX;
            p[way] = cell_middle(word, 0x1p-32);
            borrows |= word - TAIL_WORDS;
        }
        if (lanes_any_top_bit(borrows)) {
            refine_tail(place, row, p);
        }
        lane_reals even[WAYS];
        lane_reals odd[WAYS];
        box_muller(p, words[row + 1], even, odd);
        store_row(even, u + row * stride);
        if (row + 1 < rows) {
            store_row(odd, u + (row + 1) * stride);
        }
    }
}

LANES_INLINE void fill_block(tr_purpose purpose, uint64_t key, size_t rows, uint64_t first,
                             size_t count, double *block) {
    const size_t group_size = purpose == TR_PURPOSE_NORMAL ? WORDS : WORDS / 2;
    double spare[WORDS * TILE];
    for (size_t row = 0; row < rows; row += group_size) {
        const size_t group_rows = rows - row < group_size ? rows - row : group_size;
        for (size_t k = 0; k < count; k += TILE) {
            const tile_place place = {key, first + k, (uint32_t)(row / group_size)};
            const bool whole = count - k >= TILE;
            double *corner = block + row * count + k;
            if (purpose == TR_PURPOSE_NORMAL) {
                normal_tile(place, group_rows, whole ? count : TILE, whole ? corner : spare);
            } else {
                uniform_tile(place, group_rows, whole ? count : TILE, whole ? corner : spare);
            }
            for (size_t i = 0; !whole && i < group_rows; i++) {
                memcpy(corner + i * count, spare + i * TILE, (count - k) * sizeof *spare);
            }
        }
    }
}

static void normal(uint64_t key, size_t rows, uint64_t first, size_t count, double *u) {
    fill_block(TR_PURPOSE_NORMAL, key, rows, first, count, u);
}

static void uniform(uint64_t key, size_t rows, uint64_t first, size_t count, double *p) {
    fill_block(TR_PURPOSE_UNIFORM, key, rows, first, count, p);
}

static void normal_pair(double p, uint32_t direction, double pair[2]) {
    lane_reals even[WAYS];
    lane_reals odd[WAYS];
    box_muller((const lane_reals[WAYS]){{p}}, (const lane_words[WAYS]){{direction}}, even, odd);
    pair[0] = even[0][0];
    pair[1] = odd[0][0];
}

const tr_random_kernels TR_KERNEL(tr_random_kernel) = {normal, uniform, normal_pair};
