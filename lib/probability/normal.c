#include "probability/normal.h"

#include <gsl/gsl_cdf.h>
#include <math.h>

static const double LOG_SQRT_TWO_PI = 0.91893853320467274178;
/* Beyond these, Phi nears underflow, and its asymptotic series has converged. */
static const double FAR_TAIL = -35;
static const double FAR_TAIL_LOG = -650;

enum {
    SERIES_TERMS = 8,
    NEWTON_STEPS = 4
};

double tr_normal_log_pdf(double u) {
    return -0.5 * u * u - LOG_SQRT_TWO_PI;
}

double tr_normal_cdf(double u) {
    return 0.5 * erfc(-u * M_SQRT1_2);
}

/* Phi(u) / phi(u) in the far lower tail: Abramowitz and Stegun (1964), 26.2.12. */
static double far_mills_ratio(double u) {
    double sum = 1;
    for (int k = SERIES_TERMS; k > 0; k--) {
        sum = 1 - (2 * k - 1) * sum / (u * u);
    }
    return -sum / u;
}

double tr_normal_log_cdf(double u) {
    if (u < FAR_TAIL) {
        return tr_normal_log_pdf(u) + log(far_mills_ratio(u));
    }
    return u > 0 ? log1p(-tr_normal_cdf(-u)) : log(tr_normal_cdf(u));
}

double tr_normal_quantile(double p) {
    return p >= 0 && p <= 1 ? gsl_cdf_ugaussian_Pinv(p) : (double)NAN;
}

double tr_normal_quantile_of_log(double log_p) {
    if (log_p > -M_LN2) {
        return -tr_normal_quantile(-expm1(log_p));
    }
    if (!(log_p < FAR_TAIL_LOG)) {
        return tr_normal_quantile(exp(log_p));
    }
    double u = -M_SQRT2 * sqrt(-log_p);
    for (int step = 0; step < NEWTON_STEPS && isfinite(u * u); step++) {
        u -= (tr_normal_log_cdf(u) - log_p) * far_mills_ratio(u);
    }
    return u;
}

double tr_normal_of_tails(tr_log_tails tails) {
    return tails.below < tails.above ? tr_normal_quantile_of_log(tails.below)
                                     : -tr_normal_quantile_of_log(tails.above);
}

double tr_normal_log_between(double a, double b) {
    if (!(a < b)) {
        return -INFINITY;
    }
    const double larger = tr_normal_log_cdf(a > 0 ? -a : b);
    return larger + tr_log_complement(tr_normal_log_cdf(a > 0 ? -b : a) - larger);
}

double tr_normal_power(double u, double power) {
    /* So far up, the probability above is just multiplied, and might underflow. */
    if (u > -FAR_TAIL) {
        return -tr_normal_quantile_of_log(tr_normal_log_cdf(-u) + log(power));
    }
    return tr_normal_quantile_of_log(power * tr_normal_log_cdf(u));
}

/* Maechler (2012), "Accurately computing log(1 - exp(-|a|))". */
double tr_log_complement(double log_p) {
    return log_p > -M_LN2 ? log(-expm1(fmin(log_p, 0))) : log1p(-exp(log_p));
}

double tr_log_sum(double a, double b) {
    const double larger = a > b ? a : b;
    return isinf(larger) ? larger : larger + log1p(exp(-fabs(a - b)));
}
