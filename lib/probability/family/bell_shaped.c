/* The normal, lognormal, Student and logistic families. */
#include "probability/family/functions.h"

#include <math.h>

#include "probability/normal.h"
#include "probability/student.h"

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

static double student_physical(const double *p, double u) {
    return p[0] + p[1] * tr_student_from_normal(p[2], u);
}

static double student_standard(const double *p, double x) {
    return tr_student_to_normal(p[2], (x - p[0]) / p[1]);
}

static double student_log_pdf(const double *p, double x) {
    return tr_student_tails(p[2], (x - p[0]) / p[1]).density - log(p[1]);
}

static tr_family_moments student_moments(const double *p) {
    return (tr_family_moments){p[2] > 1 ? p[0] : (double)INFINITY,
                               p[2] > 2 ? p[1] * sqrt(p[2] / (p[2] - 2)) : (double)INFINITY};
}

static double logistic_physical(const double *p, double u) {
    const double log_tail = tr_normal_log_cdf(-fabs(u));
    return p[0] + p[1] * copysign(tr_log_complement(log_tail) - log_tail, u);
}

static double logistic_standard(const double *p, double x) {
    return tr_normal_of_tails(tr_logistic_tails((x - p[0]) / p[1]));
}

static double logistic_log_pdf(const double *p, double x) {
    return tr_logistic_tails((x - p[0]) / p[1]).density - log(p[1]);
}

static tr_family_moments logistic_moments(const double *p) {
    return (tr_family_moments){p[0], TR_LOGISTIC_STD * p[1]};
}

const tr_family_functions tr_normal_functions = TR_FAMILY_FUNCTIONS(normal);
const tr_family_functions tr_lognormal_functions = TR_FAMILY_FUNCTIONS(lognormal);
const tr_family_functions tr_student_functions = TR_FAMILY_FUNCTIONS(student);
const tr_family_functions tr_logistic_functions = TR_FAMILY_FUNCTIONS(logistic);
