/* The extreme-value families: each is a function of w, the logarithm of a unit exponential. */
#include "probability/family/functions.h"

#include <math.h>

#include "probability/normal.h"

/* Below these, the exponential variable equals its own probability, to rounding. */
static const double SMALL_U = -9;
static const double SMALL_W = -40;

static double w_of(double u) {
    return u < SMALL_U ? tr_normal_log_cdf(u) : log(-tr_normal_log_cdf(-u));
}

static double u_of(double w) {
    return w < SMALL_W ? tr_normal_quantile_of_log(w) : -tr_normal_quantile_of_log(-exp(w));
}

static double w_log_pdf(double w) {
    return isinf(w) ? -(double)INFINITY : w - exp(w);
}

static double gumbel_physical(const double *p, double u) {
    return p[0] - p[1] * w_of(-u);
}

static double gumbel_standard(const double *p, double x) {
    return -u_of((p[0] - x) / p[1]);
}

static double gumbel_log_pdf(const double *p, double x) {
    return w_log_pdf((p[0] - x) / p[1]) - log(p[1]);
}

static tr_family_moments gumbel_moments(const double *p) {
    return (tr_family_moments){p[0] + TR_EULER_GAMMA * p[1], TR_GUMBEL_STD * p[1]};
}

static double gumbel_min_physical(const double *p, double u) {
    return p[0] + p[1] * w_of(u);
}

static double gumbel_min_standard(const double *p, double x) {
    return u_of((x - p[0]) / p[1]);
}

static double gumbel_min_log_pdf(const double *p, double x) {
    return w_log_pdf((x - p[0]) / p[1]) - log(p[1]);
}

static tr_family_moments gumbel_min_moments(const double *p) {
    return (tr_family_moments){p[0] - TR_EULER_GAMMA * p[1], TR_GUMBEL_STD * p[1]};
}

double tr_power_log_spread(double power) {
    /* The difference cancels for a small power, where the series of DLMF 5.7.3 takes over. */
    const double small_power = 1e-4;
    const double zeta_2 = M_PI * M_PI / 6;
    const double zeta_3 = 1.2020569031595943;
    const double zeta_4 = 1.0823232337111382;
    if (fabs(power) < small_power) {
        return power * power * (zeta_2 - power * (2 * zeta_3 - power * 3.5 * zeta_4));
    }
    int sign = 0;
    return lgamma_r(1 + 2 * power, &sign) - 2 * lgamma_r(1 + power, &sign);
}

static tr_family_moments power_moments(double power, double scale) {
    const double mean = power > -1 ? scale * tgamma(1 + power) : (double)INFINITY;
    const double cov = power > -0.5 ? sqrt(expm1(tr_power_log_spread(power))) : (double)INFINITY;
    return (tr_family_moments){mean, mean * cov};
}

static double weibull_physical(const double *p, double u) {
    return p[1] * exp(w_of(u) / p[0]);
}

static double weibull_standard(const double *p, double x) {
    return u_of(p[0] * log(x / p[1]));
}

static double weibull_log_pdf(const double *p, double x) {
    return x > 0 ? w_log_pdf(p[0] * log(x / p[1])) + log(p[0]) - log(x)
                 : tr_edge_log_pdf(p[0], 1 / p[1]);
}

static tr_family_moments weibull_moments(const double *p) {
    return power_moments(1 / p[0], p[1]);
}

static double frechet_physical(const double *p, double u) {
    return p[1] * exp(-w_of(-u) / p[0]);
}

static double frechet_standard(const double *p, double x) {
    return -u_of(-p[0] * log(x / p[1]));
}

static double frechet_log_pdf(const double *p, double x) {
    return x > 0 ? w_log_pdf(-p[0] * log(x / p[1])) + log(p[0]) - log(x) : -(double)INFINITY;
}

static tr_family_moments frechet_moments(const double *p) {
    return power_moments(-1 / p[0], p[1]);
}

static double exponential_physical(const double *p, double u) {
    return -tr_normal_log_cdf(-u) / p[0];
}

static double exponential_standard(const double *p, double x) {
    return -tr_normal_quantile_of_log(-p[0] * x);
}

static double exponential_log_pdf(const double *p, double x) {
    return log(p[0]) - p[0] * x;
}

static tr_family_moments exponential_moments(const double *p) {
    return (tr_family_moments){1 / p[0], 1 / p[0]};
}

static double rayleigh_physical(const double *p, double u) {
    return weibull_physical((const double[]){2, M_SQRT2 * p[0]}, u);
}

static double rayleigh_standard(const double *p, double x) {
    return weibull_standard((const double[]){2, M_SQRT2 * p[0]}, x);
}

static double rayleigh_log_pdf(const double *p, double x) {
    return weibull_log_pdf((const double[]){2, M_SQRT2 * p[0]}, x);
}

static tr_family_moments rayleigh_moments(const double *p) {
    return power_moments(0.5, M_SQRT2 * p[0]);
}

/* The generalised families are a Gumbel and an exponential variable, stretched by the shape. */

static double gev_physical(const double *p, double u) {
    return p[0] + p[1] * tr_shape_stretch(p[2], -w_of(-u));
}

static double gev_standard(const double *p, double x) {
    return -u_of(-tr_shape_undo(p[2], (x - p[0]) / p[1]));
}

/* Where the variable ends, the density is the distance to the power of -1 / shape - 1. */
static double end_log_pdf(const double *p, double y) {
    return y > 0 && p[2] < 0 ? tr_edge_log_pdf(-1 / p[2], 1 / p[1]) : -(double)INFINITY;
}

static double gev_log_pdf(const double *p, double x) {
    const double y = tr_shape_undo(p[2], (x - p[0]) / p[1]);
    return isinf(y) ? end_log_pdf(p, y) : w_log_pdf(-y) - p[2] * y - log(p[1]);
}

static tr_family_moments gev_moments(const double *p) {
    const double shape = p[2];
    if (fabs(shape) < 1e-8) {
        return gumbel_moments(p);
    }
    const tr_family_moments power = power_moments(-shape, 1);
    return (tr_family_moments){p[0] + p[1] * (power.mean - 1) / shape,
                               p[1] * power.std / fabs(shape)};
}

static double gpd_physical(const double *p, double u) {
    return p[0] + p[1] * tr_shape_stretch(p[2], -tr_normal_log_cdf(-u));
}

static double gpd_standard(const double *p, double x) {
    return -tr_normal_quantile_of_log(-tr_shape_undo(p[2], (x - p[0]) / p[1]));
}

static double gpd_log_pdf(const double *p, double x) {
    const double y = tr_shape_undo(p[2], (x - p[0]) / p[1]);
    return isinf(y) ? end_log_pdf(p, y) : -(1 + p[2]) * y - log(p[1]);
}

static tr_family_moments gpd_moments(const double *p) {
    const double excess = p[2] < 1 ? p[1] / (1 - p[2]) : (double)INFINITY;
    return (tr_family_moments){p[0] + excess,
                               p[2] < 0.5 ? excess / sqrt(1 - 2 * p[2]) : (double)INFINITY};
}

const tr_family_functions tr_gumbel_functions = TR_FAMILY_FUNCTIONS(gumbel);
const tr_family_functions tr_gumbel_min_functions = TR_FAMILY_FUNCTIONS(gumbel_min);
const tr_family_functions tr_weibull_functions = TR_FAMILY_FUNCTIONS(weibull);
const tr_family_functions tr_frechet_functions = TR_FAMILY_FUNCTIONS(frechet);
const tr_family_functions tr_exponential_functions = TR_FAMILY_FUNCTIONS(exponential);
const tr_family_functions tr_rayleigh_functions = TR_FAMILY_FUNCTIONS(rayleigh);
const tr_family_functions tr_gev_functions = TR_FAMILY_FUNCTIONS(gev);
const tr_family_functions tr_gpd_functions = TR_FAMILY_FUNCTIONS(gpd);
