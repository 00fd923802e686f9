/* Making a marginal from its parameters or its moments. */
#include <tailrank/marginal.h>

#include <math.h>
#include <stdbool.h>

#include "core/error.h"
#include "probability/family.h"

typedef struct {
    const char *name;
    struct {
        const char *name;
        bool positive;
    } parameters[TR_MAX_PARAMETERS];
} description;

static const description FAMILIES[TR_FAMILY_COUNT] = {
    [TR_NORMAL] = {"normal", {{"mean", false}, {"std", true}}},
    [TR_LOGNORMAL] = {"lognormal", {{"mu_log", false}, {"sigma_log", true}}},
    [TR_GUMBEL] = {"gumbel", {{"location", false}, {"scale", true}}},
    [TR_GUMBEL_MIN] = {"gumbel_min", {{"location", false}, {"scale", true}}},
    [TR_WEIBULL] = {"weibull", {{"shape", true}, {"scale", true}}},
    [TR_FRECHET] = {"frechet", {{"shape", true}, {"scale", true}}},
    [TR_GAMMA] = {"gamma", {{"shape", true}, {"scale", true}}},
    [TR_BETA] = {"beta", {{"alpha", true}, {"beta", true}, {"lower", false}, {"upper", false}}},
    [TR_UNIFORM] = {"uniform", {{"lower", false}, {"upper", false}}},
    [TR_TRIANGULAR] = {"triangular", {{"lower", false}, {"mode", false}, {"upper", false}}},
    [TR_EXPONENTIAL] = {"exponential", {{"rate", true}}},
};

/* The shapes of gamma and beta variables for which the series keep about six digits or more. */
static const double MIN_SHAPE = 1e-4;
static const double MAX_SHAPE = 1e10;
/* How far a stated std may be from the mean of an exponential variable, after rounding. */
static const double EXPONENTIAL_TOLERANCE = 1e-6;

static bool is_family(tr_family family) {
    return (unsigned)family < TR_FAMILY_COUNT;
}

const char *tr_family_name(tr_family family) {
    return is_family(family) ? FAMILIES[family].name : "unknown";
}

const char *tr_family_parameter_name(tr_family family, size_t index) {
    return is_family(family) && index < TR_MAX_PARAMETERS ? FAMILIES[family].parameters[index].name
                                                          : NULL;
}

static tr_status check_number(const char *name, double value, bool positive) {
    if (!isfinite(value)) {
        return TR_FAIL(TR_INVALID, "%s must be a finite number, not %g", name, value);
    }
    if (positive && value <= 0) {
        return TR_FAIL(TR_INVALID, "%s must be positive, not %g", name, value);
    }
    return TR_OK;
}

static tr_status check_bounds(double lower, double upper) {
    if (!(lower < upper)) {
        return TR_FAIL(TR_INVALID, "lower (%g) must be less than upper (%g)", lower, upper);
    }
    return check_number("upper - lower", upper - lower, true);
}

static tr_status check_together(const tr_marginal *marginal) {
    const tr_family family = marginal->family;
    const double *p = marginal->parameters;
    const size_t shapes = family == TR_BETA ? 2 : family == TR_GAMMA ? 1 : 0;
    for (size_t i = 0; i < shapes; i++) {
        if (p[i] < MIN_SHAPE || p[i] > MAX_SHAPE) {
            return TR_FAIL(TR_INVALID, "%s of a %s distribution must be from %g to %g, not %g",
                           tr_family_parameter_name(family, i), tr_family_name(family), MIN_SHAPE,
                           MAX_SHAPE, p[i]);
        }
    }
    if (family == TR_LOGNORMAL && !isnormal(exp(p[0]))) {
        return TR_FAIL(TR_INVALID, "mu_log is the mean of the logarithm: exp(%g) is out of range",
                       p[0]);
    }
    if (family == TR_TRIANGULAR && p[0] < p[2] && (p[1] < p[0] || p[1] > p[2])) {
        return TR_FAIL(TR_INVALID, "mode (%g) must lie between lower (%g) and upper (%g)", p[1],
                       p[0], p[2]);
    }
    const tr_range support = tr_family_support(marginal);
    return isinf(support.upper) ? TR_OK : check_bounds(support.lower, support.upper);
}

tr_status tr_marginal_from_parameters(tr_family family, const double *parameters,
                                      tr_marginal *marginal) {
    if (!is_family(family)) {
        return TR_FAIL(TR_INVALID, "there is no family of distributions numbered %d", (int)family);
    }
    tr_marginal made = {.family = family, .lower = -INFINITY, .upper = INFINITY};
    tr_status status = TR_OK;
    for (size_t i = 0; status == TR_OK && tr_family_parameter_name(family, i); i++) {
        made.parameters[i] = parameters[i];
        status = check_number(tr_family_parameter_name(family, i), parameters[i],
                              FAMILIES[family].parameters[i].positive);
    }
    if (status == TR_OK) {
        status = check_together(&made);
    }
    if (status == TR_OK) {
        *marginal = made;
    }
    return status;
}

static tr_status check_moments(double mean, double std) {
    const tr_status status = check_number("mean", mean, false);
    return status == TR_OK ? check_number("std", std, true) : status;
}

tr_status tr_marginal_beta_from_moments(double mean, double std, double lower, double upper,
                                        tr_marginal *marginal) {
    tr_status status = check_moments(mean, std);
    if (status == TR_OK) {
        status = check_bounds(lower, upper);
    }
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
    const double p[] = {per_length * (mean - lower), per_length * (upper - mean), lower, upper};
    return tr_marginal_from_parameters(TR_BETA, p, marginal);
}

/* The power of a unit exponential that has this CoV, by bisection between 0 and `limit`. */
static double power_for_cov(double cov, double limit) {
    const double target = log1p(cov * cov);
    double near = 0;
    double far = limit;
    double middle = limit / 2;
    while (middle != near && middle != far) {
        if (tr_power_log_spread(middle) < target) {
            near = middle;
        } else {
            far = middle;
        }
        middle = 0.5 * (near + far);
    }
    return middle;
}

static void match_moments(tr_family family, double mean, double std, double *p) {
    const double largest_weibull_power = 1000; /* beyond any finite CoV */
    const double cov = std / mean;
    switch (family) {
    case TR_LOGNORMAL:
        p[0] = log(mean) - 0.5 * log1p(cov * cov);
        p[1] = sqrt(log1p(cov * cov));
        break;
    case TR_GUMBEL:
    case TR_GUMBEL_MIN:
        p[1] = std / TR_GUMBEL_STD;
        p[0] = mean + (family == TR_GUMBEL ? -1 : 1) * TR_EULER_GAMMA * p[1];
        break;
    case TR_WEIBULL:
    case TR_FRECHET: {
        const double power =
            power_for_cov(cov, family == TR_WEIBULL ? largest_weibull_power : -0.5);
        p[0] = 1 / fabs(power);
        p[1] = mean / tgamma(1 + power);
        break;
    }
    case TR_GAMMA:
        p[0] = 1 / (cov * cov);
        p[1] = std * cov;
        break;
    case TR_UNIFORM:
        p[0] = mean - sqrt(3) * std;
        p[1] = mean + sqrt(3) * std;
        break;
    case TR_EXPONENTIAL:
        p[0] = 1 / mean;
        break;
    default:
        p[0] = mean;
        p[1] = std;
    }
}

tr_status tr_marginal_from_moments(tr_family family, double mean, double std,
                                   tr_marginal *marginal) {
    if (family == TR_BETA) {
        return tr_marginal_beta_from_moments(mean, std, 0, 1, marginal);
    }
    if (family == TR_TRIANGULAR) {
        return TR_FAIL(TR_INVALID, "a triangular distribution takes lower, mode and upper, not "
                                   "mean and std");
    }
    const bool any_sign = family == TR_NORMAL || family == TR_GUMBEL || family == TR_GUMBEL_MIN ||
                          family == TR_UNIFORM;
    if (!any_sign && mean <= 0) {
        return TR_FAIL(TR_INVALID, "mean must be positive for the %s distribution, not %g",
                       tr_family_name(family), mean);
    }
    const tr_status status = check_moments(mean, std);
    if (status != TR_OK) {
        return status;
    }
    if (family == TR_EXPONENTIAL && fabs(std / mean - 1) > EXPONENTIAL_TOLERANCE) {
        return TR_FAIL(TR_INVALID,
                       "std of an exponential distribution equals its mean (%g), and cannot be %g",
                       mean, std);
    }
    double parameters[TR_MAX_PARAMETERS] = {0};
    match_moments(family, mean, std, parameters);
    return tr_marginal_from_parameters(family, parameters, marginal);
}
