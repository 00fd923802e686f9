/* The uniform, log-uniform and triangular families. Each is measured from the nearer edge, which
 * keeps both tails exact. */
#include "probability/family/functions.h"

#include <math.h>

#include "probability/normal.h"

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

static double log_ratio(double high, double low) {
    return high < 2 * low ? log1p((high - low) / low) : log(high) - log(low);
}

static double loguniform_physical(const double *p, double u) {
    const double from_edge = log_ratio(p[1], p[0]) * tr_normal_cdf(-fabs(u));
    return u < 0 ? p[0] * exp(from_edge) : p[1] * exp(-from_edge);
}

static double loguniform_standard(const double *p, double x) {
    const double below = log_ratio(x, p[0]);
    const double above = log_ratio(p[1], x);
    return below <= above ? tr_normal_quantile(below / (below + above))
                          : -tr_normal_quantile(above / (below + above));
}

static double loguniform_log_pdf(const double *p, double x) {
    return -log(x) - log(log_ratio(p[1], p[0]));
}

static tr_family_moments loguniform_moments(const double *p) {
    const double half = log_ratio(p[1], p[0]) / 2;
    const double mean = (p[1] - p[0]) / (2 * half);
    const double cov = half < 1e-4 ? half / sqrt(3) : sqrt(half / tanh(half) - 1);
    return (tr_family_moments){mean, mean * cov};
}

const tr_family_functions tr_uniform_functions = TR_FAMILY_FUNCTIONS(uniform);
const tr_family_functions tr_triangular_functions = TR_FAMILY_FUNCTIONS(triangular);
const tr_family_functions tr_loguniform_functions = TR_FAMILY_FUNCTIONS(loguniform);
