#include "probability/family/functions.h"

#include <math.h>

#include "probability/incomplete.h"

static double gamma_physical(const double *p, double u) {
    return p[1] * exp(tr_gamma_inverse(p[0], u));
}

static double gamma_standard(const double *p, double x) {
    return tr_normal_of_tails(tr_gamma_tails(p[0], log(x / p[1])));
}

static double gamma_log_pdf(const double *p, double x) {
    return x > 0 ? tr_gamma_tails(p[0], log(x / p[1])).density - log(x)
                 : tr_edge_log_pdf(p[0], 1 / p[1]);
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
    return tr_normal_of_tails(beta_tails(p, x));
}

static double beta_log_pdf(const double *p, double x) {
    const double width = p[3] - p[2];
    if (x == p[2] || x == p[3]) {
        return x == p[2] ? tr_edge_log_pdf(p[0], p[1] / width)
                         : tr_edge_log_pdf(p[1], p[0] / width);
    }
    return beta_tails(p, x).density + log(width) - log(x - p[2]) - log(p[3] - x);
}

static tr_family_moments beta_moments(const double *p) {
    const double total = p[0] + p[1];
    const double unit = (p[3] - p[2]) / total;
    return (tr_family_moments){p[2] + unit * p[0], unit * sqrt(p[0] * p[1] / (total + 1))};
}

const tr_family_functions tr_gamma_functions = TR_FAMILY_FUNCTIONS(gamma);
const tr_family_functions tr_beta_functions = TR_FAMILY_FUNCTIONS(beta);
