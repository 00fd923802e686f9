/* The parameters that give stated moments, or a stated characteristic value. */
#include "probability/family/family.h"

#include <string.h>

#include "core/error.h"
#include "probability/bisection.h"
#include "probability/normal.h"

/* How far a stated std may be from the one that the mean fixes, after rounding. */
static const double FIXED_STD_TOLERANCE = 1e-6;

static tr_status match_beta(double mean, double std, double *p) {
    const double lower = p[2];
    const double upper = p[3];
    const tr_status status = tr_check_bounds(lower, upper);
    if (status != TR_OK) {
        return status;
    }
    if (mean <= lower || mean >= upper) {
        return TR_FAIL(TR_INVALID, "mean (%g) must lie between lower (%g) and upper (%g)", mean,
                       lower, upper);
    }
    const double largest = sqrt((mean - lower) * (upper - mean));
    if (std >= largest) {
        return TR_FAIL(TR_INVALID,
                       "std must be less than %g for a beta distribution with mean %g between %g "
                       "and %g, not %g",
                       largest, mean, lower, upper, std);
    }
    const double per_length = (pow(largest / std, 2) - 1) / (upper - lower);
    p[0] = per_length * (mean - lower);
    p[1] = per_length * (upper - mean);
    return TR_OK;
}

/* For a family with a location, a scale and a given third parameter. */
static tr_status match_location_and_scale(tr_distribution_family family, double mean, double std,
                                          double *p) {
    const double unit[TR_MAX_PARAMETERS] = {0, 1, p[2]};
    const tr_status status = tr_family_check(family, unit);
    if (status != TR_OK) {
        return status;
    }
    const tr_family_moments moments = tr_family_get(family)->moments(unit);
    if (!isfinite(moments.std)) {
        return TR_FAIL(
            TR_INVALID, "a %s distribution with %s %g has no std; give its location and scale",
            tr_distribution_family_name(family), tr_distribution_parameter_name(family, 2), p[2]);
    }
    p[1] = std / moments.std;
    p[0] = mean - p[1] * moments.mean;
    return TR_OK;
}

/* For a family with one parameter. */
static tr_status match_mean(tr_distribution_family family, double mean, double std, double *p) {
    double fixed = mean;
    if (family == TR_DISTRIBUTION_EXPONENTIAL) {
        p[0] = 1 / mean;
    } else if (family == TR_DISTRIBUTION_RAYLEIGH) {
        p[0] = mean / sqrt(M_PI / 2);
        fixed = mean * sqrt(4 / M_PI - 1);
    } else {
        p[0] = mean;
        fixed = sqrt(mean);
    }
    if (!(fabs(std / fixed - 1) > FIXED_STD_TOLERANCE)) {
        return TR_OK;
    }
    if (family == TR_DISTRIBUTION_EXPONENTIAL) {
        return TR_FAIL(TR_INVALID,
                       "std of an exponential distribution equals its mean (%g), less any shift, "
                       "and cannot be %g",
                       mean, std);
    }
    return TR_FAIL(TR_INVALID, "the mean of this %s distribution makes its std %g, not %g",
                   tr_distribution_family_name(family), fixed, std);
}

static bool power_spreads_less(const void *log_spread, double power) {
    return tr_power_log_spread(power) < *(const double *)log_spread;
}

static bool loguniform_spreads_less(const void *cov, double log_width) {
    const tr_family_moments moments =
        tr_family_get(TR_DISTRIBUTION_LOGUNIFORM)->moments((const double[]){1, exp(log_width)});
    return !(moments.std >= *(const double *)cov * moments.mean);
}

static tr_status match_loguniform(double mean, double cov, double *p) {
    const double widest = 700; /* in the logarithm */
    if (loguniform_spreads_less(&cov, widest)) {
        return TR_FAIL(TR_INVALID, "no loguniform distribution has a cov as large as %g", cov);
    }
    const double log_width = tr_bisect(loguniform_spreads_less, &cov, 0, widest);
    p[0] = mean * log_width / expm1(log_width);
    p[1] = p[0] * exp(log_width);
    return TR_OK;
}

static tr_status match_family(tr_distribution_family family, double mean, double std, double *p) {
    const double largest_weibull_power = 1000; /* beyond any finite CoV */
    const double cov = std / mean;
    const double log_spread = log1p(cov * cov);
    switch (family) {
    case TR_DISTRIBUTION_NORMAL:
        p[0] = mean;
        p[1] = std;
        return TR_OK;
    case TR_DISTRIBUTION_LOGNORMAL:
        p[0] = log(mean) - 0.5 * log_spread;
        p[1] = sqrt(log_spread);
        return TR_OK;
    case TR_DISTRIBUTION_GUMBEL:
    case TR_DISTRIBUTION_GUMBEL_MIN:
        p[1] = std / TR_GUMBEL_STD;
        p[0] = mean + (family == TR_DISTRIBUTION_GUMBEL ? -1 : 1) * TR_EULER_GAMMA * p[1];
        return TR_OK;
    case TR_DISTRIBUTION_WEIBULL:
    case TR_DISTRIBUTION_FRECHET: {
        const double power =
            tr_bisect(power_spreads_less, &log_spread, 0,
                      family == TR_DISTRIBUTION_WEIBULL ? largest_weibull_power : -0.5);
        p[0] = 1 / fabs(power);
        p[1] = mean / tgamma(1 + power);
        return TR_OK;
    }
    case TR_DISTRIBUTION_GAMMA:
        p[0] = 1 / (cov * cov);
        p[1] = std * cov;
        return TR_OK;
    case TR_DISTRIBUTION_UNIFORM:
        p[0] = mean - sqrt(3) * std;
        p[1] = mean + sqrt(3) * std;
        return TR_OK;
    case TR_DISTRIBUTION_BETA:
        return match_beta(mean, std, p);
    case TR_DISTRIBUTION_LOGUNIFORM:
        return match_loguniform(mean, cov, p);
    case TR_DISTRIBUTION_EXPONENTIAL:
    case TR_DISTRIBUTION_RAYLEIGH:
    case TR_DISTRIBUTION_POISSON:
        return match_mean(family, mean, std, p);
    default:
        return match_location_and_scale(family, mean, std, p);
    }
}

static bool has_one_parameter(tr_distribution_family family) {
    return !tr_distribution_parameter_name(family, 1);
}

static bool is_positive(tr_distribution_family family) {
    return family == TR_DISTRIBUTION_LOGNORMAL ||
           (family != TR_DISTRIBUTION_BETA && tr_family_parameter_is_positive(family, 0));
}

static tr_status check_has_moments(tr_distribution_family family) {
    if (family == TR_DISTRIBUTION_TRIANGULAR) {
        return TR_FAIL(TR_INVALID, "a triangular distribution takes lower, mode and upper, not "
                                   "mean and std");
    }
    return tr_distribution_parameter_name(family, 0) ? TR_OK : tr_family_check(family, NULL);
}

static tr_status check_moments(tr_distribution_family family, double mean, double std,
                               double shift) {
    if (is_positive(family) && mean <= shift) {
        const char *name = tr_distribution_family_name(family);
        return shift == 0
                   ? TR_FAIL(TR_INVALID, "mean must be positive for the %s distribution, not %g",
                             name, mean)
                   : TR_FAIL(TR_INVALID,
                             "mean (%g) must be above the shift (%g), where the %s "
                             "distribution starts",
                             mean, shift, name);
    }
    tr_status status = tr_check_number("mean", mean, false);
    if (status == TR_OK) {
        status = tr_check_number("shift", shift, false);
    }
    const bool std_follows = has_one_parameter(family) && isnan(std);
    return status == TR_OK && !std_follows ? tr_check_number("std", std, true) : status;
}

/* Copies the parameters that moments leave open; the caller need not have set the others. */
static void copy_given(tr_distribution_family family, const double *parameters, double *p) {
    for (size_t i = 2; tr_distribution_parameter_name(family, i); i++) {
        p[i] = parameters[i];
    }
}

tr_status tr_distribution_match_moments(tr_distribution_family family, double mean, double std,
                                        double shift, double *parameters) {
    double p[TR_MAX_PARAMETERS] = {0};
    tr_status status = check_has_moments(family);
    if (status == TR_OK) {
        status = check_moments(family, mean, std, shift);
    }
    if (status == TR_OK) {
        copy_given(family, parameters, p);
        status = match_family(family, mean - shift, std, p);
    }
    if (status == TR_OK) {
        status = tr_family_check(family, p);
    }
    if (status == TR_OK) {
        memcpy(parameters, p, sizeof p);
    }
    return status;
}

typedef struct {
    tr_distribution_family family;
    double value, u, spread, shift;
    bool spread_is_cov;
    double given[TR_MAX_PARAMETERS];
    double side; /* the sign of the miss where the search starts */
} characteristic;

static tr_status match_with_mean(const characteristic *wanted, double mean, double *p) {
    memcpy(p, wanted->given, sizeof wanted->given);
    const double std = wanted->spread * (wanted->spread_is_cov ? fabs(mean) : 1);
    /* With one parameter, a stated spread can hold only at the answer. */
    return tr_distribution_match_moments(wanted->family, mean,
                                         has_one_parameter(wanted->family) ? (double)NAN : std,
                                         wanted->shift, p);
}

/* NaN for a mean that the family cannot have. */
static double miss_at(const characteristic *wanted, double mean) {
    double p[TR_MAX_PARAMETERS];
    return match_with_mean(wanted, mean, p) == TR_OK
               ? tr_family_get(wanted->family)->to_physical(p, wanted->u) + wanted->shift -
                     wanted->value
               : (double)NAN;
}

static bool misses_alike(const void *context, double mean) {
    const characteristic *wanted = context;
    return miss_at(wanted, mean) * wanted->side > 0;
}

/* A skewed family can have two means with the same quantile. This walks in growing steps, so it
 * finds the nearer one, which has the smaller CoV. NaN if there is none. */
static double find_mean(characteristic *wanted, double near) {
    const int steps = 400;
    const double growth = 1.1;
    const double std = wanted->spread * (wanted->spread_is_cov ? fabs(wanted->value) : 1);
    double step = 1e-3 * (std > 0 ? std : fabs(wanted->value - wanted->shift));
    const double first_miss = miss_at(wanted, near);
    if (first_miss == 0) {
        return near;
    }
    wanted->side = copysign(1, first_miss);
    for (int i = 0; i < steps; i++) {
        const double far = near - wanted->side * step;
        const double miss = miss_at(wanted, far);
        if (miss * wanted->side <= 0) {
            return tr_bisect(misses_alike, wanted, near, far);
        }
        near = isnan(miss) ? near : far;
        step *= isnan(miss) ? 0.5 : growth;
    }
    return NAN;
}

static tr_status check_characteristic(const characteristic *wanted, double fractile) {
    if (!(fractile > 0 && fractile < 1)) {
        return TR_FAIL(TR_INVALID,
                       "fractile is a probability between 0 and 1, such as 0.05, not %g", fractile);
    }
    if (!tr_family_get(wanted->family)) {
        return TR_FAIL(TR_INVALID, "a characteristic value does not fix a discrete distribution");
    }
    if (is_positive(wanted->family) && wanted->value <= wanted->shift) {
        return TR_FAIL(TR_INVALID,
                       "characteristic (%g) must be above %g, where the %s distribution starts",
                       wanted->value, wanted->shift, tr_distribution_family_name(wanted->family));
    }
    if (wanted->spread_is_cov && wanted->value == 0 && !isnan(wanted->spread)) {
        return TR_FAIL(TR_INVALID, "a cov needs a characteristic value other than 0; give std");
    }
    const tr_status status = tr_check_number("characteristic", wanted->value, false);
    return status != TR_OK || (has_one_parameter(wanted->family) && isnan(wanted->spread))
               ? status
               : tr_check_number(wanted->spread_is_cov ? "cov" : "std", wanted->spread, true);
}

tr_status tr_distribution_match_characteristic(tr_distribution_family family, double value,
                                               double fractile, double spread, bool spread_is_cov,
                                               double shift, double *parameters) {
    characteristic wanted = {.family = family,
                             .value = value,
                             .u = tr_normal_quantile(fractile),
                             .spread = spread,
                             .shift = shift,
                             .spread_is_cov = spread_is_cov};
    tr_status status = check_has_moments(family);
    if (status == TR_OK) {
        status = check_characteristic(&wanted, fractile);
    }
    if (status != TR_OK) {
        return status;
    }
    copy_given(family, parameters, wanted.given);
    double start = value;
    double p[TR_MAX_PARAMETERS];
    status = match_with_mean(&wanted, start, p);
    if (status != TR_OK && family == TR_DISTRIBUTION_BETA) {
        /* A mean near one of its ends leaves no room for the spread. */
        start = shift + (wanted.given[2] + wanted.given[3]) / 2;
        status = match_with_mean(&wanted, start, p);
    }
    if (status != TR_OK) {
        return status;
    }
    const double mean = find_mean(&wanted, start);
    if (isnan(mean)) {
        return TR_FAIL(TR_INVALID, "no %s distribution with %s %g has %g as its %g fractile",
                       tr_distribution_family_name(family), spread_is_cov ? "cov" : "std", spread,
                       value, fractile);
    }
    return tr_distribution_match_moments(family, mean, spread * (spread_is_cov ? fabs(mean) : 1),
                                         shift, parameters);
}
