#include "study/inputs/wording.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

enum {
    LISTED_POINTS = 8
};

char *distribution_parameters_text(const tr_distribution *distribution, int digits) {
    const tr_distribution_family family = tr_distribution_get_family(distribution);
    GString *text = g_string_new(NULL);
    const char *name = NULL;
    for (size_t i = 0; (name = tr_distribution_parameter_name(family, i)); i++) {
        g_string_append_printf(text, "%s%s %.*g", i > 0 ? ", " : "", name, digits,
                               tr_distribution_get_parameter(distribution, i));
    }
    const double *values = NULL;
    const double *probabilities = NULL;
    const size_t count = tr_distribution_get_points(distribution, &values, &probabilities);
    if (count > LISTED_POINTS || family == TR_DISTRIBUTION_TABLE) {
        g_string_append_printf(text, "%zu values", count);
        return g_string_free(text, FALSE);
    }
    for (size_t i = 0; i < count; i++) {
        g_string_append_printf(text, "%s%.*g with %.3g%%", i > 0 ? ", " : "", digits, values[i],
                               100 * probabilities[i]);
    }
    return g_string_free(text, FALSE);
}

char *input_modifiers_text(const study_input *input, int digits) {
    const tr_distribution *distribution = input->distribution;
    GString *text = g_string_new(NULL);
    const size_t tested =
        input->data ? input->data->count : tr_distribution_get_sample_size(distribution);
    if (tested > 0) {
        g_string_append_printf(text, ", fitted to %zu values", tested);
    }
    if (tr_distribution_get_shift(distribution) != 0) {
        g_string_append_printf(text, ", shifted by %.*g", digits,
                               tr_distribution_get_shift(distribution));
    }
    double lower = 0;
    double upper = 0;
    tr_distribution_get_truncation(distribution, &lower, &upper);
    if (isfinite(lower) || isfinite(upper)) {
        g_string_append_printf(text, ", truncated to [%.*g, %.*g]", digits, lower, digits, upper);
    }
    const double largest_of = tr_distribution_get_maximum_of(distribution);
    const double smallest_of = tr_distribution_get_minimum_of(distribution);
    if (largest_of != 1 || smallest_of != 1) {
        g_string_append_printf(text, ", the %s of %.*g", largest_of != 1 ? "largest" : "smallest",
                               digits, largest_of != 1 ? largest_of : smallest_of);
    }
    if (input->field) {
        g_string_append_printf(text, ", a field at %zu points", input->field->point_count);
    }
    return g_string_free(text, FALSE);
}

/* The number that ends a name, and the length of what comes before it. */
static uint64_t split_number(const char *name, size_t *stem) {
    *stem = strlen(name);
    while (*stem > 0 && g_ascii_isdigit(name[*stem - 1])) {
        --*stem;
    }
    return g_ascii_strtoull(name + *stem, NULL, 10);
}

static bool is_same(double a, double b) {
    return a == b || (isnan(a) && isnan(b));
}

static bool continues(const study_input *input, const study_input *next) {
    size_t stem = 0;
    size_t next_stem = 0;
    if (split_number(input->name, &stem) + 1 != split_number(next->name, &next_stem) ||
        stem != next_stem || !input->name[stem] || strncmp(input->name, next->name, stem) != 0 ||
        g_strcmp0(input->unit, next->unit) != 0 || input->in_model != next->in_model ||
        g_strcmp0(input->description, next->description) != 0 || input->data != next->data ||
        input->field != next->field || input->is_parameter != next->is_parameter ||
        !is_same(input->fractile, next->fractile)) {
        return false;
    }
    if (input->distribution && next->distribution) {
        return tr_distribution_equal(input->distribution, next->distribution);
    }
    return input->is_constant && next->is_constant && input->value == next->value;
}

size_t input_run_end(const input_space *space, size_t first) {
    size_t last = first;
    while (last + 1 < space->count && continues(&space->all[last], &space->all[last + 1])) {
        last++;
    }
    return last;
}

char *input_run_name(const input_space *space, size_t first) {
    const size_t last = input_run_end(space, first);
    return g_strconcat(space->all[first].name, first == last ? NULL : " … ", space->all[last].name,
                       NULL);
}
