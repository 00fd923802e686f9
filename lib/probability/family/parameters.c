/* Which parameters each family can have. */
#include "probability/family/family.h"

#include "core/error.h"

/* The shapes of gamma and beta variables for which the series keep about six digits or more. */
static const tr_range SHAPES = {1e-4, 1e10};
static const tr_range DEGREES_OF_FREEDOM = {0.1, 1e6};
/* The values of a Poisson variable are listed, some 80 for each unit of its std. */
static const tr_range POISSON_MEANS = {1e-12, 1e6};

tr_status tr_check_number(const char *name, double value, bool positive) {
    if (!isfinite(value)) {
        return TR_FAIL(TR_INVALID, "%s must be a finite number, not %g", name, value);
    }
    if (positive && value <= 0) {
        return TR_FAIL(TR_INVALID, "%s must be positive, not %g", name, value);
    }
    return TR_OK;
}

tr_status tr_check_bounds(double lower, double upper) {
    if (!(lower < upper)) {
        return TR_FAIL(TR_INVALID, "lower (%g) must be less than upper (%g)", lower, upper);
    }
    return tr_check_number("upper - lower", upper - lower, true);
}

static tr_status check_range(tr_distribution_family family, const double *p, size_t index,
                             tr_range range) {
    if (p[index] < range.lower || p[index] > range.upper) {
        return TR_FAIL(TR_INVALID, "%s of a %s distribution must be from %g to %g, not %g",
                       tr_distribution_parameter_name(family, index),
                       tr_distribution_family_name(family), range.lower, range.upper, p[index]);
    }
    return TR_OK;
}

static tr_status check_together(tr_distribution_family family, const double *p) {
    switch (family) {
    case TR_DISTRIBUTION_GAMMA:
        return check_range(family, p, 0, SHAPES);
    case TR_DISTRIBUTION_BETA: {
        tr_status status = check_range(family, p, 0, SHAPES);
        if (status == TR_OK) {
            status = check_range(family, p, 1, SHAPES);
        }
        return status == TR_OK ? tr_check_bounds(p[2], p[3]) : status;
    }
    case TR_DISTRIBUTION_STUDENT:
        return check_range(family, p, 2, DEGREES_OF_FREEDOM);
    case TR_DISTRIBUTION_POISSON:
        return check_range(family, p, 0, POISSON_MEANS);
    case TR_DISTRIBUTION_LOGNORMAL:
        if (!isnormal(exp(p[0]))) {
            return TR_FAIL(TR_INVALID,
                           "mu_log is the mean of the logarithm: exp(%g) is out of range", p[0]);
        }
        return TR_OK;
    case TR_DISTRIBUTION_TRIANGULAR:
        if (p[0] < p[2] && (p[1] < p[0] || p[1] > p[2])) {
            return TR_FAIL(TR_INVALID, "mode (%g) must lie between lower (%g) and upper (%g)", p[1],
                           p[0], p[2]);
        }
        return tr_check_bounds(p[0], p[2]);
    case TR_DISTRIBUTION_UNIFORM:
    case TR_DISTRIBUTION_LOGUNIFORM:
        return tr_check_bounds(p[0], p[1]);
    case TR_DISTRIBUTION_DISCRETE:
    case TR_DISTRIBUTION_TABLE:
        return TR_FAIL(TR_INVALID, "a %s distribution takes a list of values, not parameters",
                       tr_distribution_family_name(family));
    default:
        return TR_OK;
    }
}

tr_status tr_family_check(tr_distribution_family family, const double *p) {
    if (!tr_distribution_family_name(family)) {
        return TR_FAIL(TR_INVALID, "there is no family of distributions numbered %d", (int)family);
    }
    tr_status status = TR_OK;
    for (size_t i = 0; status == TR_OK && tr_distribution_parameter_name(family, i); i++) {
        status = tr_check_number(tr_distribution_parameter_name(family, i), p[i],
                                 tr_family_parameter_is_positive(family, i));
    }
    return status == TR_OK ? check_together(family, p) : status;
}
