#include "probability/incomplete.h"

#include <float.h>
#include <gsl/gsl_sf_gamma.h>
#include <math.h>

#include "probability/normal.h"

enum {
    MAX_TERMS = 1000000, /* about ten times the root of the shape are needed */
    MAX_NEWTON_STEPS = 200
};

/* Newton's method squares the error, so the step after a miss this small is exact. */
static const double NEWTON_TOLERANCE = 1e-8;

double tr_gamma_log_peak(double a) {
    return 0.5 * log(a / (2 * M_PI)) - log(gsl_sf_gammastar(a));
}

/* A continued fraction 1 / (b0 + a1 / (b1 + ...)), by the modified method of Lentz (1976). */
typedef struct {
    double value, c, d;
} fraction;

static double nonzero(double value) {
    const double tiny = DBL_MIN / DBL_EPSILON;
    return fabs(value) < tiny ? tiny : value;
}

static fraction fraction_start(double b) {
    return (fraction){.value = 1 / nonzero(b), .c = INFINITY, .d = 1 / nonzero(b)};
}

/* Returns the relative change. */
static double fraction_extend(fraction *f, double a, double b) {
    f->d = 1 / nonzero(b + a * f->d);
    f->c = nonzero(b + a / f->c);
    f->value *= f->c * f->d;
    return fabs(f->c * f->d - 1);
}

/* DLMF 8.7.1 and 8.9.2. */
tr_log_tails tr_gamma_tails(double shape, double t) {
    const double x = exp(t);
    if (isinf(x)) {
        return (tr_log_tails){.density = -INFINITY, .below = 0, .above = -INFINITY};
    }
    const double offset = t - log(shape);
    tr_log_tails tails = {.density = tr_gamma_log_peak(shape) + shape * (offset - expm1(offset))};
    if (x < shape + 1) {
        double term = 1;
        double sum = 1;
        for (int n = 1; n < MAX_TERMS && term > DBL_EPSILON * sum; n++) {
            term *= x / (shape + n);
            sum += term;
        }
        tails.below = tails.density + log(sum / shape);
        tails.above = tr_log_complement(tails.below);
        return tails;
    }
    fraction f = fraction_start(x + 1 - shape);
    double change = 1;
    for (int n = 1; n < MAX_TERMS && change > DBL_EPSILON; n++) {
        change = fraction_extend(&f, n * (shape - n), x + 1 - shape + 2 * n);
    }
    tails.above = tails.density + log(f.value);
    tails.below = tr_log_complement(tails.above);
    return tails;
}

/* The logarithm of the lower tail over the density of t: DLMF 8.17.22. */
static double beta_log_ratio(double a, double b, double x) {
    fraction f = fraction_start(1);
    double change = 1;
    for (int m = 0; m < MAX_TERMS && change > 2 * DBL_EPSILON; m++) {
        const double n = a + 2 * m;
        change = fraction_extend(&f, -(a + m) * (a + b + m) * x / (n * (n + 1)), 1);
        change += fraction_extend(&f, (m + 1) * (b - m - 1) * x / ((n + 1) * (n + 2)), 1);
    }
    return log(f.value / a);
}

/* log(x / mean), where t lies `offset` above its mode and rest = 1 - mean. */
static double log_over_mean(double mean, double rest, double offset) {
    return fabs(offset) < 1 ? -log1p(rest * expm1(-offset))
                            : -tr_log_sum(log(mean), log(rest) - offset);
}

tr_log_tails tr_beta_tails(double alpha, double beta, double t) {
    const double total = alpha + beta;
    const double offset = t - log(alpha / beta);
    tr_log_tails tails = {.density = tr_gamma_log_peak(alpha) + tr_gamma_log_peak(beta) -
                                     tr_gamma_log_peak(total) +
                                     alpha * log_over_mean(alpha / total, beta / total, offset) +
                                     beta * log_over_mean(beta / total, alpha / total, -offset)};
    if (t < log((alpha + 1) / (beta + 1))) {
        tails.below = tails.density + beta_log_ratio(alpha, beta, 1 / (1 + exp(-t)));
        tails.above = tr_log_complement(tails.below);
    } else {
        tails.above = tails.density + beta_log_ratio(beta, alpha, 1 / (1 + exp(t)));
        tails.below = tr_log_complement(tails.above);
    }
    return tails;
}

/* Newton's method on the logarithm of the smaller tail. That is concave in t, so the steps go one
 * way from the second on. */
static double invert(tr_log_tails (*tails_at)(double, double, double), double a, double b, double u,
                     double t, double highest) {
    const double target = tr_normal_log_cdf(-fabs(u));
    for (int step = 0; step < MAX_NEWTON_STEPS && isfinite(t); step++) {
        const tr_log_tails tails = tails_at(a, b, t);
        const double tail = u > 0 ? tails.above : tails.below;
        const double change = (tail - target) * exp(tail - tails.density);
        t = fmin(u > 0 ? t + change : t - change, highest);
        if (fabs(tail - target) < NEWTON_TOLERANCE) {
            break;
        }
    }
    return t;
}

static tr_log_tails gamma_tails(double shape, double unused, double t) {
    (void)unused;
    return tr_gamma_tails(shape, t);
}

/* The guess of Wilson and Hilferty (1931), kept between bounds that hold for every shape. */
double tr_gamma_inverse(double shape, double u) {
    if (!isfinite(u)) {
        return u;
    }
    const double root = 1 - 1 / (9 * shape) + u / (3 * sqrt(shape));
    const double guess = root > 0 ? log(shape) + 3 * log(root) : -(double)INFINITY;
    const double log_factorial = (shape + 1) * log(shape) - shape - tr_gamma_log_peak(shape);
    const double lowest = (tr_normal_log_cdf(u) + log_factorial) / shape;
    const double surprise = -tr_normal_log_cdf(-u);
    const double highest = log(shape + sqrt(2 * shape * surprise) + surprise);
    return invert(gamma_tails, shape, 0, u, fmin(fmax(guess, lowest), highest), highest);
}

double tr_beta_inverse(double alpha, double beta, double u) {
    const double guess = log(alpha / beta) + u * sqrt(1 / alpha + 1 / beta);
    return invert(tr_beta_tails, alpha, beta, u, guess, INFINITY);
}
