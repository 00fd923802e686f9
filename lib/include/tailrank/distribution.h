/* The distribution of one variable, with full relative accuracy in both tails.
 *
 * A distribution is built up in this order, whatever the order of the calls: the family, the
 * allowance for the size of a sample, the shift, the truncation, and the largest or smallest of
 * several draws. The getters give back all that was set, so they are enough to build it again, bit
 * for bit. A call that fails changes nothing, and a distribution whose values overflow within 8
 * standard deviations is refused. Functions that take a const handle are safe in any thread. */
#ifndef TAILRANK_DISTRIBUTION_H
#define TAILRANK_DISTRIBUTION_H

#include <stdbool.h>
#include <tailrank/marginal.h>

/* Each with its parameters, in order. The first eleven have the numbers of tr_family. */
typedef enum {
    TR_DISTRIBUTION_NORMAL,      /* mean, std */
    TR_DISTRIBUTION_LOGNORMAL,   /* mu_log, sigma_log */
    TR_DISTRIBUTION_GUMBEL,      /* location, scale */
    TR_DISTRIBUTION_GUMBEL_MIN,  /* location, scale */
    TR_DISTRIBUTION_WEIBULL,     /* shape, scale */
    TR_DISTRIBUTION_FRECHET,     /* shape, scale */
    TR_DISTRIBUTION_GAMMA,       /* shape, scale */
    TR_DISTRIBUTION_BETA,        /* alpha, beta, lower, upper */
    TR_DISTRIBUTION_UNIFORM,     /* lower, upper */
    TR_DISTRIBUTION_TRIANGULAR,  /* lower, mode, upper */
    TR_DISTRIBUTION_EXPONENTIAL, /* rate */
    TR_DISTRIBUTION_GEV,         /* location, scale, shape; above 0 the upper tail is heavy */
    TR_DISTRIBUTION_GPD,         /* location, scale, shape; likewise */
    TR_DISTRIBUTION_STUDENT,     /* location, scale, dof */
    TR_DISTRIBUTION_LOGISTIC,    /* location, scale */
    TR_DISTRIBUTION_RAYLEIGH,    /* scale */
    TR_DISTRIBUTION_LOGUNIFORM,  /* lower, upper */
    TR_DISTRIBUTION_POISSON,     /* mean */
    TR_DISTRIBUTION_DISCRETE,    /* none: values, each with its probability */
    TR_DISTRIBUTION_TABLE        /* none: values, each with the probability below it */
} tr_distribution_family;

/* Each is NULL past the last one. */
TR_API const char *tr_distribution_family_name(tr_distribution_family family);
TR_API const char *tr_distribution_parameter_name(tr_distribution_family family, size_t index);

/* Parameters from what is known of the variable, with its shift and before the later steps.
 * `parameters` has TR_MAX_PARAMETERS entries. Those that two moments cannot fix must be filled in
 * beforehand: lower and upper of beta, shape of gev and gpd, and dof of student. The spread may be
 * NaN for exponential, rayleigh and poisson, whose mean fixes it. */
TR_API tr_status tr_distribution_match_moments(tr_distribution_family family, double mean,
                                               double std, double shift, double *parameters);
/* `value` has the probability `fractile` below it. `spread` is the std, or else the CoV. */
TR_API tr_status tr_distribution_match_characteristic(tr_distribution_family family, double value,
                                                      double fractile, double spread,
                                                      bool spread_is_cov, double shift,
                                                      double *parameters);

typedef struct tr_distribution tr_distribution;

TR_API tr_status tr_distribution_create(tr_distribution_family family, const double *parameters,
                                        tr_distribution **distribution);
/* Discrete: distinct values in any order, and probabilities that add up to 1, or NULL for equal
 * ones. Table: rising values, and cumulative probabilities from 0 to 1, linear in between. */
TR_API tr_status tr_distribution_create_from_points(tr_distribution_family family, size_t count,
                                                    const double *values,
                                                    const double *probabilities,
                                                    tr_distribution **distribution);
TR_API tr_status tr_distribution_copy(const tr_distribution *original, tr_distribution **copy);
TR_API void tr_distribution_free(tr_distribution *distribution);

/* Says that the parameters are the maximum-likelihood fit to so many values, which widens the tails
 * to those of a further value: the predictive distribution. With 0 the parameters are exact. */
TR_API tr_status tr_distribution_set_sample_size(tr_distribution *distribution, size_t size);
TR_API tr_status tr_distribution_set_shift(tr_distribution *distribution, double shift);
/* Bounds on the shifted variable, infinite where there is none. A discrete one keeps its values on
 * the bounds. */
TR_API tr_status tr_distribution_set_truncation(tr_distribution *distribution, double lower,
                                                double upper);
/* `draws` is positive, and need not be whole. Each of these two replaces the other. */
TR_API tr_status tr_distribution_set_maximum_of(tr_distribution *distribution, double draws);
TR_API tr_status tr_distribution_set_minimum_of(tr_distribution *distribution, double draws);

TR_API tr_distribution_family tr_distribution_get_family(const tr_distribution *distribution);
TR_API double tr_distribution_get_parameter(const tr_distribution *distribution, size_t index);
/* Returns the number of points, which is 0 unless discrete or a table. The handle owns the arrays,
 * in which the values rise. */
TR_API size_t tr_distribution_get_points(const tr_distribution *distribution, const double **values,
                                         const double **probabilities);
TR_API size_t tr_distribution_get_sample_size(const tr_distribution *distribution);
TR_API double tr_distribution_get_shift(const tr_distribution *distribution);
TR_API void tr_distribution_get_truncation(const tr_distribution *distribution, double *lower,
                                           double *upper);
/* 1 unless set. */
TR_API double tr_distribution_get_maximum_of(const tr_distribution *distribution);
TR_API double tr_distribution_get_minimum_of(const tr_distribution *distribution);

/* Whether all that the getters give is the same. */
TR_API bool tr_distribution_equal(const tr_distribution *a, const tr_distribution *b);
TR_API bool tr_distribution_is_discrete(const tr_distribution *distribution);
/* The least and the greatest value, infinite where there is none. */
TR_API void tr_distribution_bounds(const tr_distribution *distribution, double *lower,
                                   double *upper);
/* A moment that does not exist is infinite. Those of a continuous variable leave out the allowance
 * for a sample's size, with which most families have none. */
TR_API void tr_distribution_moments(const tr_distribution *distribution, double *mean, double *std);

/* For a discrete variable, the probability of x. */
TR_API double tr_distribution_pdf(const tr_distribution *distribution, double x);
/* The probabilities at or below x, and above it. */
TR_API double tr_distribution_cdf(const tr_distribution *distribution, double x);
TR_API double tr_distribution_survival(const tr_distribution *distribution, double x);
TR_API double tr_distribution_quantile(const tr_distribution *distribution, double probability);

/* Between `count` values and the standard normal values of equal probability; in place if wanted.
 * A value that the variable cannot take gives NaN, and one on an edge a large finite number. A
 * discrete value has a whole interval of u, and goes to the point that halves its probability. */
TR_API void tr_distribution_to_physical(const tr_distribution *distribution, size_t count,
                                        const double *u, double *x);
TR_API void tr_distribution_to_standard(const tr_distribution *distribution, size_t count,
                                        const double *x, double *u);

#endif
