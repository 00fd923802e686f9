/* The inner loops of a Gaussian process. A strip is a block of TR_STRIP points. */
#ifndef TR_GP_KRIGING_COVARIANCE_KERNEL_H
#define TR_GP_KRIGING_COVARIANCE_KERNEL_H

#include "core/kernel.h"

#include <tailrank/adaptive.h>

enum {
    TR_STRIP = 32,
    TR_ROW_GROUP = 4 /* the rows of a product come in multiples of this */
};

typedef struct {
    /* product (rows x TR_STRIP) = matrix (rows x depth) times strip (depth x TR_STRIP). With
     * `lower`, the matrix is zero above its diagonal. */
    void (*multiply)(size_t rows, size_t depth, bool lower, const double *matrix,
                     const double *strip, double *product);
    /* Adds the shape's covariances to `sums`, from the inner products and the points' squared
     * norms. products, sums: rows x TR_STRIP. */
    void (*add_shape)(const tr_gp_shape *shape, size_t rows, const double *row_norms,
                      const double *strip_norms, const double *products, double *sums);
    /* For one point's `count` pairs, a multiple of TR_STRIP, each with a factor: adds to `slopes`
     * the sum of the factors times the derivatives of the covariance by the logarithm of each
     * parameter. Replaces each inner product by the factor times the derivative by it, at fixed
     * norms, and returns the sum of the factors times the derivatives by the point's norm. */
    double (*differentiate)(const tr_gp_shape *shape, size_t count, double norm,
                            const double *norms, const double *factors, double *products,
                            tr_gp_shape *slopes);
    /* Writes the orthonormal Hermite polynomials of degree 2 to TR_GP_DEGREE after the `inputs`
     * rows of coordinates with which the strip starts. */
    void (*expand)(size_t inputs, double *strip);
    /* sums[k] = the sum over the rows j of weights[j] times strip[j][k], or times its square.
     * NULL weights are all 1. */
    void (*sum_rows)(size_t rows, const double *weights, bool squared, const double *strip,
                     double *sums);
} tr_covariance_kernels;

TR_KERNEL_DECLARE(tr_covariance_kernels, tr_covariance_kernel);

static inline const tr_covariance_kernels *tr_covariance_kernels_get(void) {
    return TR_KERNEL_SELECT(tr_covariance_kernel);
}

#endif
