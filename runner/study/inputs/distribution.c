/* A distribution as the study states it: by its moments, by a characteristic value, by its own
 * parameters, or point by point. */
#include "study/inputs/readers.h"

#include <math.h>

enum {
    BETA_LOWER = 2, /* among its parameters */
    BETA_UPPER = 3,
    MOST_KEYS = TR_MAX_PARAMETERS + 2
};

typedef struct {
    size_t count;
    const char *names[MOST_KEYS + 1];
} key_list;

static void add_key(key_list *list, const char *name) {
    list->names[list->count++] = name;
}

static bool gives_exactly(const node *entry, const char *const *wanted) {
    for (const char *const *key = family_keys; *key; key++) {
        if (!node_get(entry, *key) == !!g_strv_contains(wanted, *key)) {
            return false;
        }
    }
    return true;
}

/* The parameter that a mean and a spread leave open, or NULL. */
static const char *third_parameter(tr_distribution_family family) {
    const bool has_third = family == TR_DISTRIBUTION_GEV || family == TR_DISTRIBUTION_GPD ||
                           family == TR_DISTRIBUTION_STUDENT;
    return has_third ? tr_distribution_parameter_name(family, 2) : NULL;
}

static bool mean_fixes_spread(tr_distribution_family family) {
    return family == TR_DISTRIBUTION_EXPONENTIAL || family == TR_DISTRIBUTION_RAYLEIGH ||
           family == TR_DISTRIBUTION_POISSON;
}

/* Whether the entry gives `centre` with a spread, and whatever else the family needs. */
static bool gives_spread(const node *entry, tr_distribution_family family, const char *centre) {
    key_list wanted = {0};
    add_key(&wanted, centre);
    if (node_get(entry, "std") || node_get(entry, "cov") || !mean_fixes_spread(family)) {
        add_key(&wanted, node_get(entry, "std") ? "std" : "cov");
    }
    if (third_parameter(family)) {
        add_key(&wanted, third_parameter(family));
    }
    if (family == TR_DISTRIBUTION_BETA && node_get(entry, "lower")) {
        add_key(&wanted, "lower");
        add_key(&wanted, "upper");
    }
    return family != TR_DISTRIBUTION_TRIANGULAR && gives_exactly(entry, wanted.names);
}

static bool match_spread(const node *entry, tr_distribution_family family, double shift,
                         study_input *input, double *parameters) {
    const node *std = node_get(entry, "std");
    const node *given = std ? std : node_get(entry, "cov");
    double spread = NAN;
    if (given && !read_positive(given, &spread)) {
        return false;
    }
    if (read_number(node_get(entry, "characteristic"), &input->characteristic)) {
        if (isnan(input->fractile)) {
            return REFUSE(entry,
                          "%s: a characteristic value needs its fractile, the probability below "
                          "it, such as 'fractile: 0.05'",
                          entry->label);
        }
        return accept_status(entry, tr_distribution_match_characteristic(
                                        family, input->characteristic, input->fractile, spread,
                                        given && !std, shift, parameters));
    }
    double mean = 0;
    read_number(node_get(entry, "mean"), &mean);
    if (given && !std && mean == 0) {
        return REFUSE(given, "%s: a cov needs a mean other than 0; give std", entry->label);
    }
    spread *= std ? 1 : fabs(mean);
    return accept_status(entry,
                         tr_distribution_match_moments(family, mean, spread, shift, parameters));
}

static bool refuse_parameters(const node *entry, tr_distribution_family family,
                              const char *const *own) {
    if (node_get(entry, "mean") && node_get(entry, "characteristic")) {
        return REFUSE(entry,
                      "%s takes either mean or characteristic; with a mean, fractile alone says "
                      "which value is the characteristic one",
                      entry->label);
    }
    g_autoptr(GString) ways = g_string_new(NULL);
    if (family != TR_DISTRIBUTION_TRIANGULAR && family != TR_DISTRIBUTION_POISSON) {
        g_string_assign(ways, family == TR_DISTRIBUTION_RAYLEIGH ? "mean"
                                                                 : "mean with either std or cov");
    }
    if (third_parameter(family)) {
        g_string_append_printf(ways, " and with %s", third_parameter(family));
    }
    for (size_t i = 0; family != TR_DISTRIBUTION_NORMAL && own[i]; i++) {
        g_string_append(ways, i > 0 ? (own[i + 1] ? ", " : " and ") : ways->len > 0 ? ", or " : "");
        g_string_append(ways, own[i]);
    }
    const bool bounded =
        !g_strv_contains(own, "lower") && (node_get(entry, "lower") || node_get(entry, "upper"));
    return REFUSE(entry, "%s: the %s distribution takes %s%s", entry->label,
                  tr_distribution_family_name(family), ways->str,
                  bounded ? "; to bound it, write truncate: [lower, upper]" : "");
}

static bool from_parameters(const node *entry, tr_distribution_family family, double shift,
                            study_input *input) {
    const char *own[TR_MAX_PARAMETERS + 1] = {0};
    double parameters[TR_MAX_PARAMETERS] = {[BETA_LOWER] = 0, [BETA_UPPER] = 1};
    for (size_t i = 0; i < TR_MAX_PARAMETERS && tr_distribution_parameter_name(family, i); i++) {
        own[i] = tr_distribution_parameter_name(family, i);
        read_number(node_get(entry, own[i]), &parameters[i]);
    }
    if (gives_spread(entry, family, "mean") || gives_spread(entry, family, "characteristic")) {
        if (!match_spread(entry, family, shift, input, parameters)) {
            return false;
        }
    } else if (!gives_exactly(entry, own) &&
               !(family == TR_DISTRIBUTION_BETA && gives_exactly(entry, WORDS("alpha", "beta")))) {
        return refuse_parameters(entry, family, own);
    }
    return accept_status(entry, tr_distribution_create(family, parameters, &input->distribution));
}

static bool from_points(const node *entry, tr_distribution_family family, study_input *input) {
    const bool is_table = family == TR_DISTRIBUTION_TABLE;
    const char *second = is_table ? "cumulative" : "probabilities";
    if (!gives_exactly(entry, WORDS("values", second)) &&
        (is_table || !gives_exactly(entry, WORDS("values")))) {
        return REFUSE(entry, "%s: the %s distribution takes values and %s", entry->label,
                      tr_distribution_family_name(family),
                      is_table ? "cumulative" : "probabilities, which are equal if left out");
    }
    const node *list = node_get(entry, "values");
    if (list->kind != NODE_LIST || list->count == 0) {
        return REFUSE(list, "values takes a list of numbers, such as [1, 2, 3]");
    }
    const size_t count = read_items(list, MAX_DISTRIBUTION_POINTS);
    g_autofree double *values = g_new(double, count);
    g_autofree double *probabilities = node_get(entry, second) ? g_new(double, count) : NULL;
    return count > 0 && read_number_list(list, count, values) &&
           (!probabilities || read_number_list(node_get(entry, second), count, probabilities)) &&
           accept_status(entry, tr_distribution_create_from_points(
                                    family, count, values, probabilities, &input->distribution));
}

bool read_stated_distribution(const node *entry, tr_distribution_family family, double shift,
                              study_input *input) {
    const bool by_points = family == TR_DISTRIBUTION_DISCRETE || family == TR_DISTRIBUTION_TABLE;
    if (!(by_points ? from_points(entry, family, input)
                    : from_parameters(entry, family, shift, input))) {
        return false;
    }
    const node *tested = node_get(entry, "sample_size");
    size_t size = 0;
    return (!tested ||
            (read_size(tested, 2, MAX_MEASURED_VALUES, &size) &&
             accept_status(entry, tr_distribution_set_sample_size(input->distribution, size)))) &&
           (shift == 0 ||
            accept_status(entry, tr_distribution_set_shift(input->distribution, shift)));
}
