/* The loops over design points in which the fits spend their time. */
#include "surrogate/tile.h"

enum {
    /* As many as leave each sum of `products` a register. */
    PRODUCT_COLUMNS = LANES == 8 ? 4 : 2,
    PROJECTION_ROWS = 4
};

TILE_FUNCTION double tile_sum(tile t) {
    return sum_lanes((t.v[0] + t.v[1]) + (t.v[2] + t.v[3]));
}

TILE_FUNCTION vector add_products(vector sum, tile a, tile b) {
    for (size_t j = 0; j < TILE_VECTORS; j++) {
        sum = multiply_add(a.v[j], b.v[j], sum);
    }
    return sum;
}

static double dot(size_t length, const double *a, const double *b) {
    tile sum = tile_of(0);
    for (size_t k = 0; k < length; k += TILE) {
        sum = tile_multiply_add(tile_load(a + k), tile_load(b + k), sum);
    }
    return tile_sum(sum);
}

static void multiply(size_t length, size_t count, const double *const *rows, double *out) {
    for (size_t k = 0; k < length; k += TILE) {
        tile product = tile_load(rows[0] + k);
        for (size_t i = 1; i < count; i++) {
            product = tile_multiply(product, tile_load(rows[i] + k));
        }
        tile_store(out + k, product);
    }
}

static void add_scaled(size_t length, double factor, const double *a, double *out) {
    for (size_t k = 0; k < length; k += TILE) {
        tile_store(out + k,
                   tile_multiply_add(tile_of(factor), tile_load(a + k), tile_load(out + k)));
    }
}

static double multiply_series(size_t length, const tr_series *series, const double *x,
                              double factor, const double *a, double *out) {
    const tr_recurrence *recurrence = series->recurrence;
    const size_t degree = series->degree;
    double scaled[TR_MAX_ORDERS];
    for (size_t order = 0; order <= degree; order++) {
        scaled[order] = factor * series->coefficients[order];
    }
    tile squares = tile_of(0);
    for (size_t k = 0; k < length; k += TILE) {
        const tile product = tile_multiply(
            tile_load(a + k), tile_series(recurrence, degree, scaled, tile_load(x + k)));
        tile_store(out + k, product);
        squares = tile_multiply_add(product, product, squares);
    }
    return tile_sum(squares);
}

static void weighted_sums(size_t length, const tr_series *series, const double *x, const double *a,
                          const double *b, const double *target, tr_weighted_sums *sums) {
    const size_t degree = series->degree;
    struct {
        vector square, neighbour, target;
    } running[TR_MAX_ORDERS];
    memset(running, 0, (degree + 1) * sizeof running[0]);
    for (size_t k = 0; k < length; k += TILE) {
        const tile arguments = tile_load(x + k);
        const tile targets = tile_load(target + k);
        tile previous = tile_multiply(tile_load(a + k), tile_load(b + k));
        tile current = tile_multiply(previous, arguments);
        running[0].square = add_products(running[0].square, previous, previous);
        running[0].target = add_products(running[0].target, previous, targets);
        for (size_t order = 1;; order++) {
            running[order].square = add_products(running[order].square, current, current);
            running[order].neighbour = add_products(running[order].neighbour, current, previous);
            running[order].target = add_products(running[order].target, current, targets);
            if (order >= degree) {
                break;
            }
            const tile next =
                tile_next_order(series->recurrence, order, arguments, current, previous);
            previous = current;
            current = next;
        }
    }
    for (size_t order = 0; order <= degree; order++) {
        sums->squares[order] = sum_lanes(running[order].square);
        sums->neighbours[order] = sum_lanes(running[order].neighbour);
        sums->targets[order] = sum_lanes(running[order].target);
    }
}

static void products(size_t length, const double *a, size_t count, const double *const *b,
                     double *out) {
    for (size_t first = 0; first < count; first += PRODUCT_COLUMNS) {
        /* Past the end, the last row stands in. */
        size_t columns[PRODUCT_COLUMNS];
        vector sums[TR_PRODUCT_ROWS][PRODUCT_COLUMNS];
        for (size_t j = 0; j < PRODUCT_COLUMNS; j++) {
            columns[j] = first + j < count ? first + j : count - 1;
            for (size_t i = 0; i < TR_PRODUCT_ROWS; i++) {
                sums[i][j] = broadcast(0);
            }
        }
        for (size_t k = 0; k < length; k += LANES) {
            for (size_t i = 0; i < TR_PRODUCT_ROWS; i++) {
                const vector left = load(a + i * length + k);
                for (size_t j = 0; j < PRODUCT_COLUMNS; j++) {
                    sums[i][j] = multiply_add(left, load(b[columns[j]] + k), sums[i][j]);
                }
            }
        }
#pragma GCC unroll 8
        for (size_t i = 0; i < TR_PRODUCT_ROWS; i++) {
#pragma GCC unroll 4
            for (size_t j = 0; j < PRODUCT_COLUMNS; j++) {
                out[i * count + columns[j]] = sum_lanes(sums[i][j]);
            }
        }
    }
}

/* Takes out several rows in two passes, the second of which finds them in the cache. */
static void project_out_group(size_t length, const double *rows, double *shares, double *out) {
    vector sums[PROJECTION_ROWS] = {{0}};
    for (size_t k = 0; k < length; k += LANES) {
        for (size_t i = 0; i < PROJECTION_ROWS; i++) {
            sums[i] = multiply_add(load(rows + i * length + k), load(out + k), sums[i]);
        }
    }
    for (size_t i = 0; i < PROJECTION_ROWS; i++) {
        const double share = sum_lanes(sums[i]);
        shares[i] += share;
        sums[i] = broadcast(-share);
    }
    for (size_t k = 0; k < length; k += LANES) {
        vector rest = load(out + k);
        for (size_t i = 0; i < PROJECTION_ROWS; i++) {
            rest = multiply_add(sums[i], load(rows + i * length + k), rest);
        }
        store(out + k, rest);
    }
}

static void project_out(size_t length, size_t count, const double *rows, double *shares,
                        double *out) {
    size_t i = 0;
    for (; i + PROJECTION_ROWS <= count; i += PROJECTION_ROWS) {
        project_out_group(length, rows + i * length, shares + i, out);
    }
    for (; i < count; i++) {
        const double share = dot(length, rows + i * length, out);
        shares[i] += share;
        add_scaled(length, -share, rows + i * length, out);
    }
}

const tr_fitting_kernels TR_KERNEL(tr_fitting) = {.dot = dot,
                                                  .multiply = multiply,
                                                  .add_scaled = add_scaled,
                                                  .multiply_series = multiply_series,
                                                  .weighted_sums = weighted_sums,
                                                  .products = products,
                                                  .project_out = project_out};
