/* What a distribution handle holds. */
#ifndef TR_PROBABILITY_DISTRIBUTION_H
#define TR_PROBABILITY_DISTRIBUTION_H

#include "probability/family/family.h"
#include "probability/family/table.h"
#include "probability/fit/predictive.h"

/* One end of a continuous variable's range before the shift. `outward` is -1 at the lower end, and
 * 1 at the upper. */
typedef struct {
    double x, v, outward;
    double log_beyond; /* the probability that is cut off */
    double log_near;   /* the probability within which a point is near the cut */
} tr_edge;

/* A value that a discrete variable takes, for u above the last step's `end` and up to this one's.
 */
typedef struct {
    double x, end;
} tr_step;

struct tr_distribution {
    /* What the caller set. */
    tr_distribution_family family;
    double parameters[TR_MAX_PARAMETERS];
    tr_points points;
    size_t sample_size;
    double shift;
    tr_range truncation;
    double draws;
    double extreme; /* 1 for the largest of the draws, and -1 for the smallest */

    /* What follows from it. */
    tr_range bounds;
    tr_predictive *predictive; /* of a continuous variable with a sample size */
    bool truncated;            /* something is cut off a continuous variable */
    tr_edge lower, upper;
    double log_mass; /* between the edges */
    size_t step_count;
    tr_step *steps; /* NULL for a continuous variable */
};

/* A handle that owns no memory, for a continuous family with sound parameters. */
tr_distribution tr_distribution_plain(tr_distribution_family family, const double *parameters,
                                      tr_range truncation);
tr_distribution tr_distribution_of_marginal(const tr_marginal *marginal);
/* Such handles, and an array that points to them, all released by one free(). NULL without memory.
 */
const tr_distribution **tr_distributions_of_marginals(size_t count, const tr_marginal *marginals);
/* A view that borrows from the handle, without any predictive table. */
tr_distribution tr_distribution_without_allowance(const tr_distribution *distribution);

tr_status tr_check_truncation_order(double lower, double upper);

#define TR_WHOLE_LINE ((tr_range){-INFINITY, INFINITY})

/* continuous.c */

/* Sets the bounds, the edges and the mass between them. */
void tr_continuous_prepare(tr_distribution *distribution);
/* After tr_continuous_prepare. */
tr_status tr_continuous_check_truncation(const tr_distribution *distribution);
double tr_continuous_physical(const tr_distribution *distribution, double u);
/* Infinite on and beyond the bounds. */
double tr_continuous_standard(const tr_distribution *distribution, double x);
/* For x within the bounds. */
double tr_continuous_log_pdf(const tr_distribution *distribution, double x);
tr_family_moments tr_continuous_moments(const tr_distribution *distribution);

/* discrete.c */

/* Sets the bounds and new steps, and leaves any old ones to the caller. */
tr_status tr_discrete_prepare(tr_distribution *distribution);
double tr_discrete_physical(const tr_distribution *distribution, double u);
double tr_discrete_standard(const tr_distribution *distribution, double x);
/* The u with the probability that lies at or below x. */
double tr_discrete_end(const tr_distribution *distribution, double x);
double tr_discrete_step_probability(const tr_distribution *distribution, size_t step);
double tr_discrete_probability(const tr_distribution *distribution, double x);
tr_family_moments tr_discrete_moments(const tr_distribution *distribution);

#endif
