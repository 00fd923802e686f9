/* Surrogates on blocks of points. Every point goes through the same vector operations, so its
 * result does not depend on its place in a block. */
#include "surrogate/tile.h"

#include <math.h>

enum {
    CACHE_SLOTS = 256
};

static inline vector horner(const double *coefficients, size_t count, vector x) {
    vector sum = broadcast(coefficients[count - 1]);
#pragma GCC unroll 16
    for (size_t k = count - 1; k-- > 0;) {
        sum = multiply_add(sum, x, broadcast(coefficients[k]));
    }
    return sum;
}

/* 2^n exp(r), with the reduction of Cody and Waite (1980) and Taylor's series. */
static inline vector exponential(vector x) {
    static const double inverse_factorials[] = {1,
                                                1,
                                                1.0 / 2,
                                                1.0 / 6,
                                                1.0 / 24,
                                                1.0 / 120,
                                                1.0 / 720,
                                                1.0 / 5040,
                                                1.0 / 40320,
                                                1.0 / 362880,
                                                1.0 / 3628800,
                                                1.0 / 39916800,
                                                1.0 / 479001600,
                                                1.0 / 6227020800};
    const double limit = 750; /* past both overflow and underflow */
    const double log2_high = 0x1.62e42feep-1;
    const double log2_low = 0x1.a39ef35793c76p-33;
    const vector rounder = broadcast(0x1.8p52);
    const int64_t exponent_bias = 1023;
    const int64_t exponent_unit = INT64_C(1) << 52;
    const int64_t exponent_mask = 2047;

    x = choose(x > limit, broadcast(limit), choose(x < -limit, broadcast(-limit), x));
    const vector n = multiply_add(x, broadcast(M_LOG2E), rounder) - rounder;
    const vector r = (x - n * log2_high) - n * log2_low;
    vector result = horner(inverse_factorials, sizeof inverse_factorials / sizeof(double), r);
    /* 2^n may be out of range where the result is not, so it is applied in two halves. */
    const vector half = n * 0.5 + rounder;
    const vector halves[] = {half, n - (half - rounder) + rounder};
    for (size_t j = 0; j < 2; j++) {
        const vector_bits exponent = ((vector_bits)halves[j] & exponent_mask) + exponent_bias;
        result *= (vector)((exponent & exponent_mask) * exponent_unit);
    }
    return result;
}

/* 2 Phi(u) - 1 = 1 - exp(-u^2 / 2) g(s) for u >= 0, with s = u / (u + 4). The polynomial g is a
 * least-squares fit that leaves an absolute error under 1e-15. */
static inline vector centred_uniform(vector u) {
    static const double g[] = {1,
                               -3.19153824321145,
                               4.808461756784299,
                               -4.213075539965217,
                               1.743849850248993,
                               0.21031897358381724,
                               -0.41817977201696493,
                               -0.04872434710654771,
                               0.10760951638310721,
                               0.037904672466255805,
                               -0.028670794898490674,
                               -0.005331207292380955,
                               -0.02459863490498098,
                               0.031530249117175786,
                               -0.00953258360068499};
    const double certain = 9; /* the result rounds to 1 from here on */
    const vector_bits sign = (vector_bits)u & INT64_MIN;
    vector size = (vector)((vector_bits)u ^ sign);
    size = choose(size > certain, broadcast(certain), size);
    const vector tails =
        exponential(size * size * -0.5) * horner(g, sizeof g / sizeof(double), size / (size + 4));
    return (vector)((vector_bits)(1 - tails) ^ sign);
}

/* `left` points remain in the block, and may not fill the tile. */
TILE_FUNCTION tile load_arguments(tr_basis basis, size_t left, const double *u) {
    double padded[TILE];
    if (left < TILE) {
        tile_store(padded, tile_of(0));
        u = memcpy(padded, u, left * sizeof(double));
    }
    tile x = tile_load(u);
    if (basis == TR_LEGENDRE) {
#pragma GCC unroll 4
        for (size_t j = 0; j < TILE_VECTORS; j++) {
            x.v[j] = centred_uniform(x.v[j]);
        }
    }
    return x;
}

TILE_FUNCTION void store_results(tr_transform transform, size_t left, tile z, double *y) {
    if (transform != TR_TRANSFORM_NONE) {
#pragma GCC unroll 4
        for (size_t j = 0; j < TILE_VECTORS; j++) {
            z.v[j] = exponential(z.v[j]) * (transform == TR_TRANSFORM_LOG ? 1.0 : -1.0);
        }
    }
    if (left >= TILE) {
        tile_store(y, z);
    } else {
        double padded[TILE];
        tile_store(padded, z);
        memcpy(y, padded, left * sizeof(double));
    }
}

static void evaluate_arguments(tr_basis basis, size_t count, const double *u, double *x) {
    for (size_t k = 0; k < count; k += TILE) {
        store_results(TR_TRANSFORM_NONE, count - k, load_arguments(basis, count - k, u + k), x + k);
    }
}

TILE_FUNCTION void evaluate_lra_of_degree(size_t degree, const tr_lra *lra, size_t count,
                                          const double *u, double *y) {
    const tr_recurrence *recurrences = tr_recurrences();
    for (size_t k = 0; k < count; k += TILE) {
        const double *coefficients = lra->coefficients;
        tile sum = tile_of(0);
        for (size_t l = 0; l < lra->rank; l++) {
            tile product = tile_of(1);
            for (size_t i = 0; i < lra->dimension; i++) {
                const tr_basis basis = lra->bases[i];
                const tile x = load_arguments(basis, count - k, u + i * count + k);
                product = tile_multiply(product,
                                        tile_series(&recurrences[basis], degree, coefficients, x));
                coefficients += degree + 1;
            }
            sum = tile_multiply_add(tile_of(lra->weights[l]), product, sum);
        }
        store_results(lra->transform, count - k, sum, y + k);
    }
}

/* The usual degrees get code of their own, in which the recurrence is unrolled. */
static void evaluate_lra(const tr_lra *lra, size_t count, const double *u, double *y) {
    switch (lra->degree) {
    case 1:
        evaluate_lra_of_degree(1, lra, count, u, y);
        break;
    case 2:
        evaluate_lra_of_degree(2, lra, count, u, y);
        break;
    case 3:
        evaluate_lra_of_degree(3, lra, count, u, y);
        break;
    default:
        evaluate_lra_of_degree(lra->degree, lra, count, u, y);
    }
}

/* The polynomials that the terms of a PCE share, on one tile. A table of them all could outgrow
 * the stack, so each has a slot that another may take over. */
typedef struct {
    tile values[CACHE_SLOTS];
    tr_pce_factor held[CACHE_SLOTS]; /* degree 0 where the slot is empty */
    const tr_pce *pce;
    const tr_recurrence *recurrences;
    size_t count, left; /* the points of the block, and those from this tile on */
    const double *u;    /* at this tile */
} factor_cache;

__attribute__((noinline)) static void compute_factor(factor_cache *cache, tr_pce_factor factor,
                                                     size_t slot);

static inline const tile *cached_factor(factor_cache *cache, tr_pce_factor factor) {
    const size_t slot = (factor.input + factor.degree * (cache->pce->dimension | 1)) % CACHE_SLOTS;
    if (__builtin_expect(memcmp(&cache->held[slot], &factor, sizeof factor) != 0, 0)) {
        compute_factor(cache, factor, slot);
    }
    return &cache->values[slot];
}

static void compute_factor(factor_cache *cache, tr_pce_factor factor, size_t slot) {
    const tr_basis basis = cache->pce->bases[factor.input];
    const tr_recurrence *recurrence = &cache->recurrences[basis];
    /* The first degree is a multiple of the argument, which is dear for Legendre's polynomials. */
    const tile x = factor.degree == 1
                       ? load_arguments(basis, cache->left, cache->u + factor.input * cache->count)
                       : tile_multiply(*cached_factor(cache, (tr_pce_factor){factor.input, 1}),
                                       tile_of(1 / recurrence->scale[1]));
    tile previous = tile_of(1);
    tile current = x;
    for (size_t k = 1; k < factor.degree; k++) {
        const tile next = tile_next_order(recurrence, k, x, current, previous);
        previous = current;
        current = next;
    }
    cache->values[slot] = tile_multiply(current, tile_of(recurrence->scale[factor.degree]));
    cache->held[slot] = factor;
}

static void evaluate_pce(const tr_pce *pce, size_t count, const double *u, double *y) {
    factor_cache cache;
    cache.pce = pce;
    cache.recurrences = tr_recurrences();
    cache.count = count;
    for (size_t k = 0; k < count; k += TILE) {
        memset(cache.held, 0, sizeof cache.held);
        cache.left = count - k;
        cache.u = u + k;
        tile sum = tile_of(0);
        for (size_t t = 0; t < pce->terms; t++) {
            tile term = tile_of(pce->coefficients[t]);
            for (size_t f = pce->starts[t]; f < pce->starts[t + 1]; f++) {
                term = tile_multiply(term, *cached_factor(&cache, pce->factors[f]));
            }
            for (size_t j = 0; j < TILE_VECTORS; j++) {
                sum.v[j] += term.v[j];
            }
        }
        store_results(pce->transform, count - k, sum, y + k);
    }
}

const tr_evaluation_kernels TR_KERNEL(tr_evaluation) = {
    .arguments = evaluate_arguments, .lra = evaluate_lra, .pce = evaluate_pce};
