/* The space in which failure is described: the variables' normal scores z, decorrelated as w = L^-1
 * z.
 *
 * Under a Gaussian copula w is standard space itself, and another order of the variables only turns
 * it. Under any other copula, Rosenblatt's transform bends standard space in a way that depends on
 * the order, and moves the design point with it; normal scores have no order. */
#ifndef TR_IMPORTANCE_SCORES_H
#define TR_IMPORTANCE_SCORES_H

#include <tailrank/joint.h>

typedef struct {
    const tr_joint *joint; /* borrowed; may be NULL */
    size_t dimension;
    tr_joint *gaussian; /* the same, with a Gaussian copula for each group; NULL without groups */
    size_t dependent_count;
    size_t *dependent;
    double *factor; /* L, of the dependent variables, row by row */
} tr_scores;

/* Clear the scores even if this fails. */
tr_status tr_scores_create(const tr_joint *joint, size_t dimension, tr_scores *scores);
void tr_scores_clear(tr_scores *scores);

/* Between blocks of dimension x count, which must not overlap. */
void tr_scores_from_standard(const tr_scores *scores, size_t count, const double *u, double *w);
void tr_scores_to_standard(const tr_scores *scores, size_t count, const double *w, double *u);

/* Turns a gradient by w into the gradient by z, in place. */
void tr_scores_gradient(const tr_scores *scores, double *gradient);

#endif
