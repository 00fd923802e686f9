#include "study/outputs/derived.h"

#include "study/outputs/read_rule.h"

#include <string.h>

size_t outputs_measured(const study_spec *study) {
    size_t count = study->output_count;
    while (count > 0 && study->outputs[count - 1].is_derived) {
        count--;
    }
    return count;
}

size_t outputs_row_length(const study_spec *study) {
    size_t length = 0;
    for (size_t i = 0, count = outputs_measured(study); i < count; i++) {
        length += MAX(study->outputs[i].length, 1);
    }
    return length;
}

/* Among the variables of a derived output's formula. */
static size_t first_output(const input_space *inputs) {
    return inputs->model_count + inputs->parameter_count;
}

static void fill_argument(const input_space *inputs, size_t variable, size_t count, const double *x,
                          const double *y, double *values) {
    if (variable < inputs->model_count) {
        memcpy(values, x + variable * count, count * sizeof *values);
    } else if (variable >= first_output(inputs)) {
        memcpy(values, y + (variable - first_output(inputs)) * count, count * sizeof *values);
    } else {
        for (size_t k = 0; k < count; k++) {
            values[k] = inputs->parameters[variable - inputs->model_count].value;
        }
    }
}

void outputs_derive(const study_spec *study, size_t count, const double *x, double *y) {
    for (size_t i = outputs_measured(study); count > 0 && i < study->output_count; i++) {
        const formula *compiled = study->outputs[i].formula;
        const size_t arguments = formula_argument_count(compiled);
        g_autofree double *values = g_malloc_n(count, arguments * sizeof *values);
        for (size_t a = 0; a < arguments; a++) {
            fill_argument(&study->inputs, formula_argument(compiled, a), count, x, y,
                          values + a * count);
        }
        formula_evaluate_arguments(compiled, count, values, y + i * count);
    }
}

bool output_moves_with(const study_spec *study, size_t output, size_t parameter) {
    const size_t measured = outputs_measured(study);
    g_autofree bool *moves = g_new0(bool, output + 1);
    for (size_t i = measured; i <= output; i++) {
        const formula *compiled = study->outputs[i].formula;
        moves[i] = formula_uses(compiled, study->inputs.model_count + parameter);
        for (size_t other = measured; other < i && !moves[i]; other++) {
            moves[i] = moves[other] && formula_uses(compiled, first_output(&study->inputs) + other);
        }
    }
    return moves[output];
}

/* A name that the study has, but that this formula cannot use; NULL if there is none. */
static char *explain_name(const study_spec *study, size_t output, const char *text) {
    g_autoptr(GPtrArray) names = formula_names(text);
    for (guint n = 0; n < names->len; n++) {
        const char *name = names->pdata[n];
        const study_input *input = input_space_find(&study->inputs, name);
        if (input && !input->in_model && !input->is_parameter) {
            return g_strdup_printf("%s has 'in_model: false', and is for limit states only", name);
        }
        for (size_t i = output; i < study->output_count; i++) {
            if (g_str_equal(study->outputs[i].name, name)) {
                return g_strdup_printf("the derived output %s must be defined before it is used",
                                       name);
            }
        }
    }
    return NULL;
}

void read_derived_formulas(const study_reader *reader, const node *section) {
    study_spec *study = reader->study;
    const input_space *inputs = &study->inputs;
    if (!reader->inputs_named || !reader->outputs_named) {
        return;
    }
    g_autofree const char **names = g_new(const char *, first_output(inputs) + study->output_count);
    for (size_t i = 0; i < first_output(inputs); i++) {
        names[i] = i < inputs->model_count ? inputs->of_model[i]->name
                                           : inputs->parameters[i - inputs->model_count].name;
    }
    for (size_t i = 0; i < study->output_count; i++) {
        study_output *output = &study->outputs[i];
        names[first_output(inputs) + i] = output->name;
        const node *value = node_get(node_get(section, output->name), "formula");
        g_autofree char *text = read_text(value);
        g_autoptr(GError) error = NULL;
        if (text) {
            output->formula = formula_compile(text, first_output(inputs) + i, names, &error);
        }
        if (error) {
            g_autofree char *reason = explain_name(study, i, text);
            node_fault(value, "in the formula '%s': %s", node_shown(value),
                       reason ? reason : error->message);
        }
    }
}
