/* Polynomials on a tile of points, for both kernel files. */
#ifndef TR_SURROGATE_TILE_H
#define TR_SURROGATE_TILE_H

#include "core/vector.h"
#include "surrogate/polynomials.h"

_Static_assert(TR_ROW_MULTIPLE % TILE == 0, "a row is a whole number of tiles");

/* Tiles stay in registers only if their functions are inlined. */
#define TILE_FUNCTION static inline __attribute__((always_inline))

typedef struct {
    vector v[TILE_VECTORS];
} tile;

TILE_FUNCTION tile tile_of(double value) {
    tile t;
    for (size_t j = 0; j < TILE_VECTORS; j++) {
        t.v[j] = broadcast(value);
    }
    return t;
}

TILE_FUNCTION tile tile_load(const double *from) {
    tile t;
    for (size_t j = 0; j < TILE_VECTORS; j++) {
        t.v[j] = load(from + j * LANES);
    }
    return t;
}

TILE_FUNCTION void tile_store(double *to, tile t) {
    for (size_t j = 0; j < TILE_VECTORS; j++) {
        store(to + j * LANES, t.v[j]);
    }
}

TILE_FUNCTION tile tile_multiply(tile a, tile b) {
    for (size_t j = 0; j < TILE_VECTORS; j++) {
        a.v[j] *= b.v[j];
    }
    return a;
}

TILE_FUNCTION tile tile_multiply_add(tile a, tile b, tile c) {
    for (size_t j = 0; j < TILE_VECTORS; j++) {
        a.v[j] = multiply_add(a.v[j], b.v[j], c.v[j]);
    }
    return a;
}

/* The monic polynomial of degree k + 1, from those of degrees k and k - 1. */
TILE_FUNCTION tile tile_next_order(const tr_recurrence *recurrence, size_t k, tile x, tile current,
                                   tile previous) {
    return tile_multiply_add(x, current, tile_multiply(tile_of(-recurrence->beta[k]), previous));
}

/* The sum of a series of orthonormal polynomials: Clenshaw (1955). */
TILE_FUNCTION tile tile_series(const tr_recurrence *recurrence, size_t degree,
                               const double *coefficients, tile x) {
    tile earlier = tile_of(coefficients[degree] * recurrence->scale[degree]);
    if (degree == 0) {
        return earlier;
    }
    tile sum = tile_multiply_add(x, earlier,
                                 tile_of(coefficients[degree - 1] * recurrence->scale[degree - 1]));
    for (size_t k = degree - 1; k-- > 0;) {
        const tile rest = tile_multiply_add(tile_of(-recurrence->beta[k + 1]), earlier,
                                            tile_of(coefficients[k] * recurrence->scale[k]));
        earlier = sum;
        sum = tile_multiply_add(x, sum, rest);
    }
    return sum;
}

#endif
