/* Training sets, and plain versions of what the surrogates compute. */
#ifndef TESTS_UNIT_SUPPORT_SURROGATE_CASES_H
#define TESTS_UNIT_SUPPORT_SURROGATE_CASES_H

#include <tailrank/lra.h>
#include <tailrank/pce.h>

/* Of one point in standard space. */
typedef double (*case_function)(size_t dimension, const double *u);

typedef struct {
    tr_training_set data; /* borrows the arrays below */
    tr_basis *bases;
    double *u, *y;
    case_function function;
} surrogate_case;

surrogate_case case_random(case_function function, tr_basis basis, size_t dimension, size_t count,
                           uint64_t seed);
/* Takes the responses again, after a change to the points. */
void case_evaluate(const surrogate_case *sample);
void case_free(const surrogate_case *sample);

/* The relative mean squared error at the case's own points, and at new ones. */
double case_empirical_error(const surrogate_case *sample, tr_model model);
double case_validation_error(const surrogate_case *sample, tr_model model);

/* An orthonormal polynomial and a term of a PCE, by GSL. The point is in a block of `count`. */
double plain_polynomial(tr_basis basis, size_t degree, double u);
double plain_term(const tr_basis *bases, size_t factor_count, const tr_pce_factor *factors,
                  size_t count, const double *u);

/* The product of lognormal inputs, which has rank one. */
double lognormal_product(size_t dimension, const double *u);
/* The sum of the inputs, whose mean is zero. */
double input_sum(size_t dimension, const double *u);
/* Of three uniform inputs, with a = 7 and b = 0.1: Ishigami and Homma (1990). */
double ishigami(size_t dimension, const double *u);

/* A progress callback that asks to stop. */
bool stop_at_once(void *context, double done, double total);

#endif
