/* Inputs that are formulas of other inputs and of parameters. */
#include "study/inputs/readers.h"

static void compile(const node *value, const input_space *space, const char *const *names,
                    study_input *input) {
    g_autoptr(GError) error = NULL;
    input->formula = formula_compile(value->text, space->count, names, &error);
    if (!input->formula) {
        node_fault(value, "in the formula '%s': %s", node_shown(value), error->message);
        return;
    }
    input->argument_count = formula_argument_count(input->formula);
    input->arguments = g_new(const study_input *, input->argument_count);
    for (size_t j = 0; j < input->argument_count; j++) {
        input->arguments[j] = &space->all[formula_argument(input->formula, j)];
    }
}

/* The model's x holds all that its derived rows follow from, so a stored run can be checked. */
static void check_arguments(const node *value, input_space *space, const study_input *input) {
    for (size_t j = 0; j < input->argument_count; j++) {
        study_input *argument = &space->all[input->arguments[j] - space->all];
        if (argument->field) {
            node_fault(value,
                       "%s is a field, with a value at each point, so no input can be derived "
                       "from it; use a formula in its marker, such as {{2 * %s}}",
                       argument->name, argument->name);
        } else if (input->in_model && argument->is_parameter) {
            argument->in_model = true;
        } else if (input->in_model && !argument->in_model) {
            node_fault(value,
                       "the model gets %s, which is derived from %s; give both 'in_model: "
                       "false', or neither",
                       input->name, argument->name);
        }
    }
}

static bool is_ready(const input_space *space, const study_input *input, const bool *placed) {
    for (size_t j = 0; j < input->argument_count; j++) {
        if (input->arguments[j]->formula && !placed[input->arguments[j] - space->all]) {
            return false;
        }
    }
    return true;
}

static void inherit_parameters(const input_space *space, study_input *input) {
    for (size_t j = 0; j < input->argument_count; j++) {
        const bool *inherited = input->arguments[j]->moves_with;
        if (inherited && !input->moves_with) {
            input->moves_with = g_new0(bool, space->parameter_count);
        }
        for (size_t p = 0; inherited && p < space->parameter_count; p++) {
            input->moves_with[p] = input->moves_with[p] || inherited[p];
        }
    }
}

static void put_in_order(const node *const *formulas, input_space *space) {
    g_autofree bool *placed = g_new0(bool, space->count);
    space->derived = g_new(const study_input *, space->count);
    for (size_t before = SIZE_MAX; before != space->derived_count;) {
        before = space->derived_count;
        for (size_t i = 0; i < space->count; i++) {
            study_input *input = &space->all[i];
            if (input->formula && !placed[i] && is_ready(space, input, placed)) {
                inherit_parameters(space, input);
                space->derived[space->derived_count++] = input;
                placed[i] = true;
            }
        }
    }
    for (size_t i = 0; i < space->count; i++) {
        if (space->all[i].formula && !placed[i]) {
            node_fault(formulas[i], "%s cannot be derived: its formula leads round in a circle",
                       space->all[i].name);
            return;
        }
    }
}

void read_derived_inputs(const node *const *formulas, input_space *space) {
    g_autofree const char **names = g_new(const char *, space->count);
    for (size_t i = 0; i < space->count; i++) {
        names[i] = space->all[i].name;
    }
    for (size_t i = 0; i < space->count; i++) {
        if (formulas[i]) {
            compile(formulas[i], space, names, &space->all[i]);
            check_arguments(formulas[i], space, &space->all[i]);
        }
    }
    put_in_order(formulas, space);
}
