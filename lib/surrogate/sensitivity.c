/* Moments and Sobol' indices from the coefficients, which the orthonormal bases make possible. */
#include "core/error.h"
#include "core/memory.h"

#include <math.h>
#include <string.h>
#include <tailrank/lra.h>
#include <tailrank/pce.h>

static tr_status start(tr_transform transform, size_t dimension, tr_sensitivity *sensitivity) {
    if (transform != TR_TRANSFORM_NONE) {
        return TR_FAIL(TR_INVALID, "a surrogate of a logarithm has no moments in closed form");
    }
    sensitivity->mean = 0;
    memset(sensitivity->first, 0, dimension * sizeof(double));
    memset(sensitivity->total, 0, dimension * sizeof(double));
    return TR_OK;
}

/* The variances come in units of `scale` squared, so that none overflows or underflows. */
static tr_status finish(size_t dimension, double scale, double variance,
                        tr_sensitivity *sensitivity) {
    if (!isfinite(variance)) {
        return TR_FAIL(TR_NUMERICAL, "the variance of the surrogate overflows");
    }
    sensitivity->std = variance > 0 ? scale * sqrt(variance) : 0;
    double *const indices[] = {sensitivity->first, sensitivity->total};
    for (size_t kind = 0; kind < 2; kind++) {
        for (size_t i = 0; i < dimension; i++) {
            double *index = &indices[kind][i];
            *index = variance > 0 ? fmin(fmax(*index / variance, 0), 1) : nan("");
        }
    }
    return TR_OK;
}

static double scale_of(size_t count, const double *values) {
    double largest = 0;
    for (size_t k = 0; k < count; k++) {
        largest = fmax(largest, fabs(values[k]));
    }
    return largest > 0 ? largest : 1;
}

/* Sudret (2008). */
tr_status tr_pce_sensitivity(const tr_pce *pce, tr_sensitivity *sensitivity) {
    const tr_status status = start(pce->transform, pce->dimension, sensitivity);
    if (status != TR_OK) {
        return status;
    }
    const double scale = scale_of(pce->terms, pce->coefficients);
    double variance = 0;
    for (size_t t = 0; t < pce->terms; t++) {
        const size_t factors = pce->starts[t + 1] - pce->starts[t];
        const double share = pow(pce->coefficients[t] / scale, 2);
        if (factors == 0) {
            sensitivity->mean += pce->coefficients[t];
        } else {
            variance += share;
        }
        for (size_t f = pce->starts[t]; f < pce->starts[t + 1]; f++) {
            sensitivity->first[pce->factors[f].input] += factors == 1 ? share : 0;
            sensitivity->total[pce->factors[f].input] += share;
        }
    }
    return finish(pce->dimension, scale, variance, sensitivity);
}

/* For two terms of an LRA and one input. */
typedef struct {
    double means;                          /* the product of the two factors' means */
    double covariance;                     /* of the two factors */
    double earlier_means, earlier_moments; /* products over the earlier inputs */
} factor_pair;

static const double *factor_of(const tr_lra *lra, size_t term, size_t input) {
    return lra->coefficients + (term * lra->dimension + input) * (lra->degree + 1);
}

/* Adds what terms l and m give to the partial variances, and returns their covariance. That is
 * built up input by input, since the second moment minus the squared mean would lose digits. */
static double add_term_pair(const tr_lra *lra, size_t l, size_t m, double weight,
                            factor_pair *pairs, tr_sensitivity *sensitivity) {
    double means = weight;
    double covariance = 0;
    for (size_t i = 0; i < lra->dimension; i++) {
        const double *a = factor_of(lra, l, i);
        const double *b = factor_of(lra, m, i);
        factor_pair pair = {a[0] * b[0], 0, means, means + covariance};
        for (size_t k = 1; k <= lra->degree; k++) {
            pair.covariance += a[k] * b[k];
        }
        covariance = covariance * pair.means + pair.earlier_moments * pair.covariance;
        means *= pair.means;
        pairs[i] = pair;
    }
    double later_means = 1;
    double later_moments = 1;
    for (size_t i = lra->dimension; i-- > 0;) {
        const factor_pair *pair = &pairs[i];
        sensitivity->first[i] += pair->earlier_means * pair->covariance * later_means;
        sensitivity->total[i] += pair->earlier_moments * pair->covariance * later_moments;
        later_means *= pair->means;
        later_moments *= pair->means + pair->covariance;
    }
    return covariance;
}

/* Konakli and Sudret (2016), "Global sensitivity analysis using low-rank tensor approximations". */
tr_status tr_lra_sensitivity(const tr_lra *lra, tr_sensitivity *sensitivity) {
    const tr_status status = start(lra->transform, lra->dimension, sensitivity);
    if (status != TR_OK) {
        return status;
    }
    factor_pair *pairs = TR_NEW(factor_pair, lra->dimension);
    if (pairs == NULL) {
        return TR_FAIL_MEMORY();
    }
    const double scale = scale_of(lra->rank, lra->weights);
    double variance = 0;
    for (size_t l = 0; l < lra->rank; l++) {
        double mean = 1;
        for (size_t i = 0; i < lra->dimension; i++) {
            mean *= factor_of(lra, l, i)[0];
        }
        sensitivity->mean += lra->weights[l] * mean;
        for (size_t m = 0; m < lra->rank; m++) {
            const double weight = lra->weights[l] / scale * (lra->weights[m] / scale);
            variance += add_term_pair(lra, l, m, weight, pairs, sensitivity);
        }
    }
    free(pairs);
    return finish(lra->dimension, scale, variance, sensitivity);
}
