/* The plain tr_marginal, on top of the distribution handle. */
#include <tailrank/marginal.h>

#include "core/error.h"
#include "core/memory.h"
#include "probability/distribution.h"

static bool is_family(tr_family family) {
    return (unsigned)family < TR_FAMILY_COUNT;
}

static tr_status check_family(tr_family family) {
    return is_family(family)
               ? TR_OK
               : TR_FAIL(TR_INVALID, "there is no family of distributions numbered %d",
                         (int)family);
}

tr_distribution tr_distribution_of_marginal(const tr_marginal *marginal) {
    return tr_distribution_plain((tr_distribution_family)marginal->family, marginal->parameters,
                                 (tr_range){marginal->lower, marginal->upper});
}

const tr_distribution **tr_distributions_of_marginals(size_t count, const tr_marginal *marginals) {
    const tr_distribution **handles =
        tr_allocate(count, 1, sizeof(tr_distribution *) + sizeof(tr_distribution));
    for (size_t i = 0; handles && i < count; i++) {
        tr_distribution *made = (tr_distribution *)(void *)(handles + count) + i;
        *made = tr_distribution_of_marginal(&marginals[i]);
        handles[i] = made;
    }
    return handles;
}

const char *tr_family_name(tr_family family) {
    return is_family(family) ? tr_distribution_family_name((tr_distribution_family)family)
                             : "unknown";
}

const char *tr_family_parameter_name(tr_family family, size_t index) {
    return is_family(family) ? tr_distribution_parameter_name((tr_distribution_family)family, index)
                             : NULL;
}

tr_status tr_marginal_from_parameters(tr_family family, const double *parameters,
                                      tr_marginal *marginal) {
    tr_status status = check_family(family);
    if (status == TR_OK) {
        status = tr_family_check((tr_distribution_family)family, parameters);
    }
    if (status == TR_OK) {
        tr_marginal made = {.family = family, .lower = -INFINITY, .upper = INFINITY};
        for (size_t i = 0; tr_family_parameter_name(family, i); i++) {
            made.parameters[i] = parameters[i];
        }
        *marginal = made;
    }
    return status;
}

static tr_status from_moments(tr_family family, double mean, double std, tr_range beta_range,
                              tr_marginal *marginal) {
    double p[TR_MAX_PARAMETERS] = {0, 0, beta_range.lower, beta_range.upper};
    tr_status status = isnan(std) ? tr_check_number("std", std, true) : check_family(family);
    if (status == TR_OK) {
        status = tr_distribution_match_moments((tr_distribution_family)family, mean, std, 0, p);
    }
    return status == TR_OK ? tr_marginal_from_parameters(family, p, marginal) : status;
}

tr_status tr_marginal_from_moments(tr_family family, double mean, double std,
                                   tr_marginal *marginal) {
    return from_moments(family, mean, std, (tr_range){0, 1}, marginal);
}

tr_status tr_marginal_beta_from_moments(double mean, double std, double lower, double upper,
                                        tr_marginal *marginal) {
    return from_moments(TR_BETA, mean, std, (tr_range){lower, upper}, marginal);
}

tr_status tr_marginal_truncate(tr_marginal *marginal, double lower, double upper) {
    tr_marginal cut = *marginal;
    cut.lower = lower;
    cut.upper = upper;
    tr_status status = tr_check_truncation_order(lower, upper);
    if (status == TR_OK) {
        const tr_distribution distribution = tr_distribution_of_marginal(&cut);
        status = tr_continuous_check_truncation(&distribution);
    }
    if (status == TR_OK) {
        *marginal = cut;
    }
    return status;
}

double tr_marginal_pdf(const tr_marginal *marginal, double x) {
    const tr_distribution distribution = tr_distribution_of_marginal(marginal);
    return tr_distribution_pdf(&distribution, x);
}

double tr_marginal_cdf(const tr_marginal *marginal, double x) {
    const tr_distribution distribution = tr_distribution_of_marginal(marginal);
    return tr_distribution_cdf(&distribution, x);
}

double tr_marginal_survival(const tr_marginal *marginal, double x) {
    const tr_distribution distribution = tr_distribution_of_marginal(marginal);
    return tr_distribution_survival(&distribution, x);
}

void tr_marginal_moments(const tr_marginal *marginal, double *mean, double *std) {
    const tr_distribution distribution = tr_distribution_of_marginal(marginal);
    tr_distribution_moments(&distribution, mean, std);
}

void tr_marginal_to_physical(const tr_marginal *marginal, size_t count, const double *u,
                             double *x) {
    const tr_distribution distribution = tr_distribution_of_marginal(marginal);
    tr_distribution_to_physical(&distribution, count, u, x);
}

void tr_marginal_to_standard(const tr_marginal *marginal, size_t count, const double *x,
                             double *u) {
    const tr_distribution distribution = tr_distribution_of_marginal(marginal);
    tr_distribution_to_standard(&distribution, count, x, u);
}
