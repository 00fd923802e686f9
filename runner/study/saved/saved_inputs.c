/* The inputs of a saved surrogate. They refer to no other file. */
#include "study/saved/saved_section.h"

#include <math.h>

static void append_numbers(GString *text, const char *start, size_t count, const double *numbers) {
    saved_append_list(text, start, count, numbers);
    g_string_truncate(text, text->len - 1);
}

static void append_family(GString *text, const tr_distribution *distribution) {
    const tr_distribution_family family = tr_distribution_get_family(distribution);
    g_string_append_printf(text, "distribution: %s", tr_distribution_family_name(family));
    const char *name = NULL;
    for (size_t i = 0; (name = tr_distribution_parameter_name(family, i)); i++) {
        g_string_append_printf(text, ", %s", name);
        /* In a study, a mean includes the shift. */
        const double shift =
            g_str_equal(name, "mean") ? tr_distribution_get_shift(distribution) : 0;
        const double value = tr_distribution_get_parameter(distribution, i);
        saved_append_number(text, ": ", shift != 0 ? value + shift : value);
    }
    const double *values = NULL;
    const double *probabilities = NULL;
    const size_t count = tr_distribution_get_points(distribution, &values, &probabilities);
    if (count > 0) {
        append_numbers(text, ", values: ", count, values);
        append_numbers(
            text, family == TR_DISTRIBUTION_TABLE ? ", cumulative: " : ", probabilities: ", count,
            probabilities);
    }
}

static void append_distribution(GString *text, const tr_distribution *distribution) {
    append_family(text, distribution);
    if (tr_distribution_get_sample_size(distribution) > 0) {
        g_string_append_printf(text, ", sample_size: %zu",
                               tr_distribution_get_sample_size(distribution));
    }
    if (tr_distribution_get_shift(distribution) != 0) {
        saved_append_number(text, ", shift: ", tr_distribution_get_shift(distribution));
    }
    double bounds[2];
    tr_distribution_get_truncation(distribution, &bounds[0], &bounds[1]);
    if (isfinite(bounds[0]) || isfinite(bounds[1])) {
        append_numbers(text, ", truncate: ", 2, bounds);
    }
    if (tr_distribution_get_maximum_of(distribution) != 1) {
        saved_append_number(text, ", maximum_of: ", tr_distribution_get_maximum_of(distribution));
    }
    if (tr_distribution_get_minimum_of(distribution) != 1) {
        saved_append_number(text, ", minimum_of: ", tr_distribution_get_minimum_of(distribution));
    }
}

/* The modes are far larger than the points, and are made again from them. */
static void append_field(GString *text, const input_field *field) {
    g_string_append_printf(text, ",\n    field: {correlation: %s, max_terms: %zu",
                           field_correlation_name(field->correlation), field->max_terms);
    append_numbers(text, ", length: ", field->axes, field->lengths);
    saved_append_number(text, ", variance: ", field->variance);
    for (size_t a = 0; a < field->axes; a++) {
        g_string_append_printf(text, "%s\n      %s", a == 0 ? ", points: {" : ",",
                               field->column_names[a]);
        append_numbers(text, ": ", field->point_count, field->coordinates + a * field->point_count);
    }
    g_string_append(text, "}}");
}

static void append_input(GString *text, const study_input *input) {
    saved_append_text(text, "  ", input->name);
    g_string_append(text, ": {");
    if (input->formula) {
        saved_append_text(text, "formula: ", formula_text(input->formula));
    } else if (input->is_constant) {
        saved_append_number(text, "distribution: constant, value: ", input->value);
    } else {
        append_distribution(text, input->distribution);
    }
    if (input->unit) {
        saved_append_text(text, ", unit: ", input->unit);
    }
    if (input->field) {
        append_field(text, input->field);
    }
    g_string_append(text, "}\n");
}

static void append_correlations(GString *text, const input_space *inputs) {
    const char *heading = "correlations:\n  kind: copula\n  pairs:\n";
    for (size_t i = 0; inputs->correlated && i < inputs->model_dimension; i++) {
        for (size_t j = i + 1; j < inputs->model_dimension; j++) {
            const double coefficient = tr_joint_copula(inputs->joint, i, j);
            if (coefficient != 0) {
                g_string_append(text, heading);
                heading = "";
                saved_append_text(text, "    - [", inputs->on_axis[i]->name);
                saved_append_text(text, ", ", inputs->on_axis[j]->name);
                saved_append_number(text, ", ", coefficient);
                g_string_append(text, "]\n");
            }
        }
    }
}

/* The members that are in the model have the group's copula on their own. */
static void append_copulas(GString *text, const input_space *inputs) {
    const char *heading = "copulas:\n";
    for (size_t g = 0; g < inputs->group_count; g++) {
        const tr_copula *group = inputs->groups[g];
        const size_t *axes = NULL;
        const size_t size = tr_copula_get_variables(group, &axes);
        if (axes[1] >= inputs->model_dimension) {
            continue;
        }
        const bool is_student = tr_copula_get_family(group) == TR_COPULA_STUDENT;
        g_string_append_printf(text, "%s  - {family: %s", heading,
                               tr_copula_family_name(tr_copula_get_family(group)));
        heading = "";
        saved_append_number(text,
                            is_student ? ", rho: " : ", theta: ", tr_copula_get_parameter(group));
        if (is_student) {
            saved_append_number(text, ", dof: ", tr_copula_get_dof(group));
        }
        for (size_t i = 0; i < size && axes[i] < inputs->model_dimension; i++) {
            saved_append_text(text, i == 0 ? ", inputs: [" : ", ", inputs->on_axis[axes[i]]->name);
        }
        g_string_append(text, "]}\n");
    }
}

void saved_inputs_format(GString *text, const input_space *inputs) {
    g_string_append(text, "inputs:\n");
    for (size_t i = 0; i < inputs->count; i++) {
        if (inputs->all[i].in_model) {
            append_input(text, &inputs->all[i]);
        }
    }
    append_correlations(text, inputs);
    append_copulas(text, inputs);
}
