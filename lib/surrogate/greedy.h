/* An LRA that grows by one term at a time: Konakli and Sudret (2016), Algorithm 1. */
#ifndef TR_SURROGATE_GREEDY_H
#define TR_SURROGATE_GREEDY_H

#include "surrogate/als.h"

typedef struct {
    tr_als_problem problem;
    size_t rank;
    double *weights;      /* rank */
    double *coefficients; /* rank x dimension x (degree + 1) */
    double *values;       /* rank x split->length: each term at the points */
    double *residuals;    /* split->length: z minus the LRA */
    double *gram;         /* room for the updating step */
    bool converged;
} tr_greedy;

/* Starts at rank zero, with room up to `max_rank`. Clear it after a failure too. */
tr_status tr_greedy_init(tr_greedy *greedy, tr_als_problem problem, size_t max_rank);
/* Does nothing to a zeroed or cleared one. */
void tr_greedy_clear(tr_greedy *greedy);
/* A correction step and an updating step. The scratch is from tr_als_allocate_scratch. */
void tr_greedy_grow(tr_greedy *greedy, double *scratch);

#endif
