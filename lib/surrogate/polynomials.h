/* The orthogonal polynomials, and the vector kernels that evaluate and fit them. */
#ifndef TR_SURROGATE_POLYNOMIALS_H
#define TR_SURROGATE_POLYNOMIALS_H

#include "core/kernel.h"

#include <tailrank/lra.h>
#include <tailrank/pce.h>

enum {
    TR_MAX_ORDERS = TR_MAX_DEGREE + 1,
    TR_ROW_MULTIPLE = 32, /* the widest tile */
    TR_PRODUCT_ROWS = 6
};

/* The monic polynomials follow p[k + 1] = x p[k] - beta[k] p[k - 1], and scale[k] p[k] is
 * orthonormal: Gautschi (2004), section 1.3. Their argument x is u for Hermite's, and 2 Phi(u) - 1
 * for Legendre's. */
typedef struct {
    double beta[TR_MAX_ORDERS + 1];
    double scale[TR_MAX_ORDERS];
} tr_recurrence;

/* Indexed by tr_basis. */
const tr_recurrence *tr_recurrences(void);

/* These take blocks of any count. */
typedef struct {
    void (*arguments)(tr_basis basis, size_t count, const double *u, double *x);
    void (*lra)(const tr_lra *lra, size_t count, const double *u, double *y);
    void (*pce)(const tr_pce *pce, size_t count, const double *u, double *y);
} tr_evaluation_kernels;
TR_KERNEL_DECLARE(tr_evaluation_kernels, tr_evaluation);

/* A concurrent model of one output, whose `evaluate` only reads the surrogate. */
tr_model tr_surrogate_model(const void *surrogate, size_t dimension,
                            tr_status (*evaluate)(void *, size_t, const double *, double *));

/* The length of a row that holds `count` points, then zeros. */
static inline size_t tr_row_length(size_t count) {
    return (count + TR_ROW_MULTIPLE - 1) / TR_ROW_MULTIPLE * TR_ROW_MULTIPLE;
}

/* A series of orthonormal polynomials. */
typedef struct {
    const tr_recurrence *recurrence;
    size_t degree;
    double *coefficients; /* degree + 1 */
} tr_series;

/* Sums over the points, where q[k] is the monic polynomial of degree k times a weight. */
typedef struct {
    double squares[TR_MAX_ORDERS];    /* q[k] q[k] */
    double neighbours[TR_MAX_ORDERS]; /* q[k] q[k - 1], from k = 1 */
    double targets[TR_MAX_ORDERS];    /* q[k] target */
} tr_weighted_sums;

/* These take rows of a length from tr_row_length. `out` may be one of the other rows. */
typedef struct {
    double (*dot)(size_t length, const double *a, const double *b);
    /* out is the product of `count` rows, at least one. */
    void (*multiply)(size_t length, size_t count, const double *const *rows, double *out);
    /* out += factor a */
    void (*add_scaled)(size_t length, double factor, const double *a, double *out);
    /* out = factor a series(x). Returns the sum of its squares. */
    double (*multiply_series)(size_t length, const tr_series *series, const double *x,
                              double factor, const double *a, double *out);
    /* The weight is a b. The series gives the family and the degree. */
    void (*weighted_sums)(size_t length, const tr_series *series, const double *x, const double *a,
                          const double *b, const double *target, tr_weighted_sums *sums);
    /* out, TR_PRODUCT_ROWS x count, gets the dot product of each row of a with each of b. */
    void (*products)(size_t length, const double *a, size_t count, const double *const *b,
                     double *out);
    /* Takes `count` orthonormal rows out of `out`, and adds the share of each to `shares`. */
    void (*project_out)(size_t length, size_t count, const double *rows, double *shares,
                        double *out);
} tr_fitting_kernels;
TR_KERNEL_DECLARE(tr_fitting_kernels, tr_fitting);

#endif
