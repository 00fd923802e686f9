/* One input's entry: what kind of input it is, and what is done to its distribution. */
#include "base/text.h"
#include "study/inputs/readers.h"

#include <math.h>

enum {
    FAMILY_COUNT = TR_DISTRIBUTION_TABLE + 1,
    CONSTANT = FAMILY_COUNT,
    AUTO
};

static const char *const keys[] = {"distribution", "unit", "description", "count", "in_model",
                                   /* From here on, for random inputs only. */
                                   "formula", "truncate", "fractile", "shift", "maximum_of",
                                   "minimum_of", "data", "uncertainty", "sample_size", "field",
                                   /* From here on, each belongs to some families only. */
                                   "values", "probabilities", "cumulative",
                                   /* From here on, each is one number. */
                                   "mean", "std", "cov", "characteristic", "mu_log", "sigma_log",
                                   "location", "scale", "shape", "alpha", "beta", "lower", "upper",
                                   "mode", "rate", "dof", "value", NULL};
enum {
    FIRST_RANDOM_KEY = 5,
    FIRST_FAMILY_KEY = 15,
    FIRST_NUMBER_KEY = 18
};

const char *const *const family_keys = keys + FIRST_FAMILY_KEY;

bool read_input_keys(const node *entry) {
    return read_keys(entry, keys);
}

bool accept_status(const node *entry, tr_status status) {
    return status == TR_OK || REFUSE(entry, "%s: %s", entry->label, tr_error_message());
}

static bool read_family(const node *value, int *family) {
    static const struct {
        const char *folded;
        int family;
    } synonyms[] = {{"gaussian", TR_DISTRIBUTION_NORMAL},  {"gauss", TR_DISTRIBUTION_NORMAL},
                    {"gumbelmax", TR_DISTRIBUTION_GUMBEL}, {"fréchet", TR_DISTRIBUTION_FRECHET},
                    {"studentt", TR_DISTRIBUTION_STUDENT}, {"deterministic", CONSTANT}};
    g_autofree char *folded = text_fold(value->text);
    for (size_t i = 0; i < G_N_ELEMENTS(synonyms); i++) {
        if (g_str_equal(folded, synonyms[i].folded)) {
            *family = synonyms[i].family;
            return true;
        }
    }
    const char *names[AUTO + 2] = {[CONSTANT] = "constant", [AUTO] = "auto"};
    for (int f = 0; f < FAMILY_COUNT; f++) {
        names[f] = tr_distribution_family_name((tr_distribution_family)f);
    }
    return read_choice(value, names, family);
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
    const node *value = node_get(entry, node_get(entry, "value") ? "value" : "mean");
    bool alone = value != NULL;
    for (const char *const *key = keys + FIRST_RANDOM_KEY; *key; key++) {
        alone = alone && (!node_get(entry, *key) || node_get(entry, *key) == value);
    }
    input->is_constant = true;
    return alone ? read_constant_value(value, parameters, input)
                 : REFUSE(entry, "%s: a constant takes a value, and nothing else", entry->label);
}

static bool read_extreme(const node *entry, tr_distribution *distribution) {
    const node *largest = node_get(entry, "maximum_of");
    const node *smallest = node_get(entry, "minimum_of");
    double draws = 1;
    if (largest && smallest) {
        return REFUSE(entry, "%s takes either maximum_of or minimum_of", entry->label);
    }
    if (!largest && !smallest) {
        return true;
    }
    return read_positive(largest ? largest : smallest, &draws) &&
           accept_status(entry, largest ? tr_distribution_set_maximum_of(distribution, draws)
                                        : tr_distribution_set_minimum_of(distribution, draws));
}

static bool read_base(const node *entry, int family, const double *bounds,
                      const study_input *earlier, study_input *input) {
    const tr_distribution_family named = (tr_distribution_family)(family == AUTO ? 0 : family);
    double shift = 0;
    if (node_get(entry, "shift") && !read_number(node_get(entry, "shift"), &shift)) {
        return false;
    }
    if (node_get(entry, "data")) {
        return read_fitted_distribution(entry, family == AUTO ? NULL : &named, shift, bounds,
                                        earlier, input);
    }
    if (family == AUTO || node_get(entry, "uncertainty")) {
        return REFUSE(entry, "%s: %s needs measured values, as in 'data: {file: tests.csv}'",
                      entry->label, family == AUTO ? "'distribution: auto'" : "uncertainty");
    }
    return read_stated_distribution(entry, named, shift, input);
}

static bool read_random(const node *entry, int family, const double *bounds,
                        const study_input *earlier, study_input *input) {
    if (!read_base(entry, family, bounds, earlier, input) ||
        (node_get(entry, "truncate") &&
         !accept_status(
             entry, tr_distribution_set_truncation(input->distribution, bounds[0], bounds[1])))) {
        return false;
    }
    /* A code's fractile is that of one year's maximum, whatever the design life. */
    if (!isnan(input->fractile) && isnan(input->characteristic)) {
        input->characteristic = tr_distribution_quantile(input->distribution, input->fractile);
    }
    input->is_discrete = tr_distribution_is_discrete(input->distribution);
    const node *field = node_get(entry, "field");
    if (!read_extreme(entry, input->distribution) || !field) {
        return !field;
    }
    if (input->is_discrete || !input->in_model) {
        return REFUSE(field, "%s: a field %s", entry->label,
                      input->is_discrete ? "needs a continuous distribution"
                                         : "is for the model, and takes no 'in_model: false'");
    }
    input->field = read_field(field, earlier ? earlier->field : NULL);
    input->axis_count = input->field ? tr_expansion_terms(input->field->expansion) : 1;
    return input->field != NULL;
}

static bool copy_random(const node *entry, const study_input *earlier, study_input *input) {
    input->data = earlier->data ? g_rc_box_acquire(earlier->data) : NULL;
    input->field = earlier->field ? g_rc_box_acquire(earlier->field) : NULL;
    input->axis_count = earlier->axis_count;
    input->characteristic = earlier->characteristic;
    input->is_discrete = earlier->is_discrete;
    return accept_status(entry, tr_distribution_copy(earlier->distribution, &input->distribution));
}

bool read_entry(const node *entry, const parameter_list *parameters, const study_input *earlier,
                study_input *input) {
    const size_t faults = document_fault_count(entry->owner);
    input->in_model = true;
    if (entry->kind == NODE_SCALAR &&
        (!g_ascii_isalpha(entry->text[0]) || parameters->scope.count > 0)) {
        return read_constant_value(entry, parameters, input);
    }
    input->axis_count = !node_get(entry, "formula");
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
    for (const char *const *key = keys + FIRST_NUMBER_KEY; *key; key++) {
        double number = 0;
        read_number(node_get(entry, *key), &number);
    }
    double bounds[2] = {-HUGE_VAL, HUGE_VAL};
    if (node_get(entry, "truncate")) {
        read_truncation(node_get(entry, "truncate"), bounds);
    }
    int family = CONSTANT;
    if (node_get(entry, "distribution")) {
        read_family(node_get(entry, "distribution"), &family);
    }
    if (document_fault_count(entry->owner) > faults ||
        (!node_get(entry, "value") && !node_require(entry, "distribution"))) {
        return false;
    }
    if (family == CONSTANT) {
        input->axis_count = 0;
        return read_constant(entry, parameters, input);
    }
    if (earlier && earlier->distribution && !earlier->moves_with) {
        return copy_random(entry, earlier, input);
    }
    return read_random(entry, family, bounds, earlier, input);
}
