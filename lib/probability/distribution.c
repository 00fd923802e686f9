/* Building a distribution, and reading back how it was built. */
#include "probability/distribution.h"

#include <string.h>

#include "core/error.h"
#include "core/memory.h"

/* Values must be finite out to this many standard deviations. */
static const double REACH = 8;
/* With fewer, the far tail of one draw is beyond what logarithms of probabilities resolve. */
static const tr_range DRAWS = {1e-4, 1e15};

static tr_distribution describe(tr_distribution_family family, const double *parameters) {
    tr_distribution made = {
        .family = family, .truncation = TR_WHOLE_LINE, .draws = 1, .extreme = 1};
    for (size_t i = 0; parameters && tr_distribution_parameter_name(family, i); i++) {
        made.parameters[i] = parameters[i];
    }
    return made;
}

tr_distribution tr_distribution_plain(tr_distribution_family family, const double *parameters,
                                      tr_range truncation) {
    tr_distribution made = describe(family, parameters);
    made.truncation = truncation;
    tr_continuous_prepare(&made);
    return made;
}

tr_distribution tr_distribution_without_allowance(const tr_distribution *distribution) {
    tr_distribution view = *distribution;
    if (view.predictive) {
        view.predictive = NULL;
        view.sample_size = 0;
        tr_continuous_prepare(&view);
    }
    /* A truncation may lie where only the allowance reaches. */
    return isfinite(view.log_mass) ? view : *distribution;
}

static tr_status check_overflow(const tr_distribution *distribution) {
    double ends[] = {-REACH, REACH};
    tr_distribution_to_physical(distribution, 2, ends, ends);
    if (!isfinite(ends[1] - ends[0])) {
        return TR_FAIL(TR_INVALID,
                       "the values of this %s distribution overflow: they pass 1e308 within %g "
                       "standard deviations",
                       tr_distribution_family_name(distribution->family), REACH);
    }
    return TR_OK;
}

/* Works out all that follows from `changed`, which then replaces the distribution if it is sound.
 */
static tr_status adopt(tr_distribution *distribution, tr_distribution changed) {
    tr_status status = TR_OK;
    if (tr_distribution_is_discrete(&changed)) {
        status = tr_discrete_prepare(&changed);
    } else {
        tr_continuous_prepare(&changed);
        status = tr_continuous_check_truncation(&changed);
    }
    if (status == TR_OK) {
        status = check_overflow(&changed);
    }
    free(status == TR_OK ? distribution->steps : changed.steps);
    if (status == TR_OK) {
        *distribution = changed;
    }
    return status;
}

/* Takes over the points of `described`. */
static tr_status create(tr_distribution described, tr_distribution **distribution) {
    tr_distribution *made = TR_NEW(tr_distribution, 1);
    tr_status status = made ? TR_OK : TR_FAIL_MEMORY();
    if (status == TR_OK) {
        status = adopt(made, described);
    }
    if (status == TR_OK) {
        *distribution = made;
    } else {
        free(described.points.values);
        free(made);
    }
    return status;
}

tr_status tr_distribution_create(tr_distribution_family family, const double *parameters,
                                 tr_distribution **distribution) {
    *distribution = NULL;
    const tr_status status = tr_family_check(family, parameters);
    return status == TR_OK ? create(describe(family, parameters), distribution) : status;
}

tr_status tr_distribution_create_from_points(tr_distribution_family family, size_t count,
                                             const double *values, const double *probabilities,
                                             tr_distribution **distribution) {
    *distribution = NULL;
    tr_distribution described = describe(family, NULL);
    const tr_status status =
        tr_points_create(family, count, values, probabilities, &described.points);
    return status == TR_OK ? create(described, distribution) : status;
}

/* NULL stays NULL. */
static void *duplicate(const void *original, size_t bytes, bool *failed) {
    void *copy = original ? TR_NEW(char, bytes) : NULL;
    *failed = *failed || (original && !copy);
    return copy ? memcpy(copy, original, bytes) : NULL;
}

tr_status tr_distribution_copy(const tr_distribution *original, tr_distribution **copy) {
    bool failed = false;
    tr_distribution *made = *copy = duplicate(original, sizeof *original, &failed);
    if (made) {
        tr_points *points = &made->points;
        points->values = duplicate(points->values, 2 * points->count * sizeof(double), &failed);
        points->probabilities = points->values ? points->values + points->count : NULL;
        made->steps = duplicate(made->steps, made->step_count * sizeof(tr_step), &failed);
        made->predictive = duplicate(made->predictive, sizeof(tr_predictive), &failed);
    }
    if (!made || failed) {
        tr_distribution_free(made);
        *copy = NULL;
        return TR_FAIL_MEMORY();
    }
    return TR_OK;
}

void tr_distribution_free(tr_distribution *distribution) {
    if (distribution) {
        free(distribution->points.values);
        free(distribution->steps);
        free(distribution->predictive);
        free(distribution);
    }
}

tr_status tr_distribution_set_sample_size(tr_distribution *distribution, size_t size) {
    tr_predictive *old = distribution->predictive;
    tr_distribution changed = *distribution;
    changed.sample_size = size;
    changed.predictive = NULL;
    tr_status status = TR_OK;
    if (size > 0) {
        status = changed.steps ? tr_predictive_check(changed.family, changed.parameters, size)
                               : tr_predictive_create(changed.family, changed.parameters, size,
                                                      &changed.predictive);
    }
    if (status == TR_OK) {
        status = adopt(distribution, changed);
    }
    free(status == TR_OK ? old : changed.predictive);
    return status;
}

tr_status tr_distribution_set_shift(tr_distribution *distribution, double shift) {
    tr_distribution changed = *distribution;
    changed.shift = shift;
    const tr_status status = tr_check_number("shift", shift, false);
    return status == TR_OK ? adopt(distribution, changed) : status;
}

tr_status tr_check_truncation_order(double lower, double upper) {
    if (!(lower < upper)) {
        return TR_FAIL(TR_INVALID,
                       "the lower bound of the truncation (%g) must be less than the upper (%g)",
                       lower, upper);
    }
    return TR_OK;
}

tr_status tr_distribution_set_truncation(tr_distribution *distribution, double lower,
                                         double upper) {
    tr_distribution changed = *distribution;
    changed.truncation = (tr_range){lower, upper};
    const tr_status status = tr_check_truncation_order(lower, upper);
    return status == TR_OK ? adopt(distribution, changed) : status;
}

static tr_status set_extreme(tr_distribution *distribution, double extreme, double draws) {
    if (!(draws >= DRAWS.lower && draws <= DRAWS.upper)) {
        return TR_FAIL(TR_INVALID, "%s must be from %g to %g, not %g",
                       extreme > 0 ? "maximum_of" : "minimum_of", DRAWS.lower, DRAWS.upper, draws);
    }
    tr_distribution changed = *distribution;
    changed.draws = draws;
    changed.extreme = draws == 1 ? 1 : extreme;
    return adopt(distribution, changed);
}

tr_status tr_distribution_set_maximum_of(tr_distribution *distribution, double draws) {
    return set_extreme(distribution, 1, draws);
}

tr_status tr_distribution_set_minimum_of(tr_distribution *distribution, double draws) {
    return set_extreme(distribution, -1, draws);
}

tr_distribution_family tr_distribution_get_family(const tr_distribution *distribution) {
    return distribution->family;
}

double tr_distribution_get_parameter(const tr_distribution *distribution, size_t index) {
    return tr_distribution_parameter_name(distribution->family, index)
               ? distribution->parameters[index]
               : (double)NAN;
}

size_t tr_distribution_get_points(const tr_distribution *distribution, const double **values,
                                  const double **probabilities) {
    *values = distribution->points.values;
    *probabilities = distribution->points.probabilities;
    return distribution->points.count;
}

size_t tr_distribution_get_sample_size(const tr_distribution *distribution) {
    return distribution->sample_size;
}

double tr_distribution_get_shift(const tr_distribution *distribution) {
    return distribution->shift;
}

void tr_distribution_get_truncation(const tr_distribution *distribution, double *lower,
                                    double *upper) {
    *lower = distribution->truncation.lower;
    *upper = distribution->truncation.upper;
}

double tr_distribution_get_maximum_of(const tr_distribution *distribution) {
    return distribution->extreme > 0 ? distribution->draws : 1;
}

double tr_distribution_get_minimum_of(const tr_distribution *distribution) {
    return distribution->extreme < 0 ? distribution->draws : 1;
}

static bool same_numbers(size_t count, const double *a, const double *b) {
    for (size_t i = 0; i < count; i++) {
        if (a[i] != b[i]) {
            return false;
        }
    }
    return true;
}

bool tr_distribution_equal(const tr_distribution *a, const tr_distribution *b) {
    return a->family == b->family && a->sample_size == b->sample_size && a->shift == b->shift &&
           a->truncation.lower == b->truncation.lower &&
           a->truncation.upper == b->truncation.upper && a->draws == b->draws &&
           a->extreme == b->extreme && a->points.count == b->points.count &&
           same_numbers(TR_MAX_PARAMETERS, a->parameters, b->parameters) &&
           same_numbers(2 * a->points.count, a->points.values, b->points.values);
}

bool tr_distribution_is_discrete(const tr_distribution *distribution) {
    return distribution->family == TR_DISTRIBUTION_DISCRETE ||
           distribution->family == TR_DISTRIBUTION_POISSON;
}
