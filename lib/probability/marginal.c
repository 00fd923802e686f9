/* A marginal's maps and moments. Every family is a function of a standard normal variable v, so
 * truncating any of them is truncating v. */
#include <tailrank/marginal.h>

#include <math.h>
#include <stdbool.h>

#include "core/error.h"
#include "probability/family.h"
#include "probability/normal.h"

/* Within this share of the probability beyond a cut, differences of tails cancel, and the midpoint
 * rule on the density is the more exact. */
static const double LOG_NEAR_CUT = -11.5;

/* One end of the variable's range. `outward` is -1 at the lower end, and 1 at the upper. */
typedef struct {
    double x, v, outward;
    double log_beyond; /* the probability that is cut off */
    double log_near;   /* the probability within which a point is near the cut */
} edge;

typedef struct {
    const tr_family_functions *family;
    const double *p;
    bool truncated;
    edge lower, upper;
    double log_mass;
} law;

static edge edge_at(const law *self, double x, bool cut, double outward) {
    const double v = cut ? self->family->to_standard(self->p, x) : outward * (double)INFINITY;
    return (edge){x, v, outward, tr_normal_log_cdf(-outward * v),
                  tr_normal_log_cdf(-fabs(v)) + LOG_NEAR_CUT};
}

/* log(Phi(b) - Phi(a)), from the tail in which it does not cancel. */
static double log_between(double a, double b) {
    if (!(a < b)) {
        return -INFINITY;
    }
    const double larger = tr_normal_log_cdf(a > 0 ? -a : b);
    return larger + tr_log_complement(tr_normal_log_cdf(a > 0 ? -b : a) - larger);
}

static law law_of(const tr_marginal *marginal) {
    const tr_range support = tr_family_support(marginal);
    const bool cut_below = marginal->lower > support.lower;
    const bool cut_above = marginal->upper < support.upper;
    law self = {.family = tr_family_get(marginal->family),
                .p = marginal->parameters,
                .truncated = cut_below || cut_above,
                .lower.x = support.lower,
                .upper.x = support.upper};
    if (self.truncated) {
        self.lower = edge_at(&self, fmax(marginal->lower, support.lower), cut_below, -1);
        self.upper = edge_at(&self, fmin(marginal->upper, support.upper), cut_above, 1);
        self.log_mass = log_between(self.lower.v, self.upper.v);
    }
    return self;
}

tr_status tr_marginal_truncate(tr_marginal *marginal, double lower, double upper) {
    if (!(lower < upper)) {
        return TR_FAIL(TR_INVALID,
                       "the lower bound of the truncation (%g) must be less than the upper (%g)",
                       lower, upper);
    }
    const tr_range support = tr_family_support(marginal);
    if (lower >= support.upper || upper <= support.lower) {
        return TR_FAIL(TR_INVALID,
                       "the truncation [%g, %g] lies outside the distribution's range [%g, %g]",
                       lower, upper, support.lower, support.upper);
    }
    tr_marginal cut = *marginal;
    cut.lower = lower;
    cut.upper = upper;
    /* Some 1,400 standard deviations out, where logarithms of tails keep only ten decimals. */
    const double least_log_mass = -1e6;
    if (!(law_of(&cut).log_mass > least_log_mass)) {
        return TR_FAIL(TR_INVALID, "the truncation [%g, %g] leaves no probability", lower, upper);
    }
    *marginal = cut;
    return TR_OK;
}

/* The x with probability exp(log_p) between it and the edge, before rescaling. */
static double inward_from(const law *self, const edge *end, double log_p) {
    if (log_p < end->log_near) {
        const double first = exp(log_p - self->family->log_pdf(self->p, end->x));
        const double middle = end->x - end->outward * first / 2;
        return end->x - end->outward * exp(log_p - self->family->log_pdf(self->p, middle));
    }
    double inward_v = 0;
    if (end->log_beyond < -M_LN2) {
        inward_v = tr_normal_quantile_of_log(tr_log_sum(end->log_beyond, log_p));
    } else {
        const double log_within = tr_normal_log_cdf(end->outward * end->v);
        inward_v = -tr_normal_quantile_of_log(log_within + tr_log_complement(log_p - log_within));
    }
    return self->family->to_physical(self->p, -end->outward * inward_v);
}

static double physical_of(const law *self, double u) {
    if (!self->truncated) {
        return self->family->to_physical(self->p, u);
    }
    const double log_p = tr_normal_log_cdf(-fabs(u)) + self->log_mass;
    const double x = inward_from(self, u < 0 ? &self->lower : &self->upper, log_p);
    return x < self->lower.x ? self->lower.x : x > self->upper.x ? self->upper.x : x;
}

static double log_share_to(const law *self, const edge *end, double x, double v) {
    double log_p = end->outward < 0 ? log_between(end->v, v) : log_between(v, end->v);
    if (log_p < end->log_near) {
        log_p = log(fabs(x - end->x)) + self->family->log_pdf(self->p, 0.5 * (x + end->x));
    }
    return log_p - self->log_mass;
}

/* Infinite on and beyond the edges. */
static double standard_of(const law *self, double x) {
    if (!(x > self->lower.x && x < self->upper.x)) {
        return isnan(x) ? x : x <= self->lower.x ? -(double)INFINITY : (double)INFINITY;
    }
    const double v = self->family->to_standard(self->p, x);
    if (!self->truncated) {
        return v;
    }
    const double log_below = log_share_to(self, &self->lower, x, v);
    return log_below < -M_LN2 ? tr_normal_quantile_of_log(log_below)
                              : -tr_normal_quantile_of_log(log_share_to(self, &self->upper, x, v));
}

static bool is_outside(const law *self, double x) {
    return x < self->lower.x || x > self->upper.x || isinf(x);
}

double tr_marginal_pdf(const tr_marginal *marginal, double x) {
    const law self = law_of(marginal);
    if (isnan(x)) {
        return x;
    }
    return is_outside(&self, x) ? 0 : exp(self.family->log_pdf(self.p, x) - self.log_mass);
}

double tr_marginal_cdf(const tr_marginal *marginal, double x) {
    const law self = law_of(marginal);
    return tr_normal_cdf(standard_of(&self, x));
}

double tr_marginal_survival(const tr_marginal *marginal, double x) {
    const law self = law_of(marginal);
    return tr_normal_cdf(-standard_of(&self, x));
}

void tr_marginal_to_physical(const tr_marginal *marginal, size_t count, const double *u,
                             double *x) {
    const law self = law_of(marginal);
    if (marginal->family == TR_NORMAL && !self.truncated) {
        /* Written out so that it is vectorised. */
        const double mean = self.p[0];
        const double std = self.p[1];
        for (size_t k = 0; k < count; k++) {
            x[k] = mean + std * u[k];
        }
        return;
    }
    for (size_t k = 0; k < count; k++) {
        x[k] = physical_of(&self, u[k]);
    }
}

void tr_marginal_to_standard(const tr_marginal *marginal, size_t count, const double *x,
                             double *u) {
    const law self = law_of(marginal);
    for (size_t k = 0; k < count; k++) {
        const double value = is_outside(&self, x[k]) ? (double)NAN : standard_of(&self, x[k]);
        u[k] = isinf(value) ? copysign(TR_NORMAL_EDGE, value) : value;
    }
}

/* The trapezoidal rule in standard space, which converges geometrically for a smooth map. */
static tr_family_moments integrate_moments(const law *self) {
    const int nodes_per_unit = 32;
    const int last = (int)TR_NORMAL_EDGE * nodes_per_unit;
    const double median = physical_of(self, 0);
    double first = 0;
    double second = 0;
    for (int node = -last; node <= last; node++) {
        const double u = (double)node / nodes_per_unit;
        const double root_weight = exp(0.5 * tr_normal_log_pdf(u));
        const double term = (physical_of(self, u) - median) * root_weight;
        if (isfinite(term)) {
            first += term * root_weight / nodes_per_unit;
            second += term * term / nodes_per_unit;
        }
    }
    return (tr_family_moments){median + first, sqrt(second - first * first)};
}

void tr_marginal_moments(const tr_marginal *marginal, double *mean, double *std) {
    const law self = law_of(marginal);
    const tr_family_moments whole = self.family->moments(self.p);
    const tr_family_moments moments = self.truncated ? integrate_moments(&self) : whole;
    const bool unbounded = isinf(self.upper.x);
    *mean = unbounded && isinf(whole.mean) ? whole.mean : moments.mean;
    *std = unbounded && isinf(whole.std) ? whole.std : moments.std;
}
