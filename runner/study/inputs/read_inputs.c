#include "base/limits.h"
#include "study/sections.h"

#include <math.h>

/* The inputs as they are found. */
typedef struct {
    parameter_list *parameters;
    GArray *inputs;   /* of study_input */
    GArray *formulas; /* for each, the node of its formula, or NULL */
    GHashTable *names;
} input_list;

static const node *read_formula_node(const node *entry) {
    const node *value = node_get(entry, "formula");
    for (size_t i = 0; value && i < entry->count; i++) {
        if (!g_strv_contains(WORDS("formula", "unit", "description", "in_model"),
                             entry->keys[i]->text)) {
            node_fault(entry->keys[i], "%s is derived by its formula, and takes no %s",
                       entry->label, node_shown(entry->keys[i]));
        }
    }
    g_autofree char *text = read_text(value);
    return text ? value : NULL;
}

/* Takes the name. False if it is taken. */
static bool add_input(input_list *list, const node *key, const node *entry, char *name) {
    study_input input = {.name = name, .line = key->line, .fractile = NAN, .characteristic = NAN};
    const bool sound = read_distribution(entry, list->parameters, &input);
    input.moves_with = parameters_take_used(list->parameters);
    if (sound && !isnan(input.fractile) && isnan(input.characteristic) && !input.is_constant) {
        input.characteristic = input_quantile(&input, input.fractile);
    }
    input.axis_count = !input.is_constant && !node_get(entry, "formula");
    g_array_append_val(list->inputs, input);
    const node *formula_node = read_formula_node(entry);
    g_array_append_val(list->formulas, formula_node);
    return g_hash_table_add(list->names, name) ||
           REFUSE(key, "two inputs are named '%s'; count numbers its inputs from 1", name);
}

/* Adds an entry's inputs: one, or `count` numbered ones. False if their names are unknown. */
static bool add_inputs(input_list *list, const node *key, const node *entry) {
    g_autofree char *name = read_name(key);
    if (entry->kind == NODE_MAPPING) {
        read_input_keys(entry);
    }
    const node *numbered = node_get(entry, "count");
    size_t count = 1;
    bool named = name && (!numbered || read_size(numbered, 1, MAX_INPUTS, &count));
    for (size_t i = 1; named && i <= count; i++) {
        named = add_input(list, key, entry,
                          numbered ? g_strdup_printf("%s%zu", name, i) : g_strdup(name));
    }
    return named;
}

static bool add_parameters(input_list *list, const node *root) {
    parameter_list *parameters = list->parameters;
    bool named = true;
    for (size_t i = 0; i < parameters->scope.count; i++) {
        const study_input *constant = &parameters->constants[i];
        if (g_hash_table_contains(list->names, constant->name)) {
            named = REFUSE(node_get(node_get(root, "parameters"), constant->name),
                           "'%s' names both a parameter and an input; rename one of them",
                           constant->name);
        }
    }
    g_array_append_vals(list->inputs, parameters->constants, (guint)parameters->scope.count);
    g_array_set_size(list->formulas, list->inputs->len);
    return named;
}

static bool read_entries(const node *root, const node *section, parameter_list *parameters,
                         input_space *space) {
    if (section->kind != NODE_MAPPING || section->count == 0) {
        return REFUSE(section, "inputs must give each name its distribution, such as "
                               "'x: {distribution: normal, mean: 0, std: 1}'");
    }
    g_autoptr(GArray) inputs = g_array_new(FALSE, FALSE, sizeof(study_input));
    g_autoptr(GArray) formulas = g_array_new(FALSE, TRUE, sizeof(const node *));
    g_autoptr(GHashTable) names = g_hash_table_new(g_str_hash, g_str_equal);
    input_list list = {parameters, inputs, formulas, names};
    bool named = true;
    for (size_t i = 0; i < section->count && inputs->len <= MAX_INPUTS; i++) {
        named = add_inputs(&list, section->keys[i], section->items[i]) && named;
        if (inputs->len > MAX_INPUTS) {
            named =
                REFUSE(section->keys[i], "there are more inputs than the limit of %d", MAX_INPUTS);
        }
    }
    named = add_parameters(&list, root) && named;
    space->all = g_array_steal(inputs, &space->count);
    space->parameter_count = parameters->scope.count;
    space->parameters = space->all ? space->all + space->count - space->parameter_count : NULL;
    parameters->taken = true;
    if (named) {
        read_derived_inputs((const node *const *)(void *)formulas->data, space);
    }
    return named;
}

static void add_axes(input_space *space, bool in_model) {
    for (size_t i = 0; i < space->count; i++) {
        study_input *input = &space->all[i];
        if (input->in_model == in_model && input->axis_count > 0) {
            input->axis = space->dimension++;
            space->on_axis[input->axis] = input;
        }
    }
}

static void arrange(input_space *space) {
    space->of_model = g_new(const study_input *, space->count);
    space->on_axis = g_new(const study_input *, space->count);
    for (size_t i = 0; i < space->count; i++) {
        if (space->all[i].in_model) {
            space->all[i].first_row = space->model_count;
            space->of_model[space->model_count++] = &space->all[i];
        }
    }
    add_axes(space, true);
    space->model_dimension = space->dimension;
    add_axes(space, false);
}

static void choose_bases(input_space *space, const double *copula) {
    space->bases = g_new(tr_basis, space->model_dimension);
    for (size_t i = 0; i < space->model_dimension; i++) {
        bool independent = true;
        for (size_t j = 0; copula && j < space->model_dimension; j++) {
            independent = independent && (i == j || copula[i * space->dimension + j] == 0);
        }
        const bool uniform = space->on_axis[i]->marginal.family == TR_UNIFORM;
        space->bases[i] = uniform && independent ? TR_LEGENDRE : TR_HERMITE;
        space->correlated = space->correlated || !independent;
    }
}

bool read_inputs(const node *root, parameter_list *parameters, input_space *space) {
    const size_t faults = document_fault_count(root->owner);
    const node *section = node_require(root, "inputs");
    if (!section || !read_entries(root, section, parameters, space)) {
        return false;
    }
    arrange(space);
    const bool sound =
        document_fault_count(root->owner) == faults &&
        (space->model_dimension > 0 ||
         REFUSE(section, "the model needs at least one input that is not a constant"));
    g_autofree tr_marginal *marginals = sound ? g_new(tr_marginal, space->dimension) : NULL;
    for (size_t i = 0; marginals && i < space->dimension; i++) {
        marginals[i] = space->on_axis[i]->marginal;
    }
    g_autofree double *copula = read_correlations(node_get(root, "correlations"), space, marginals);
    space->dependence_moves_with = parameters_take_used(parameters);
    if (!space->dependence_moves_with) {
        space->dependence_moves_with = g_new0(bool, space->parameter_count);
    }
    if (document_fault_count(root->owner) == faults) {
        choose_bases(space, copula);
        if (tr_joint_create(space->dimension, marginals, copula, &space->joint) != TR_OK) {
            node_fault(section, "%s", tr_error_message());
        }
    }
    return true;
}

void study_input_clear(study_input *input) {
    g_free(input->name);
    g_free(input->unit);
    g_free(input->description);
    g_free(input->moves_with);
    g_free(input->text);
    formula_free(input->formula);
    g_free(input->arguments);
}

void input_space_clear(input_space *space) {
    for (size_t i = 0; i < space->count; i++) {
        study_input_clear(&space->all[i]);
    }
    g_free(space->derived);
    g_free(space->dependence_moves_with);
    g_free(space->all);
    g_free(space->of_model);
    g_free(space->on_axis);
    g_free(space->bases);
    tr_joint_free(space->joint);
}

const study_input *input_space_find(const input_space *space, const char *name) {
    for (size_t i = 0; i < space->count; i++) {
        if (g_str_equal(space->all[i].name, name)) {
            return &space->all[i];
        }
    }
    return NULL;
}
