/* One input's entry: its distribution, by its moments or by its own parameters. */
#include "base/text.h"
#include "study/sections.h"

#include <math.h>

enum {
    CONSTANT = TR_FAMILY_COUNT,
    BETA_LOWER = 2, /* among its parameters */
    BETA_UPPER = 3
};

static const char *const keys[] = {
    "distribution", "unit", "description", "count", "in_model", "truncate", "formula", "fractile",
    /* From here on, each belongs to some distributions only. */
    "mean", "std", "cov", "mu_log", "sigma_log", "location", "scale", "shape", "alpha", "beta",
    "lower", "upper", "mode", "rate", "value", NULL};
enum {
    FIRST_PARAMETER_KEY = 8
};

static bool read_family(const node *value, int *family) {
    static const struct {
        const char *folded;
        int family;
    } synonyms[] = {{"gaussian", TR_NORMAL},
                    {"gauss", TR_NORMAL},
                    {"gumbelmax", TR_GUMBEL},
                    {"fréchet", TR_FRECHET},
                    {"deterministic", CONSTANT}};
    g_autofree char *folded = text_fold(value->text);
    for (size_t i = 0; i < G_N_ELEMENTS(synonyms); i++) {
        if (g_str_equal(folded, synonyms[i].folded)) {
            *family = synonyms[i].family;
            return true;
        }
    }
    const char *names[CONSTANT + 2] = {[CONSTANT] = "constant"};
    for (tr_family f = 0; f < TR_FAMILY_COUNT; f++) {
        names[f] = tr_family_name(f);
    }
    return read_choice(value, names, family);
}

static bool gives_only(const node *entry, const char *const *allowed) {
    for (const char *const *key = keys + FIRST_PARAMETER_KEY; *key; key++) {
        if (node_get(entry, *key) && !g_strv_contains(allowed, *key)) {
            return false;
        }
    }
    return true;
}

static bool gives_exactly(const node *entry, const char *const *wanted) {
    for (const char *const *key = wanted; *key; key++) {
        if (!node_get(entry, *key)) {
            return false;
        }
    }
    return gives_only(entry, wanted);
}

static bool accept_status(const node *entry, tr_status status) {
    return status == TR_OK || REFUSE(entry, "%s: %s", entry->label, tr_error_message());
}

static bool from_moments(const node *entry, tr_family family, tr_marginal *marginal) {
    double mean = 0;
    double spread = 1;
    double bounds[2] = {0, 1};
    read_number(node_get(entry, "mean"), &mean);
    read_number(node_get(entry, "lower"), &bounds[0]);
    read_number(node_get(entry, "upper"), &bounds[1]);
    const node *std = node_get(entry, "std");
    const node *given = std ? std : node_get(entry, "cov");
    if (given && !read_positive(given, &spread)) {
        return false;
    }
    if (given && !std && mean == 0) {
        return REFUSE(given, "%s: a cov needs a mean other than 0; give std", entry->label);
    }
    spread *= std ? 1 : fabs(mean);
    return accept_status(
        entry, family == TR_BETA
                   ? tr_marginal_beta_from_moments(mean, spread, bounds[0], bounds[1], marginal)
                   : tr_marginal_from_moments(family, mean, spread, marginal));
}

static bool gives_moments(const node *entry, tr_family family) {
    const char *spread = node_get(entry, "std") ? "std" : "cov";
    return family != TR_TRIANGULAR &&
           (gives_exactly(entry, WORDS("mean", spread)) ||
            (family == TR_BETA && gives_exactly(entry, WORDS("mean", spread, "lower", "upper"))) ||
            (family == TR_EXPONENTIAL && gives_exactly(entry, WORDS("mean"))));
}

static bool refuse_parameters(const node *entry, tr_family family, const char *const *own) {
    g_autoptr(GString) ways =
        g_string_new(family == TR_TRIANGULAR ? "" : "mean with either std or cov");
    for (size_t i = 0; family != TR_NORMAL && own[i]; i++) {
        g_string_append(ways, i > 0 ? (own[i + 1] ? ", " : " and ") : ways->len > 0 ? ", or " : "");
        g_string_append(ways, own[i]);
    }
    const bool bounded =
        !g_strv_contains(own, "lower") && (node_get(entry, "lower") || node_get(entry, "upper"));
    return REFUSE(entry, "%s: the %s distribution takes %s%s", entry->label, tr_family_name(family),
                  ways->str, bounded ? "; to bound it, write truncate: [lower, upper]" : "");
}

static bool read_family_parameters(const node *entry, tr_family family, tr_marginal *marginal) {
    if (gives_moments(entry, family)) {
        return from_moments(entry, family, marginal);
    }
    const char *own[TR_MAX_PARAMETERS + 1] = {0};
    double parameters[TR_MAX_PARAMETERS] = {[BETA_LOWER] = 0, [BETA_UPPER] = 1};
    for (size_t i = 0; i < TR_MAX_PARAMETERS && tr_family_parameter_name(family, i); i++) {
        own[i] = tr_family_parameter_name(family, i);
        read_number(node_get(entry, own[i]), &parameters[i]);
    }
    if (!gives_exactly(entry, own) &&
        !(family == TR_BETA && gives_exactly(entry, WORDS("alpha", "beta")))) {
        return refuse_parameters(entry, family, own);
    }
    return accept_status(entry, tr_marginal_from_parameters(family, parameters, marginal));
}

static bool read_truncation(const node *list, double *bounds) {
    if (list->kind != NODE_LIST || list->count != 2) {
        return REFUSE(list,
                      "truncate takes [lower, upper], such as [0, .inf]; decimals take a point");
    }
    return (list->items[0]->kind == NODE_EMPTY || read_bound(list->items[0], &bounds[0])) &&
           (list->items[1]->kind == NODE_EMPTY || read_bound(list->items[1], &bounds[1]));
}

static bool read_constant(const node *entry, const parameter_list *parameters, study_input *input) {
    const char *key = node_get(entry, "value") ? "value" : "mean";
    input->is_constant = true;
    if (!gives_exactly(entry, WORDS(key)) || node_get(entry, "truncate")) {
        return REFUSE(entry, "%s: a constant takes a value, and nothing else", entry->label);
    }
    return read_constant_value(node_get(entry, key), parameters, input);
}

bool read_input_keys(const node *entry) {
    return read_keys(entry, keys);
}

bool read_distribution(const node *entry, const parameter_list *parameters, study_input *input) {
    const size_t faults = document_fault_count(entry->owner);
    input->in_model = true;
    if (entry->kind == NODE_SCALAR &&
        (!g_ascii_isalpha(entry->text[0]) || parameters->scope.count > 0)) {
        return read_constant_value(entry, parameters, input);
    }
    if (!read_keys(entry, keys)) {
        return false;
    }
    input->unit = read_text(node_get(entry, "unit"));
    input->description = read_remark(node_get(entry, "description"));
    read_flag(node_get(entry, "in_model"), &input->in_model);
    if (node_get(entry, "formula")) {
        return true;
    }
    read_fraction(node_get(entry, "fractile"), &input->fractile);
    for (const char *const *key = keys + FIRST_PARAMETER_KEY; *key; key++) {
        double number = 0;
        read_number(node_get(entry, *key), &number);
    }
    const node *truncation = node_get(entry, "truncate");
    double bounds[2] = {-HUGE_VAL, HUGE_VAL};
    if (truncation) {
        read_truncation(truncation, bounds);
    }
    int family = CONSTANT;
    const node *name = node_get(entry, "distribution");
    if (name) {
        read_family(name, &family);
    }
    if (document_fault_count(entry->owner) > faults ||
        (!node_get(entry, "value") && !node_require(entry, "distribution"))) {
        return false;
    }
    if (family == CONSTANT) {
        return read_constant(entry, parameters, input);
    }
    return read_family_parameters(entry, (tr_family)family, &input->marginal) &&
           (!truncation ||
            accept_status(entry, tr_marginal_truncate(&input->marginal, bounds[0], bounds[1])));
}
