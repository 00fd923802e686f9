/* What the surrogates share: their data, bases and transforms. */
#ifndef TAILRANK_SURROGATE_H
#define TAILRANK_SURROGATE_H

#include <tailrank/model.h>

enum {
    TR_MAX_DEGREE = 30,
    TR_MIN_TRAINING_POINTS = 3 /* fewer leave nothing to cross-validate with */
};

/* Orthonormal polynomials of one standard normal variable u. */
typedef enum {
    TR_HERMITE,
    TR_LEGENDRE /* of 2 Phi(u) - 1, for an independent uniform input */
} tr_basis;

/* Finished runs of one output, all finite. Borrowed for the length of a fit. */
typedef struct {
    size_t dimension;
    size_t count;
    const tr_basis *bases; /* dimension */
    const double *u;       /* dimension x count */
    const double *y;       /* count */
} tr_training_set;

/* A polynomial may be fitted to a transform z of the response y. */
typedef enum {
    TR_TRANSFORM_NONE,
    TR_TRANSFORM_LOG,         /* z = log(y) */
    TR_TRANSFORM_NEGATIVE_LOG /* z = log(-y) */
} tr_transform;

#endif
