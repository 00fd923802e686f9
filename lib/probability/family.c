#include "probability/family.h"

#include <math.h>

#include "probability/incomplete.h"
#include "probability/normal.h"

/* Normal and lognormal */

static double normal_physical(const double *p, double u) {
    return p[0] + p[1] * u;
}

static double normal_standard(const double *p, double x) {
    return (x - p[0]) / p[1];
}

static double normal_log_pdf(const double *p, double x) {
    return tr_normal_log_pdf(normal_standard(p, x)) - log(p[1]);
}

static tr_family_moments normal_moments(const double *p) {
    return (tr_family_moments){p[0], p[1]};
}

static double lognormal_physical(const double *p, double u) {
    return exp(normal_physical(p, u));
}

static double lognormal_standard(const double *p, double x) {
    return normal_standard(p, log(x));
}

static double lognormal_log_pdf(const double *p, double x) {
    return x > 0 ? normal_log_pdf(p, log(x)) - log(x) : -(double)INFINITY;
}

static tr_family_moments lognormal_moments(const double *p) {
    const double mean = exp(p[0] + 0.5 * p[1] * p[1]);
    return (tr_family_moments){mean, mean * sqrt(expm1(p[1] * p[1]))};
}

/* The extreme-value families: each is a function of w, the logarithm of a unit exponential. */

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

/* At an edge near which the density is x^(shape - 1) * factor. */
static double edge_log_pdf(double shape, double factor) {
    return shape == 1 ? log(factor) : copysign(INFINITY, 1 - shape);
}

static double weibull_physical(const double *p, double u) {
    return p[1] * exp(w_of(u) / p[0]);
}

static double weibull_standard(const double *p, double x) {
    return u_of(p[0] * log(x / p[1]));
}

static double weibull_log_pdf(const double *p, double x) {
    return x > 0 ? w_log_pdf(p[0] * log(x / p[1])) + log(p[0]) - log(x)
                 : edge_log_pdf(p[0], 1 / p[1]);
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

/* Gamma and beta */

static double standard_of_tails(tr_log_tails tails) {
    return tails.below < tails.above ? tr_normal_quantile_of_log(tails.below)
                                     : -tr_normal_quantile_of_log(tails.above);
}

static double gamma_physical(const double *p, double u) {
    return p[1] * exp(tr_gamma_inverse(p[0], u));
}

static double gamma_standard(const double *p, double x) {
    return standard_of_tails(tr_gamma_tails(p[0], log(x / p[1])));
}

static double gamma_log_pdf(const double *p, double x) {
    return x > 0 ? tr_gamma_tails(p[0], log(x / p[1])).density - log(x)
                 : edge_log_pdf(p[0], 1 / p[1]);
}

static tr_family_moments gamma_moments(const double *p) {
    return (tr_family_moments){p[0] * p[1], sqrt(p[0]) * p[1]};
}

static double beta_physical(const double *p, double u) {
    const double t = tr_beta_inverse(p[0], p[1], u);
    const double from_edge = (p[3] - p[2]) / (1 + exp(fabs(t)));
    return t < 0 ? p[2] + from_edge : p[3] - from_edge;
}

static tr_log_tails beta_tails(const double *p, double x) {
    return tr_beta_tails(p[0], p[1], log((x - p[2]) / (p[3] - x)));
}

static double beta_standard(const double *p, double x) {
    return standard_of_tails(beta_tails(p, x));
}

static double beta_log_pdf(const double *p, double x) {
    const double width = p[3] - p[2];
    if (x == p[2] || x == p[3]) {
        return x == p[2] ? edge_log_pdf(p[0], p[1] / width) : edge_log_pdf(p[1], p[0] / width);
    }
    return beta_tails(p, x).density + log(width) - log(x - p[2]) - log(p[3] - x);
}

static tr_family_moments beta_moments(const double *p) {
    const double total = p[0] + p[1];
    const double unit = (p[3] - p[2]) / total;
    return (tr_family_moments){p[2] + unit * p[0], unit * sqrt(p[0] * p[1] / (total + 1))};
}

/* Uniform and triangular: measured from the nearer edge, which keeps both tails exact. */

static double uniform_physical(const double *p, double u) {
    const double from_edge = (p[1] - p[0]) * tr_normal_cdf(-fabs(u));
    return u < 0 ? p[0] + from_edge : p[1] - from_edge;
}

static double uniform_standard(const double *p, double x) {
    const double width = p[1] - p[0];
    return x - p[0] <= p[1] - x ? tr_normal_quantile((x - p[0]) / width)
                                : -tr_normal_quantile((p[1] - x) / width);
}

static double uniform_log_pdf(const double *p, double x) {
    (void)x;
    return -log(p[1] - p[0]);
}

static tr_family_moments uniform_moments(const double *p) {
    return (tr_family_moments){0.5 * (p[0] + p[1]), (p[1] - p[0]) / sqrt(12)};
}

/* In a triangle of unit width whose mode is `mode` from an edge: the distance from that edge
 * within which lies probability `tail`, and the inverse. */
static double triangle_distance(double mode, double tail) {
    return tail <= mode ? sqrt(tail * mode)
                        : (tail + mode * (1 - tail)) / (1 + sqrt((1 - tail) * (1 - mode)));
}

static double triangle_tail(double mode, double distance) {
    if (distance < mode) {
        return distance * distance / mode;
    }
    return distance == mode ? mode : (distance * (2 - distance) - mode) / (1 - mode);
}

static double triangular_physical(const double *p, double u) {
    const double width = p[2] - p[0];
    const double tail = tr_normal_cdf(-fabs(u));
    return u < 0 ? p[0] + width * triangle_distance((p[1] - p[0]) / width, tail)
                 : p[2] - width * triangle_distance((p[2] - p[1]) / width, tail);
}

static double triangular_standard(const double *p, double x) {
    const double width = p[2] - p[0];
    const double below = triangle_tail((p[1] - p[0]) / width, (x - p[0]) / width);
    const double above = triangle_tail((p[2] - p[1]) / width, (p[2] - x) / width);
    return below <= above ? tr_normal_quantile(below) : -tr_normal_quantile(above);
}

static double triangular_log_pdf(const double *p, double x) {
    const double edge = x < p[1] ? p[0] : p[2];
    const double height = x == p[1] ? 1 : (x - edge) / (p[1] - edge);
    return log(2 * height / (p[2] - p[0]));
}

static tr_family_moments triangular_moments(const double *p) {
    const double left = p[1] - p[0];
    const double right = p[2] - p[1];
    return (tr_family_moments){(p[0] + p[1] + p[2]) / 3,
                               sqrt((left * left + left * right + right * right) / 18)};
}

#define FUNCTIONS(name)                                                                            \
    { name##_physical, name##_standard, name##_log_pdf, name##_moments }

const tr_family_functions *tr_family_get(tr_family family) {
    static const tr_family_functions families[TR_FAMILY_COUNT] = {
        [TR_NORMAL] = FUNCTIONS(normal),
        [TR_LOGNORMAL] = FUNCTIONS(lognormal),
        [TR_GUMBEL] = FUNCTIONS(gumbel),
        [TR_GUMBEL_MIN] = FUNCTIONS(gumbel_min),
        [TR_WEIBULL] = FUNCTIONS(weibull),
        [TR_FRECHET] = FUNCTIONS(frechet),
        [TR_GAMMA] = FUNCTIONS(gamma),
        [TR_BETA] = FUNCTIONS(beta),
        [TR_UNIFORM] = FUNCTIONS(uniform),
        [TR_TRIANGULAR] = FUNCTIONS(triangular),
        [TR_EXPONENTIAL] = FUNCTIONS(exponential),
    };
    return &families[family];
}

tr_range tr_family_support(const tr_marginal *marginal) {
    const double *p = marginal->parameters;
    switch (marginal->family) {
    case TR_NORMAL:
    case TR_GUMBEL:
    case TR_GUMBEL_MIN:
        return (tr_range){-INFINITY, INFINITY};
    case TR_BETA:
        return (tr_range){p[2], p[3]};
    case TR_UNIFORM:
        return (tr_range){p[0], p[1]};
    case TR_TRIANGULAR:
        return (tr_range){p[0], p[2]};
    default:
        return (tr_range){0, INFINITY};
    }
}
