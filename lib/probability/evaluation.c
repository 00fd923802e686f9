/* A distribution's probabilities, moments and maps. */
#include "probability/distribution.h"

#include "probability/normal.h"

static bool is_outside(const tr_distribution *distribution, double x) {
    return x < distribution->bounds.lower || x > distribution->bounds.upper || isinf(x);
}

void tr_distribution_bounds(const tr_distribution *distribution, double *lower, double *upper) {
    *lower = distribution->bounds.lower;
    *upper = distribution->bounds.upper;
}

void tr_distribution_moments(const tr_distribution *distribution, double *mean, double *std) {
    const tr_distribution plain = tr_distribution_without_allowance(distribution);
    const tr_family_moments moments =
        plain.steps ? tr_discrete_moments(&plain) : tr_continuous_moments(&plain);
    *mean = moments.mean;
    *std = moments.std;
}

double tr_distribution_pdf(const tr_distribution *distribution, double x) {
    if (isnan(x)) {
        return x;
    }
    if (distribution->steps) {
        return tr_discrete_probability(distribution, x);
    }
    return is_outside(distribution, x) ? 0 : exp(tr_continuous_log_pdf(distribution, x));
}

/* The u with the probability that lies at or below x. */
static double level_of(const tr_distribution *distribution, double x) {
    return distribution->steps ? tr_discrete_end(distribution, x)
                               : tr_continuous_standard(distribution, x);
}

double tr_distribution_cdf(const tr_distribution *distribution, double x) {
    return tr_normal_cdf(level_of(distribution, x));
}

double tr_distribution_survival(const tr_distribution *distribution, double x) {
    return tr_normal_cdf(-level_of(distribution, x));
}

double tr_distribution_quantile(const tr_distribution *distribution, double probability) {
    if (probability == 0 || probability == 1) {
        return probability == 0 ? distribution->bounds.lower : distribution->bounds.upper;
    }
    /* A probability at the very end of a step belongs to it, however that was rounded. */
    const double rounding = 1e-12;
    const double u = tr_normal_quantile(probability);
    return distribution->steps ? tr_discrete_physical(distribution, u - rounding)
                               : tr_continuous_physical(distribution, u);
}

void tr_distribution_to_physical(const tr_distribution *distribution, size_t count, const double *u,
                                 double *x) {
    const double *p = distribution->parameters;
    const tr_family_functions *family = tr_family_get(distribution->family);
    if (distribution->steps) {
        for (size_t k = 0; k < count; k++) {
            x[k] = tr_discrete_physical(distribution, u[k]);
        }
    } else if (!family || distribution->truncated || distribution->predictive ||
               distribution->shift != 0 || distribution->draws != 1) {
        for (size_t k = 0; k < count; k++) {
            x[k] = tr_continuous_physical(distribution, u[k]);
        }
    } else if (distribution->family == TR_DISTRIBUTION_NORMAL) {
        /* Written out so that it is vectorised. */
        const double mean = p[0];
        const double std = p[1];
        for (size_t k = 0; k < count; k++) {
            x[k] = mean + std * u[k];
        }
    } else {
        for (size_t k = 0; k < count; k++) {
            x[k] = family->to_physical(p, u[k]);
        }
    }
}

static double standard_of(const tr_distribution *distribution, double x) {
    if (distribution->steps) {
        return tr_discrete_standard(distribution, x);
    }
    return is_outside(distribution, x) ? (double)NAN : tr_continuous_standard(distribution, x);
}

void tr_distribution_to_standard(const tr_distribution *distribution, size_t count, const double *x,
                                 double *u) {
    for (size_t k = 0; k < count; k++) {
        const double value = standard_of(distribution, x[k]);
        u[k] = isinf(value) ? copysign(TR_NORMAL_EDGE, value) : value;
    }
}
