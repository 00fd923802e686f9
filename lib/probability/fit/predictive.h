/* The distribution of a further value, given a maximum-likelihood fit to a sample of known size.
 * It is worked out once, at knots, and interpolated between them. */
#ifndef TR_PROBABILITY_FIT_PREDICTIVE_H
#define TR_PROBABILITY_FIT_PREDICTIVE_H

#include "probability/family/family.h"

enum {
    TR_KNOTS_EACH_SIDE = 600
};

/* y = asinh(z), which is a gentle function of u even where z has a power-law tail. */
typedef struct {
    double u, y;
    double slope; /* dy / du */
} tr_knot;

/* The standardised value z is (x - centre) / scale, or (log(x - origin) - centre) / scale. */
typedef struct {
    bool logarithmic;
    double origin, centre, scale;
} tr_standardisation;

typedef struct {
    tr_standardisation standardisation;
    size_t count;
    tr_knot knots[2 * TR_KNOTS_EACH_SIDE + 1];
} tr_predictive;

/* Whether these can be the fit to so many values. */
tr_status tr_predictive_check(tr_distribution_family family, const double *p, size_t size);
/* For a continuous family. Released by free(). */
tr_status tr_predictive_create(tr_distribution_family family, const double *parameters, size_t size,
                               tr_predictive **predictive);

/* The density of z, and the probabilities on either side of it. */
typedef struct {
    double density, below, above;
} tr_tails;

void tr_predictive_tabulate(tr_tails (*tails_at)(const void *context, double z),
                            const void *context, tr_predictive *predictive);

/* As tr_family_functions. */
tr_range tr_predictive_support(const tr_predictive *predictive);
double tr_predictive_physical(const tr_predictive *predictive, double u);
double tr_predictive_standard(const tr_predictive *predictive, double x);
double tr_predictive_log_pdf(const tr_predictive *predictive, double x);

#endif
