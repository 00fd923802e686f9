#include "gp/kriging/covariance_kernel.h"

#include "core/vector.h"

#include <math.h>

enum {
    STRIP_VECTORS = TR_STRIP / LANES,
    /* With TR_ROW_GROUP rows, as many sums as the registers hold. */
    COLUMN_GROUP = TR_VECTOR_BYTES == 64 ? 4 : 2,
    EXPONENT_SHIFT = 52
};

static void multiply_group(size_t depth, size_t stride, const double *matrix, const double *strip,
                           double *product) {
    vector sums[TR_ROW_GROUP][COLUMN_GROUP] = {0};
    for (size_t i = 0; i < depth; i++) {
        for (size_t row = 0; row < TR_ROW_GROUP; row++) {
            const vector factor = broadcast(matrix[row * stride + i]);
            for (size_t c = 0; c < COLUMN_GROUP; c++) {
                sums[row][c] =
                    multiply_add(factor, load(strip + i * TR_STRIP + c * LANES), sums[row][c]);
            }
        }
    }
    for (size_t row = 0; row < TR_ROW_GROUP; row++) {
        for (size_t c = 0; c < COLUMN_GROUP; c++) {
            store(product + row * TR_STRIP + c * LANES, sums[row][c]);
        }
    }
}

static void multiply(size_t rows, size_t depth, bool lower, const double *matrix,
                     const double *strip, double *product) {
    for (size_t row = 0; row < rows; row += TR_ROW_GROUP) {
        for (size_t k = 0; k < TR_STRIP; k += (size_t)COLUMN_GROUP * LANES) {
            multiply_group(lower ? row + TR_ROW_GROUP : depth, depth, matrix + row * depth,
                           strip + k, product + row * TR_STRIP + k);
        }
    }
}

/* exp(-a) for a >= 0, to a relative 1e-15: 2^n times a Taylor series on |x| < log(2) / 2. It stops
 * falling long before it would underflow, since subnormal numbers are slow. */
static inline vector decay(vector a) {
    static const double series[] = {1.0 / 479001600,
                                    1.0 / 39916800,
                                    1.0 / 3628800,
                                    1.0 / 362880,
                                    1.0 / 40320,
                                    1.0 / 5040,
                                    1.0 / 720,
                                    1.0 / 120,
                                    1.0 / 24,
                                    1.0 / 6,
                                    1.0 / 2,
                                    1.0,
                                    1.0};
    const vector largest = broadcast(100);
    const vector rounder = broadcast(0x1.8p52);
    a = choose(a < largest, a, largest);
    const vector shifted = rounder - a * M_LOG2E;
    const vector x = multiply_add(rounder - shifted, broadcast(M_LN2), -a);
    vector sum = broadcast(series[0]);
    for (size_t i = 1; i < sizeof series / sizeof series[0]; i++) {
        sum = multiply_add(sum, x, broadcast(series[i]));
    }
    typedef uint64_t words __attribute__((vector_size(TR_VECTOR_BYTES)));
    return (vector)((words)sum + ((words)shifted << EXPONENT_SHIFT));
}

static inline vector distance(vector norms, vector product) {
    vector square = norms - 2 * product;
    square = choose(square > 0, square, broadcast(0));
#if defined(TR_KERNEL_AVX512)
    return _mm512_sqrt_pd(square);
#elif defined(TR_KERNEL_AVX2)
    return _mm256_sqrt_pd(square);
#else
    return (vector){sqrt(square[0]), sqrt(square[1])};
#endif
}

/* The four terms of the covariance, and what their derivatives share with them. */
typedef struct {
    vector quadratic, cubic, smooth, rough;
    vector smooth_distance, smooth_decay, rough_distance, rough_decay;
} terms;

static inline terms terms_of(const tr_gp_shape *shape, vector norms, vector s) {
    const vector r = distance(norms, s);
    const vector a = r * shape->smooth_rate;
    const vector b = r * shape->rough_rate;
    const vector smooth_decay = decay(a) * shape->smooth;
    const vector rough_decay = decay(b) * shape->rough;
    return (terms){.quadratic = s * s * shape->quadratic,
                   .cubic = s * s * s * shape->cubic,
                   .smooth = (1 + a + a * a * (1.0 / 3)) * smooth_decay,
                   .rough = (1 + b) * rough_decay,
                   .smooth_distance = a,
                   .smooth_decay = smooth_decay,
                   .rough_distance = b,
                   .rough_decay = rough_decay};
}

static void add_shape(const tr_gp_shape *shape, size_t rows, const double *row_norms,
                      const double *strip_norms, const double *products, double *sums) {
    const tr_gp_shape local = *shape;
    for (size_t row = 0; row < rows; row++) {
        for (size_t k = 0; k < TR_STRIP; k += LANES) {
            const size_t at = row * TR_STRIP + k;
            const terms t =
                terms_of(&local, load(strip_norms + k) + row_norms[row], load(products + at));
            store(sums + at, load(sums + at) + (t.quadratic + t.cubic) + (t.smooth + t.rough));
        }
    }
}

static double differentiate(const tr_gp_shape *shape, size_t count, double norm,
                            const double *norms, const double *factors, double *products,
                            tr_gp_shape *slopes) {
    const tr_gp_shape local = *shape;
    terms sums = {0};
    vector by_norm = {0};
    for (size_t k = 0; k < count; k += LANES) {
        const vector s = load(products + k);
        const vector factor = load(factors + k);
        const terms t = terms_of(&local, load(norms + k) + norm, s);
        /* -M'(a) / a for each Matern term, which stays finite at a = 0. */
        const vector smooth_fall = factor * t.smooth_decay * (1 + t.smooth_distance) * (1.0 / 3);
        const vector rough_fall = factor * t.rough_decay;
        const vector radial = smooth_fall * (local.smooth_rate * local.smooth_rate) +
                              rough_fall * (local.rough_rate * local.rough_rate);
        sums.quadratic += factor * t.quadratic;
        sums.cubic += factor * t.cubic;
        sums.smooth += factor * t.smooth;
        sums.rough += factor * t.rough;
        sums.smooth_distance -= smooth_fall * t.smooth_distance * t.smooth_distance;
        sums.rough_distance -= rough_fall * t.rough_distance * t.rough_distance;
        by_norm -= radial * 0.5;
        store(products + k, radial + factor * s * (2 * local.quadratic + 3 * local.cubic * s));
    }
    slopes->quadratic += sum_lanes(sums.quadratic);
    slopes->cubic += sum_lanes(sums.cubic);
    slopes->smooth += sum_lanes(sums.smooth);
    slopes->rough += sum_lanes(sums.rough);
    slopes->smooth_rate += sum_lanes(sums.smooth_distance);
    slopes->rough_rate += sum_lanes(sums.rough_distance);
    return sum_lanes(by_norm);
}

static void expand(size_t inputs, double *strip) {
    const size_t size = inputs * TR_STRIP;
    for (size_t k = 0; k < size; k += LANES) {
        const vector v = load(strip + k);
        const vector square = v * v;
        store(strip + size + k, (square - 1) * (1 / sqrt(2)));
        store(strip + 2 * size + k, v * (square - 3) * (1 / sqrt(6)));
        store(strip + 3 * size + k, (square * (square - 6) + 3) * (1 / sqrt(24)));
    }
}

static void sum_rows(size_t rows, const double *weights, bool squared, const double *strip,
                     double *sums) {
    vector totals[STRIP_VECTORS] = {0};
    for (size_t row = 0; row < rows; row++) {
        const vector weight = broadcast(weights == NULL ? 1 : weights[row]);
        for (size_t c = 0; c < STRIP_VECTORS; c++) {
            const vector value = load(strip + row * TR_STRIP + c * LANES);
            totals[c] = multiply_add(squared ? weight * value : weight, value, totals[c]);
        }
    }
    memcpy(sums, totals, sizeof totals);
}

const tr_covariance_kernels TR_KERNEL(tr_covariance_kernel) = {multiply, add_shape, differentiate,
                                                               expand, sum_rows};
