/* Checking a sample, fitting the families that suit it, and comparing them. */
#include <tailrank/distribution_fit.h>

#include "core/error.h"
#include "core/memory.h"
#include "core/parallel.h"
#include "probability/distribution.h"
#include "probability/fit/likelihood.h"
#include "probability/incomplete.h"
#include "probability/search.h"

typedef enum {
    ANY_VALUE,
    FROM_SHIFT,
    ABOVE_SHIFT,
    COUNTS
} value_range;

typedef struct {
    tr_distribution_family family;
    value_range range;
    size_t least_size;
    size_t free_parameters;
    bool automatic;
    double critical; /* the misfit that about 1% of simulated samples exceed */
} fitting_rule;

/* Those of one parameter are special cases of Weibull's, and a fitted shape needs more values than
 * a choice among families, so neither kind is tried unasked. */
static const fitting_rule RULES[] = {
    {TR_DISTRIBUTION_NORMAL, ANY_VALUE, 3, 2, true, 1.04},
    {TR_DISTRIBUTION_LOGNORMAL, ABOVE_SHIFT, 3, 2, true, 1.04},
    {TR_DISTRIBUTION_GUMBEL, ANY_VALUE, 3, 2, true, 1.04},
    {TR_DISTRIBUTION_GUMBEL_MIN, ANY_VALUE, 3, 2, true, 1.04},
    {TR_DISTRIBUTION_WEIBULL, ABOVE_SHIFT, 3, 2, true, 1.04},
    {TR_DISTRIBUTION_FRECHET, ABOVE_SHIFT, 3, 2, true, 1.04},
    {TR_DISTRIBUTION_GAMMA, ABOVE_SHIFT, 3, 2, true, 1.06},
    {TR_DISTRIBUTION_LOGISTIC, ANY_VALUE, 3, 2, true, 0.91},
    {TR_DISTRIBUTION_EXPONENTIAL, FROM_SHIFT, 3, 1, false, 1.96},
    {TR_DISTRIBUTION_RAYLEIGH, ABOVE_SHIFT, 3, 1, false, 1.96},
    {TR_DISTRIBUTION_GEV, ANY_VALUE, 20, 3, false, 0.8},
    {TR_DISTRIBUTION_GPD, FROM_SHIFT, 20, 2, false, 1.4},
    {TR_DISTRIBUTION_POISSON, COUNTS, 3, 1, false, 2.33},
};

enum {
    RULE_COUNT = sizeof RULES / sizeof *RULES,
    LEAST_SIZE_TO_CHOOSE = 5,
    LEAST_DISTINCT = 3
};

/* From here on, Kass and Raftery (1995) call the evidence strong. */
static const double DECISIVE_ODDS = 20;

typedef struct {
    const fitting_rule *rule;
    double parameters[TR_MAX_PARAMETERS];
    double shift;
    double log_likelihood;
    double log_evidence;
    double
        misfit; /* Anderson and Darling's statistic; for counts, a normal score of their scatter */
} candidate_fit;

struct tr_fit {
    size_t size;
    double *values, *u; /* size each, in one allocation */
    size_t count;
    candidate_fit candidates[RULE_COUNT];
};

static const fitting_rule *rule_for(tr_distribution_family family) {
    for (size_t i = 0; i < RULE_COUNT; i++) {
        if (RULES[i].family == family) {
            return &RULES[i];
        }
    }
    return NULL;
}

size_t tr_fit_least_size(tr_distribution_family family) {
    const fitting_rule *rule = rule_for(family);
    return rule ? rule->least_size : 0;
}

static bool can_take(const fitting_rule *rule, double value, double shift) {
    if (rule->range == COUNTS) {
        return value >= shift && value - shift == floor(value - shift);
    }
    return rule->range == ANY_VALUE || value > shift ||
           (rule->range == FROM_SHIFT && value == shift);
}

static tr_status check_values(const fitting_rule *named, size_t count, const double *values,
                              double shift, size_t *culprit) {
    const char *name = named ? tr_distribution_family_name(named->family) : NULL;
    if (named && count < named->least_size) {
        return TR_FAIL(TR_INVALID, "fitting a %s distribution needs at least %zu values, not %zu",
                       name, named->least_size, count);
    }
    if (!named && count < LEAST_SIZE_TO_CHOOSE) {
        return TR_FAIL(TR_INVALID,
                       "choosing a distribution needs at least %d values, not %zu; name one",
                       LEAST_SIZE_TO_CHOOSE, count);
    }
    for (*culprit = 0; *culprit < count; ++*culprit) {
        const double value = values[*culprit];
        if (!isfinite(value)) {
            return TR_FAIL(TR_INVALID, "a measured value must be a finite number, not %g", value);
        }
        if (named && !can_take(named, value, shift)) {
            return TR_FAIL(TR_INVALID, "a %s distribution cannot give %g: its values %s %g", name,
                           value,
                           named->range == COUNTS       ? "count up from"
                           : named->range == FROM_SHIFT ? "start at"
                                                        : "lie above",
                           shift);
        }
    }
    return tr_check_number("shift", shift, false);
}

/* Rounding makes some ties, and does little harm. Many mean that the variable is not continuous, or
 * that a limit of the instrument stands for the true values. */
static tr_status check_ties(size_t count, const double *sorted) {
    size_t distinct = 0;
    size_t longest = 0;
    double commonest = 0;
    for (size_t start = 0, end = 0; start < count; start = end, distinct++) {
        while (end < count && sorted[end] == sorted[start]) {
            end++;
        }
        if (end - start > longest) {
            longest = end - start;
            commonest = sorted[start];
        }
    }
    if (distinct == 1) {
        return TR_FAIL(TR_INVALID, "all %zu values are %g, so they show no scatter to fit", count,
                       commonest);
    }
    if (distinct < LEAST_DISTINCT || 2 * longest > count + 1) {
        return TR_FAIL(TR_INVALID,
                       "too many ties for a continuous distribution: %zu of the %zu values are %g, "
                       "and only %zu differ; give more digits, or use a discrete distribution",
                       longest, count, commonest, distinct);
    }
    return tr_check_number("the range of the values", sorted[count - 1] - sorted[0], true);
}

static void assess(candidate_fit *candidate, size_t count, const double *x) {
    const tr_distribution fitted =
        tr_distribution_plain(candidate->rule->family, candidate->parameters, TR_WHOLE_LINE);
    const double n = (double)count;
    candidate->misfit = -n;
    for (size_t i = 0; i < count; i++) {
        /* A value on the bound was rounded onto it, and is no evidence against the family. */
        const double level = tr_continuous_standard(&fitted, x[i]);
        const double u = isinf(level) ? copysign(tr_normal_quantile(0.5 / n), level) : level;
        const double rank = (2 * (double)i + 1) / n;
        candidate->log_likelihood += tr_continuous_log_pdf(&fitted, x[i]);
        candidate->misfit -= rank * tr_normal_log_cdf(u) + (2 - rank) * tr_normal_log_cdf(-u);
    }
}

/* Fisher's index of dispersion is about chi-square, with one degree less than there are counts. */
static void assess_counts(candidate_fit *candidate, size_t count, const double *x) {
    const double mean = candidate->parameters[0];
    double index = 0;
    for (size_t i = 0; i < count; i++) {
        int sign = 0;
        candidate->log_likelihood += x[i] * log(mean) - mean - lgamma_r(x[i] + 1, &sign);
        index += (x[i] - mean) * (x[i] - mean) / mean;
    }
    candidate->misfit = tr_normal_of_tails(tr_gamma_tails((double)(count - 1) / 2, log(index / 2)));
}

static tr_status add_candidate(tr_fit *fit, const fitting_rule *rule, double shift, double *x) {
    candidate_fit *candidate = &fit->candidates[fit->count];
    *candidate = (candidate_fit){.rule = rule, .shift = rule->range == ANY_VALUE ? 0 : shift};
    for (size_t i = 0; i < fit->size; i++) {
        x[i] = fit->values[i] - candidate->shift;
    }
    tr_status status = tr_maximise_likelihood(rule->family, fit->size, x, candidate->parameters);
    tr_distribution *trial = NULL;
    if (status == TR_OK) {
        status = tr_fit_distribution(fit, fit->count, false, &trial);
    }
    tr_distribution_free(trial);
    if (status == TR_OK) {
        (rule->range == COUNTS ? assess_counts : assess)(candidate, fit->size, x);
        candidate->log_evidence = candidate->log_likelihood -
                                  0.5 * (double)rule->free_parameters * log((double)fit->size);
        fit->count++;
    }
    return status;
}

/* Ties keep the order of the rules. */
static int compare_candidates(const void *left, const void *right) {
    const candidate_fit *a = left;
    const candidate_fit *b = right;
    if (a->log_evidence != b->log_evidence) {
        return a->log_evidence > b->log_evidence ? -1 : 1;
    }
    return (a->rule > b->rule) - (a->rule < b->rule);
}

static tr_status add_candidates(tr_fit *fit, const fitting_rule *named, double shift) {
    double *x = TR_NEW(double, fit->size);
    tr_status status = x ? TR_OK : TR_FAIL_MEMORY();
    if (status == TR_OK && named) {
        status = add_candidate(fit, named, shift, x);
    }
    const size_t fixed = fit->count;
    const bool has_rivals = !named || named->range != COUNTS;
    for (const fitting_rule *rule = RULES; status == TR_OK && rule < RULES + RULE_COUNT; rule++) {
        if (has_rivals && rule != named && rule->automatic &&
            can_take(rule, fit->values[0], shift) &&
            add_candidate(fit, rule, shift, x) == TR_NO_MEMORY) {
            status = TR_NO_MEMORY;
        }
    }
    free(x);
    qsort(fit->candidates + fixed, fit->count - fixed, sizeof *fit->candidates, compare_candidates);
    if (status == TR_OK && fit->count == 0) {
        return TR_FAIL(TR_INVALID, "no distribution can be fitted to these values");
    }
    return status;
}

static tr_status take_sample(tr_fit *fit, size_t count, const double *values) {
    fit->values = TR_NEW_BLOCK(2, count);
    if (!fit->values) {
        return TR_FAIL_MEMORY();
    }
    fit->size = count;
    fit->u = fit->values + count;
    for (size_t i = 0; i < count; i++) {
        fit->values[i] = values[i];
        /* Blom's plotting position. */
        fit->u[i] = tr_normal_quantile(((double)i + 0.625) / ((double)count + 0.25));
    }
    qsort(fit->values, count, sizeof *values, tr_compare_numbers);
    return TR_OK;
}

tr_status tr_fit_create(const tr_distribution_family *family, size_t count, const double *values,
                        double shift, size_t *culprit, tr_fit **fit) {
    *fit = NULL;
    *culprit = count;
    const fitting_rule *named = family ? rule_for(*family) : NULL;
    if (family && !named) {
        return TR_FAIL(TR_INVALID,
                       "this distribution is not fitted to data; these are: normal, lognormal, "
                       "gumbel, gumbel_min, weibull, frechet, gamma, logistic, exponential, "
                       "rayleigh, gev, gpd and poisson");
    }
    tr_status status = check_values(named, count, values, shift, culprit);
    if (status != TR_OK) {
        return status;
    }
    tr_libraries_prepare();
    tr_fit *made = TR_NEW(tr_fit, 1);
    if (!made) {
        return TR_FAIL_MEMORY();
    }
    status = take_sample(made, count, values);
    if (status == TR_OK && !(named && named->range == COUNTS)) {
        status = check_ties(count, made->values);
    } else if (status == TR_OK && made->values[count - 1] == shift) {
        status =
            TR_FAIL(TR_INVALID, "all %zu counts are %g, so they show no rate to fit", count, shift);
    }
    if (status == TR_OK) {
        status = add_candidates(made, named, shift);
    }
    if (status == TR_OK) {
        *fit = made;
    } else {
        tr_fit_free(made);
    }
    return status;
}

void tr_fit_free(tr_fit *fit) {
    if (fit) {
        free(fit->values);
        free(fit);
    }
}

size_t tr_fit_candidates(const tr_fit *fit) {
    return fit->count;
}

tr_status tr_fit_distribution(const tr_fit *fit, size_t candidate, bool uncertainty,
                              tr_distribution **distribution) {
    const candidate_fit *chosen = &fit->candidates[candidate];
    tr_status status =
        tr_distribution_create(chosen->rule->family, chosen->parameters, distribution);
    if (status == TR_OK) {
        status = tr_distribution_set_shift(*distribution, chosen->shift);
    }
    if (status == TR_OK && uncertainty) {
        status = tr_distribution_set_sample_size(*distribution, fit->size);
    }
    if (status != TR_OK) {
        tr_distribution_free(*distribution);
        *distribution = NULL;
    }
    return status;
}

double tr_fit_log_likelihood(const tr_fit *fit, size_t candidate) {
    return fit->candidates[candidate].log_likelihood;
}

/* Against the best candidate, which is the first or the second. */
static double odds_of(const tr_fit *fit, size_t candidate) {
    const candidate_fit *all = fit->candidates;
    const double best = fmax(all[0].log_evidence, all[fit->count > 1].log_evidence);
    return exp(all[candidate].log_evidence - best);
}

double tr_fit_weight(const tr_fit *fit, size_t candidate) {
    double total = 0;
    for (size_t i = 0; i < fit->count; i++) {
        total += odds_of(fit, i);
    }
    return odds_of(fit, candidate) / total;
}

bool tr_fit_is_plausible(const tr_fit *fit, size_t candidate) {
    return odds_of(fit, candidate) >= 1 / DECISIVE_ODDS;
}

bool tr_fit_is_rejected(const tr_fit *fit, size_t candidate) {
    const candidate_fit *chosen = &fit->candidates[candidate];
    return chosen->misfit > chosen->rule->critical;
}

size_t tr_fit_plot(const tr_fit *fit, const double **values, const double **u) {
    *values = fit->values;
    *u = fit->u;
    return fit->size;
}
