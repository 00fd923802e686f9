/* A continuous variable's maps and moments. Every family is a function of a standard normal
 * variable v, so truncating any of them is truncating v, and the largest of several draws is that
 * of the largest v. */
#include "probability/distribution.h"

#include "core/error.h"
#include "probability/normal.h"

/* Within this share of the probability beyond a cut, differences of tails cancel, and the midpoint
 * rule on the density is the more exact. */
static const double LOG_NEAR_CUT = -11.5;

/* The base: the family, with any allowance for a sample's size. */

static bool is_table(const tr_distribution *self) {
    return self->family == TR_DISTRIBUTION_TABLE;
}

static tr_range base_support(const tr_distribution *self) {
    if (self->predictive) {
        return tr_predictive_support(self->predictive);
    }
    return is_table(self) ? tr_table_support(&self->points)
                          : tr_family_support(self->family, self->parameters);
}

static double base_physical(const tr_distribution *self, double v) {
    if (self->predictive) {
        return tr_predictive_physical(self->predictive, v);
    }
    return is_table(self) ? tr_table_physical(&self->points, v)
                          : tr_family_get(self->family)->to_physical(self->parameters, v);
}

static double base_standard(const tr_distribution *self, double x) {
    if (self->predictive) {
        return tr_predictive_standard(self->predictive, x);
    }
    return is_table(self) ? tr_table_standard(&self->points, x)
                          : tr_family_get(self->family)->to_standard(self->parameters, x);
}

static double base_log_pdf(const tr_distribution *self, double x) {
    if (self->predictive) {
        return tr_predictive_log_pdf(self->predictive, x);
    }
    return is_table(self) ? tr_table_log_pdf(&self->points, x)
                          : tr_family_get(self->family)->log_pdf(self->parameters, x);
}

/* One draw: the truncated base, still without the shift. */

static double clamp(double x, double lower, double upper) {
    return x < lower ? lower : x > upper ? upper : x;
}

static tr_edge edge_at(const tr_distribution *self, double x, bool cut, double outward) {
    const double v = cut ? base_standard(self, x) : outward * (double)INFINITY;
    /* A table's density may jump or vanish at the cut, which the midpoint rule cannot follow. */
    const double log_near =
        is_table(self) ? -(double)INFINITY : tr_normal_log_cdf(-fabs(v)) + LOG_NEAR_CUT;
    return (tr_edge){x, v, outward, tr_normal_log_cdf(-outward * v), log_near};
}

void tr_continuous_prepare(tr_distribution *distribution) {
    tr_distribution *self = distribution;
    const tr_range support = base_support(self);
    const double lower = self->truncation.lower - self->shift;
    const double upper = self->truncation.upper - self->shift;
    const bool cut_below = lower > support.lower;
    const bool cut_above = upper < support.upper;
    self->bounds = (tr_range){cut_below ? self->truncation.lower : support.lower + self->shift,
                              cut_above ? self->truncation.upper : support.upper + self->shift};
    self->truncated = cut_below || cut_above;
    self->lower.x = fmax(lower, support.lower);
    self->upper.x = fmin(upper, support.upper);
    self->log_mass = self->lower.x < self->upper.x ? 0 : -(double)INFINITY;
    if (self->truncated && self->log_mass == 0) {
        self->lower = edge_at(self, self->lower.x, cut_below, -1);
        self->upper = edge_at(self, self->upper.x, cut_above, 1);
        self->log_mass = tr_normal_log_between(self->lower.v, self->upper.v);
    }
}

tr_status tr_continuous_check_truncation(const tr_distribution *distribution) {
    const double lower = distribution->truncation.lower;
    const double upper = distribution->truncation.upper;
    tr_range support = base_support(distribution);
    support.lower += distribution->shift;
    support.upper += distribution->shift;
    if (lower >= support.upper || upper <= support.lower) {
        return TR_FAIL(TR_INVALID,
                       "the truncation [%g, %g] lies outside the distribution's range [%g, %g]",
                       lower, upper, support.lower, support.upper);
    }
    /* Some 1,400 standard deviations out, where logarithms of tails keep only ten decimals. */
    const double least_log_mass = -1e6;
    if (!(distribution->log_mass > least_log_mass)) {
        return TR_FAIL(TR_INVALID, "the truncation [%g, %g] leaves no probability", lower, upper);
    }
    return TR_OK;
}

/* The x with probability exp(log_p) between it and the edge, before rescaling. */
static double inward_from(const tr_distribution *self, const tr_edge *end, double log_p) {
    if (log_p < end->log_near) {
        const double first = exp(log_p - base_log_pdf(self, end->x));
        const double middle = end->x - end->outward * first / 2;
        return end->x - end->outward * exp(log_p - base_log_pdf(self, middle));
    }
    double inward_v = 0;
    if (end->log_beyond < -M_LN2) {
        inward_v = tr_normal_quantile_of_log(tr_log_sum(end->log_beyond, log_p));
    } else {
        const double log_within = tr_normal_log_cdf(end->outward * end->v);
        inward_v = -tr_normal_quantile_of_log(log_within + tr_log_complement(log_p - log_within));
    }
    return base_physical(self, -end->outward * inward_v);
}

static double draw_physical(const tr_distribution *self, double u) {
    if (!self->truncated) {
        return base_physical(self, u);
    }
    const double log_p = tr_normal_log_cdf(-fabs(u)) + self->log_mass;
    const double x = inward_from(self, u < 0 ? &self->lower : &self->upper, log_p);
    return clamp(x, self->lower.x, self->upper.x);
}

static double log_share_to(const tr_distribution *self, const tr_edge *end, double x, double v) {
    double log_p =
        end->outward < 0 ? tr_normal_log_between(end->v, v) : tr_normal_log_between(v, end->v);
    if (log_p < end->log_near) {
        log_p = log(fabs(x - end->x)) + base_log_pdf(self, 0.5 * (x + end->x));
    }
    return log_p - self->log_mass;
}

static double draw_standard(const tr_distribution *self, double x) {
    if (!(x > self->lower.x && x < self->upper.x)) {
        return isnan(x) ? x : x <= self->lower.x ? -(double)INFINITY : (double)INFINITY;
    }
    const double v = base_standard(self, x);
    if (!self->truncated) {
        return v;
    }
    const double log_below = log_share_to(self, &self->lower, x, v);
    return log_below < -M_LN2 ? tr_normal_quantile_of_log(log_below)
                              : -tr_normal_quantile_of_log(log_share_to(self, &self->upper, x, v));
}

/* The whole variable. */

double tr_continuous_physical(const tr_distribution *distribution, double u) {
    const tr_distribution *self = distribution;
    if (self->draws != 1) {
        u = self->extreme * tr_normal_power(self->extreme * u, 1 / self->draws);
    }
    const double x = draw_physical(self, u);
    return self->shift == 0 ? x : clamp(x + self->shift, self->bounds.lower, self->bounds.upper);
}

double tr_continuous_standard(const tr_distribution *distribution, double x) {
    const tr_distribution *self = distribution;
    if (x <= self->bounds.lower || x >= self->bounds.upper) {
        return x <= self->bounds.lower ? -(double)INFINITY : (double)INFINITY;
    }
    const double u = draw_standard(self, x - self->shift);
    return self->draws == 1 ? u : self->extreme * tr_normal_power(self->extreme * u, self->draws);
}

double tr_continuous_log_pdf(const tr_distribution *distribution, double x) {
    const tr_distribution *self = distribution;
    const double unshifted = clamp(x - self->shift, self->lower.x, self->upper.x);
    const double log_pdf = base_log_pdf(self, unshifted) - self->log_mass;
    if (self->draws == 1) {
        return log_pdf;
    }
    const double log_others =
        (self->draws - 1) * tr_normal_log_cdf(self->extreme * draw_standard(self, unshifted));
    return isinf(log_others) ? -(double)INFINITY : log_pdf + log(self->draws) + log_others;
}

/* The trapezoidal rule in standard space, which converges geometrically for a smooth map. */
static tr_family_moments integrate_moments(const tr_distribution *self) {
    const int nodes_per_unit = is_table(self) ? 1024 : 32;
    const int last = (int)TR_NORMAL_EDGE * nodes_per_unit;
    const double median = tr_continuous_physical(self, 0);
    double first = 0;
    double second = 0;
    for (int node = -last; node <= last; node++) {
        const double u = (double)node / nodes_per_unit;
        const double root_weight = exp(0.5 * tr_normal_log_pdf(u));
        const double term = (tr_continuous_physical(self, u) - median) * root_weight;
        if (isfinite(term)) {
            first += term * root_weight / nodes_per_unit;
            second += term * term / nodes_per_unit;
        }
    }
    return (tr_family_moments){median + first, sqrt(second - first * first)};
}

/* The order from which moments do not exist. All of several draws must be low for the largest to
 * be, which thins that tail. */
static double tail_index(const tr_distribution *self) {
    const tr_range index = tr_family_tail_indices(self->family, self->parameters);
    const double lower = index.lower * (self->extreme > 0 ? self->draws : 1);
    const double upper = index.upper * (self->extreme < 0 ? self->draws : 1);
    return fmin(isinf(self->bounds.lower) ? lower : (double)INFINITY,
                isinf(self->bounds.upper) ? upper : (double)INFINITY);
}

tr_family_moments tr_continuous_moments(const tr_distribution *distribution) {
    const tr_distribution *self = distribution;
    if (!self->truncated && self->draws == 1) {
        const tr_family_moments base = is_table(self)
                                           ? tr_table_moments(&self->points)
                                           : tr_family_get(self->family)->moments(self->parameters);
        return (tr_family_moments){base.mean + self->shift, base.std};
    }
    const tr_family_moments moments = integrate_moments(self);
    return (tr_family_moments){tail_index(self) > 1 ? moments.mean : (double)INFINITY,
                               tail_index(self) > 2 ? moments.std : (double)INFINITY};
}
