/* t^2 / (dof + t^2) is a beta variable with shapes 1/2 and dof/2: DLMF 8.17. */
#include "probability/student.h"

#include <math.h>

#include "probability/incomplete.h"

/* Nearer to 0 than this, nothing changes but by rounding. */
static const double LEAST_T = 1e-18;

tr_log_tails tr_student_tails(double dof, double t) {
    const double size = fabs(t) < LEAST_T ? LEAST_T : fabs(t);
    if (isinf(size)) {
        return (tr_log_tails){-INFINITY, t < 0 ? t : 0, t < 0 ? 0 : -t};
    }
    const tr_log_tails both = tr_beta_tails(0.5, dof / 2, 2 * log(size / sqrt(dof)));
    const double outer = both.above - M_LN2;
    const double inner = tr_log_complement(outer);
    return (tr_log_tails){both.density - log(size), t < 0 ? outer : inner, t < 0 ? inner : outer};
}

double tr_student_to_normal(double dof, double t) {
    return tr_normal_of_tails(tr_student_tails(dof, t));
}

double tr_student_from_normal(double dof, double u) {
    const double log_outer = tr_normal_log_cdf(-fabs(u)) + M_LN2;
    if (log_outer >= 0 || isinf(u)) {
        return u;
    }
    const double logit = tr_beta_inverse(0.5, dof / 2, -tr_normal_quantile_of_log(log_outer));
    return copysign(sqrt(dof) * exp(logit / 2), u);
}
