/* The small least-squares problems of an LRA. */
#ifndef TR_SURROGATE_NORMAL_EQUATIONS_H
#define TR_SURROGATE_NORMAL_EQUATIONS_H

#include "surrogate/polynomials.h"

/* Solves gram x = right in place, and returns x . right: the sum of squares that is explained. An
 * unknown whose column depends on the earlier ones, or is negligible beside them, is set to zero.
 * gram: size x size, of which the lower triangle, row by row, is read and overwritten. */
double tr_normal_equations_solve(size_t size, double *gram, double *right);

/* The same for the coefficients of a series, from the sums of its polynomials. */
double tr_normal_equations_fit_series(const tr_weighted_sums *sums, const tr_series *series);

#endif
