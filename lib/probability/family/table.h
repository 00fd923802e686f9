/* Distributions that are given point by point. */
#ifndef TR_PROBABILITY_FAMILY_TABLE_H
#define TR_PROBABILITY_FAMILY_TABLE_H

#include "probability/family/family.h"

/* Rising values. `probabilities` lies in the same allocation, after them. */
typedef struct {
    size_t count;
    double *values, *probabilities;
} tr_points;

/* Checks, copies and sorts the points of a discrete distribution or a table. */
tr_status tr_points_create(tr_distribution_family family, size_t count, const double *values,
                           const double *probabilities, tr_points *points);

/* As tr_family_functions, for cumulative probabilities that are linear between the points. */
tr_range tr_table_support(const tr_points *table);
double tr_table_physical(const tr_points *table, double u);
double tr_table_standard(const tr_points *table, double x);
double tr_table_log_pdf(const tr_points *table, double x);
tr_family_moments tr_table_moments(const tr_points *table);

#endif
