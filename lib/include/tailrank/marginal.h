/* The distribution of one variable, accurate in both tails. */
#ifndef TAILRANK_MARGINAL_H
#define TAILRANK_MARGINAL_H

#include <stddef.h>
#include <tailrank/status.h>

/* Each with its parameters, in order. */
typedef enum {
    TR_NORMAL,      /* mean, std */
    TR_LOGNORMAL,   /* mu_log, sigma_log */
    TR_GUMBEL,      /* location, scale */
    TR_GUMBEL_MIN,  /* location, scale */
    TR_WEIBULL,     /* shape, scale */
    TR_FRECHET,     /* shape, scale */
    TR_GAMMA,       /* shape, scale */
    TR_BETA,        /* alpha, beta, lower, upper */
    TR_UNIFORM,     /* lower, upper */
    TR_TRIANGULAR,  /* lower, mode, upper */
    TR_EXPONENTIAL, /* rate */
    TR_FAMILY_COUNT
} tr_family;

enum {
    TR_MAX_PARAMETERS = 4
};

/* A plain value: made by the functions below, copied freely, never freed. */
typedef struct {
    tr_family family;
    double parameters[TR_MAX_PARAMETERS]; /* before truncation */
    double lower, upper;                  /* the truncation; infinite where there is none */
} tr_marginal;

TR_API const char *tr_family_name(tr_family family);
/* NULL past the family's last parameter. */
TR_API const char *tr_family_parameter_name(tr_family family, size_t index);

TR_API tr_status tr_marginal_from_parameters(tr_family family, const double *parameters,
                                             tr_marginal *marginal);
/* For every family but the triangular. A beta variable lies in [0, 1]. */
TR_API tr_status tr_marginal_from_moments(tr_family family, double mean, double std,
                                          tr_marginal *marginal);
TR_API tr_status tr_marginal_beta_from_moments(double mean, double std, double lower, double upper,
                                               tr_marginal *marginal);
TR_API tr_status tr_marginal_truncate(tr_marginal *marginal, double lower, double upper);

TR_API double tr_marginal_pdf(const tr_marginal *marginal, double x);
TR_API double tr_marginal_cdf(const tr_marginal *marginal, double x);
TR_API double tr_marginal_survival(const tr_marginal *marginal, double x);
/* After truncation. A moment that does not exist is infinite. */
TR_API void tr_marginal_moments(const tr_marginal *marginal, double *mean, double *std);

/* Between `count` values and the standard normal values of equal probability; in place if wanted.
 * A value outside the support gives NaN, and one on its edge a large finite number. */
TR_API void tr_marginal_to_physical(const tr_marginal *marginal, size_t count, const double *u,
                                    double *x);
TR_API void tr_marginal_to_standard(const tr_marginal *marginal, size_t count, const double *x,
                                    double *u);

#endif
