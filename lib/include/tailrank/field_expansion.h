/* A standard normal random field at any set of points, as a sum of modes, each times an independent
 * standard normal variable. The modes are scaled so that each point has unit variance whatever the
 * terms leave out; tr_distribution_to_physical then gives the field any distribution exactly.
 * The modes agree between machines but for rounding, also where eigenvalues are repeated. */
#ifndef TAILRANK_FIELD_EXPANSION_H
#define TAILRANK_FIELD_EXPANSION_H

#include <stddef.h>
#include <tailrank/status.h>

enum {
    TR_EXPANSION_MAX_POINTS = 100000,
    TR_EXPANSION_MAX_TERMS = 500
};

/* With d the distance in units of the lengths. */
typedef enum {
    TR_FIELD_GAUSSIAN,    /* exp(-d^2) */
    TR_FIELD_EXPONENTIAL, /* exp(-d) */
    TR_FIELD_MATERN       /* (1 + sqrt(3) d) exp(-sqrt(3) d) */
} tr_field_correlation;

typedef struct tr_expansion tr_expansion;

/* coordinates: a block of axes x points, with 1 to 3 axes; lengths: one for each axis. Keeps the
 * fewest terms that hold `share` of the variance on average and half of that at each point, but no
 * more than `max_terms`, which is at most TR_EXPANSION_MAX_TERMS. The same arguments give the same
 * bits on the same machine. */
TR_API tr_status tr_expansion_create(size_t axes, size_t points, const double *coordinates,
                                     tr_field_correlation correlation, const double *lengths,
                                     double share, size_t max_terms, tr_expansion **expansion);
TR_API void tr_expansion_free(tr_expansion *expansion);

TR_API size_t tr_expansion_points(const tr_expansion *expansion);
TR_API size_t tr_expansion_terms(const tr_expansion *expansion);
/* The share of the variance that the terms hold before they are scaled: on average over the points,
 * and at the point where it is least. */
TR_API double tr_expansion_share(const tr_expansion *expansion);
TR_API double tr_expansion_least_share(const tr_expansion *expansion);

/* xi: terms x count; values: points x count, apart from xi. Safe in any thread. Each realisation is
 * the same, bit for bit, in any block. */
TR_API void tr_expansion_evaluate(const tr_expansion *expansion, size_t count, const double *xi,
                                  double *values);
/* The inverse, by least squares. misfit: NULL, or for each realisation the largest distance of a
 * value from the fit, which is mere rounding if these modes made it. Safe in any thread. */
TR_API void tr_expansion_project(const tr_expansion *expansion, size_t count, const double *values,
                                 double *xi, double *misfit);

#endif
