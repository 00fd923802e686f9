/* A copula as Rosenblatt's (1952) transform: each member in turn, given those before it. Members
 * are standard normal scores on one side, and independent standard normal values on the other. */
#ifndef TR_PROBABILITY_JOINT_COPULA_H
#define TR_PROBABILITY_JOINT_COPULA_H

#include <stdbool.h>
#include <tailrank/copula.h>

#include "probability/joint/map_table.h"

struct tr_copula {
    tr_copula_family family;
    double parameter, dof;
    size_t size;
    size_t *variables;
    double *log_coefficients; /* of Gumbel's and Frank's polynomials: a triangle, by rows */
    tr_map_table *tables;     /* of Student's quantiles: one for each member */
};

/* Both touch only the copula's variables among the first `rows` of a block. x may be u. */
void tr_copula_couple(const tr_copula *copula, size_t rows, size_t count, const double *u,
                      double *x);
void tr_copula_uncouple(const tr_copula *copula, size_t rows, size_t count, double *u);

/* One point's first `members` members, which lie at values[variable * stride], in place. */
typedef struct {
    size_t members, stride;
    double *values;
} tr_copula_point;

tr_status tr_archimedean_prepare(tr_copula *copula);
void tr_archimedean_transform(const tr_copula *copula, bool couple, tr_copula_point point);

tr_status tr_student_copula_prepare(tr_copula *copula);
void tr_student_copula_transform(const tr_copula *copula, bool couple, tr_copula_point point);

/* Keeps a score where its probability is a normal double. NaN stays. */
static inline double tr_limit_score(double score) {
    const double largest = 37;
    return score > largest ? largest : score < -largest ? -largest : score;
}

#endif
