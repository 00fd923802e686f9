/* A discrete variable, as a step function of a standard normal one. */
#include "probability/distribution.h"

#include "core/error.h"
#include "core/memory.h"
#include "probability/normal.h"
#include "probability/search.h"

/* Poisson values this much less likely than the likeliest lie beyond TR_NORMAL_EDGE. */
static const double LOG_NEGLIGIBLE = -800;
/* A value that was shifted, or printed with 15 digits, is still that value. */
static const double SAME_VALUE = 1e-14;

static double slack(const tr_distribution *self, double x) {
    return isinf(x) ? 0 : SAME_VALUE * (fabs(x) + fabs(self->shift));
}

/* The range of the whole numbers that a Poisson variable takes before the shift. */
static tr_range poisson_range(const tr_distribution *self) {
    const tr_range cut = self->truncation;
    return (tr_range){fmax(ceil(cut.lower - self->shift - slack(self, cut.lower)), 0),
                      floor(cut.upper - self->shift + slack(self, cut.upper))};
}

/* The logarithm of the probability of k over that of k - 1. The allowance for a sample's size makes
 * the distribution a negative binomial one, by Jeffreys' prior. */
static double log_rise_to(const tr_distribution *self, double k) {
    const double mean = self->parameters[0];
    const double n = (double)self->sample_size;
    return log((n > 0 ? (n * mean + k - 0.5) / (n + 1) : mean) / k);
}

static double last_likely(const tr_distribution *self, double start, double direction,
                          double bound) {
    double k = start;
    double log_ratio = 0;
    while (k != bound && log_ratio > LOG_NEGLIGIBLE) {
        log_ratio += direction > 0 ? log_rise_to(self, k + 1) : -log_rise_to(self, k);
        k += direction;
    }
    return k;
}

/* Each of these two lists the values, with the logarithms of their weights in `end`. */

static tr_status list_poisson(tr_distribution *self) {
    const double mean = self->parameters[0];
    const double farthest = 1e7;
    const tr_range range = poisson_range(self);
    if (range.lower > range.upper || range.lower > farthest) {
        return TR_OK;
    }
    const double likeliest = fmin(fmax(floor(mean), range.lower), range.upper);
    const double first = last_likely(self, likeliest, -1, range.lower);
    const size_t count = (size_t)(last_likely(self, likeliest, 1, range.upper) - first) + 1;
    tr_step *steps = self->steps = TR_NEW(tr_step, count);
    if (!steps) {
        return TR_FAIL_MEMORY();
    }
    const size_t peak = (size_t)(likeliest - first);
    for (size_t i = peak + 1; i < count; i++) {
        steps[i].end = steps[i - 1].end + log_rise_to(self, first + (double)i);
    }
    for (size_t i = peak; i > 0; i--) {
        steps[i - 1].end = steps[i].end - log_rise_to(self, first + (double)i);
    }
    for (size_t i = 0; i < count; i++) {
        steps[i].x = first + (double)i + self->shift;
    }
    self->step_count = count;
    self->bounds = (tr_range){range.lower + self->shift, range.upper + self->shift};
    return TR_OK;
}

static tr_status list_points(tr_distribution *self) {
    tr_step *steps = self->steps = TR_NEW(tr_step, self->points.count);
    if (!steps) {
        return TR_FAIL_MEMORY();
    }
    for (size_t i = 0; i < self->points.count; i++) {
        const double x = self->points.values[i] + self->shift;
        if (self->points.probabilities[i] > 0 && x + slack(self, x) >= self->truncation.lower &&
            x - slack(self, x) <= self->truncation.upper) {
            steps[self->step_count++] = (tr_step){x, log(self->points.probabilities[i])};
            self->bounds = (tr_range){steps[0].x, x};
        }
    }
    return TR_OK;
}

/* Turns the weights into ends, summing each from its own tail. */
static void accumulate(tr_step *steps, size_t count) {
    double log_total = -INFINITY;
    for (size_t i = 0; i < count; i++) {
        log_total = tr_log_sum(log_total, steps[i].end);
    }
    size_t median = 0;
    double log_below = steps[0].end - log_total;
    while (log_below < -M_LN2 && median + 1 < count) {
        steps[median++].end = tr_normal_quantile_of_log(log_below);
        log_below = tr_log_sum(log_below, steps[median].end - log_total);
    }
    double log_above = -INFINITY;
    for (size_t i = count; i-- > median;) {
        const double log_weight = steps[i].end - log_total;
        steps[i].end = -tr_normal_quantile_of_log(log_above);
        log_above = tr_log_sum(log_above, log_weight);
    }
}

tr_status tr_discrete_prepare(tr_distribution *distribution) {
    tr_distribution *self = distribution;
    self->steps = NULL;
    self->step_count = 0;
    if (self->draws < 1) {
        return TR_FAIL(TR_INVALID, "a discrete variable needs at least 1 draw, not %g",
                       self->draws);
    }
    const tr_status status =
        self->family == TR_DISTRIBUTION_POISSON ? list_poisson(self) : list_points(self);
    if (status != TR_OK) {
        return status;
    }
    if (self->step_count == 0) {
        return TR_FAIL(TR_INVALID, "the truncation [%g, %g] leaves no probability",
                       self->truncation.lower, self->truncation.upper);
    }
    if (self->step_count == 1) {
        return TR_FAIL(TR_INVALID, "this distribution can only be %g; make it a constant",
                       self->steps[0].x);
    }
    accumulate(self->steps, self->step_count);
    for (size_t i = 0; self->draws != 1 && i < self->step_count; i++) {
        double *end = &self->steps[i].end;
        *end = self->extreme * tr_normal_power(self->extreme * *end, self->draws);
    }
    return TR_OK;
}

double tr_discrete_physical(const tr_distribution *distribution, double u) {
    const tr_step *steps = distribution->steps;
    const size_t step = tr_count_below(&steps->end, sizeof *steps, distribution->step_count - 1, u);
    return isnan(u) ? u : steps[step].x;
}

static size_t steps_up_to(const tr_distribution *self, double x) {
    return tr_count_below(&self->steps->x, sizeof *self->steps, self->step_count,
                          nextafter(x + slack(self, x), INFINITY));
}

static double start_of(const tr_distribution *self, size_t step) {
    return step == 0 ? -(double)INFINITY : self->steps[step - 1].end;
}

static bool find_step(const tr_distribution *self, double x, size_t *step) {
    const size_t count = steps_up_to(self, x);
    *step = count - 1;
    return count > 0 && x - self->steps[*step].x <= slack(self, x);
}

double tr_discrete_end(const tr_distribution *distribution, double x) {
    return isnan(x) ? x : start_of(distribution, steps_up_to(distribution, x));
}

double tr_discrete_standard(const tr_distribution *distribution, double x) {
    const tr_distribution *self = distribution;
    size_t step = 0;
    if (!find_step(self, x, &step)) {
        const double count = x - self->shift;
        const bool unlisted = self->family == TR_DISTRIBUTION_POISSON && count == floor(count) &&
                              x >= self->bounds.lower && x <= self->bounds.upper && isfinite(x);
        return unlisted ? copysign(TR_NORMAL_EDGE, x - self->steps[0].x) : (double)NAN;
    }
    const double start = start_of(self, step);
    const double end = self->steps[step].end;
    const double middle = tr_normal_of_tails((tr_log_tails){
        .below = tr_log_sum(tr_normal_log_cdf(start), tr_normal_log_cdf(end)) - M_LN2,
        .above = tr_log_sum(tr_normal_log_cdf(-start), tr_normal_log_cdf(-end)) - M_LN2});
    return middle > start && middle <= end ? middle : end;
}

double tr_discrete_step_probability(const tr_distribution *distribution, size_t step) {
    return exp(tr_normal_log_between(start_of(distribution, step), distribution->steps[step].end));
}

double tr_discrete_probability(const tr_distribution *distribution, double x) {
    size_t step = 0;
    return find_step(distribution, x, &step) ? tr_discrete_step_probability(distribution, step) : 0;
}

tr_family_moments tr_discrete_moments(const tr_distribution *distribution) {
    const double median = tr_discrete_physical(distribution, 0);
    double first = 0;
    double second = 0;
    for (size_t i = 0; i < distribution->step_count; i++) {
        const double distance = distribution->steps[i].x - median;
        const double term = tr_discrete_step_probability(distribution, i) * distance;
        first += term;
        second += term * distance;
    }
    return (tr_family_moments){median + first, sqrt(second - first * first)};
}
