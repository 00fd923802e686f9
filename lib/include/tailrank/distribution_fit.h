/* Distributions fitted to measured values by maximum likelihood, and compared. */
#ifndef TAILRANK_DISTRIBUTION_FIT_H
#define TAILRANK_DISTRIBUTION_FIT_H

#include <tailrank/distribution.h>

/* The fewest values to which the family is fitted, or 0 if it never is. */
TR_API size_t tr_fit_least_size(tr_distribution_family family);

/* A list of candidates. The first is the one to use, and the others follow from best to worst. */
typedef struct tr_fit tr_fit;

/* `family` is the first candidate; with NULL, the best of those that suit the values is. `shift` is
 * known, not fitted: it is where lognormal, weibull, gpd and the other families with a lower bound
 * start. After TR_INVALID, *culprit is the index of the value at fault, or `count` if no one is. */
TR_API tr_status tr_fit_create(const tr_distribution_family *family, size_t count,
                               const double *values, double shift, size_t *culprit, tr_fit **fit);
TR_API void tr_fit_free(tr_fit *fit);

TR_API size_t tr_fit_candidates(const tr_fit *fit);
/* A new handle for the caller to free. With `uncertainty` its tails allow for the sample's size. */
TR_API tr_status tr_fit_distribution(const tr_fit *fit, size_t candidate, bool uncertainty,
                                     tr_distribution **distribution);
TR_API double tr_fit_log_likelihood(const tr_fit *fit, size_t candidate);
/* The candidate's share of the evidence, by the Bayesian information criterion. They add up to 1.
 */
TR_API double tr_fit_weight(const tr_fit *fit, size_t candidate);
/* Whether the values cannot tell it from the best: it has at least a twentieth of that weight. */
TR_API bool tr_fit_is_plausible(const tr_fit *fit, size_t candidate);
/* Whether the values speak against it at about the 1% level: by the Anderson-Darling test, or for
 * poisson, which has no rivals, by scattering more than their mean allows. */
TR_API bool tr_fit_is_rejected(const tr_fit *fit, size_t candidate);

/* For a probability plot: the values in rising order, and the standard normal value of each one's
 * plotting position. A candidate's curve is tr_distribution_to_physical of such values. Returns
 * their number; the handle owns the arrays. */
TR_API size_t tr_fit_plot(const tr_fit *fit, const double **values, const double **u);

#endif
