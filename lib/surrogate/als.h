/* The correction step of an LRA: one rank-one term by alternating least squares. */
#ifndef TR_SURROGATE_ALS_H
#define TR_SURROGATE_ALS_H

#include "surrogate/regression.h"

/* The points of a design, laid out as a row of those that train, then a row of those held out. */
typedef struct {
    size_t training, held_out;      /* how many of each */
    size_t training_length, length; /* of the first row, and of both */
    size_t *places;                 /* where each point of the design stands */
} tr_split;

typedef struct {
    const tr_regression *regression;
    const tr_lra_options *options;
    const tr_split *split;
    size_t degree;
} tr_als_problem;

/* Room for tr_als_fit on any split of the design, or NULL. The caller frees it. */
double *tr_als_allocate_scratch(const tr_regression *regression);

/* Fits a term to `target` at the training points. target and values, which gets the term at all
 * the points: split->length; coefficients: dimension x (degree + 1). The values have a mean square
 * of one at the training points, unless the fit broke down and they are all zero. Returns whether
 * it converged. */
bool tr_als_fit(const tr_als_problem *problem, const double *target, double *scratch,
                double *coefficients, double *values);

#endif
