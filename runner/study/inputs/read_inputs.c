#include "base/limits.h"
#include "study/inputs/readers.h"
#include "study/sections.h"

#include <math.h>
#include <string.h>

/* The inputs as they are found. */
typedef struct {
    parameter_list *parameters;
    const input_space *original; /* may be NULL */
    GArray *inputs;              /* of study_input */
    GArray *formulas;            /* for each, the node of its formula, or NULL */
    GHashTable *names;
    const node *last_key;
    size_t axes, field_values;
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

/* The next input as it was read before: in the original study, or as the last of its `count`. */
static const study_input *find_earlier(const input_list *list, const node *key, const char *name) {
    const size_t index = list->inputs->len;
    if (list->original) {
        return input_space_find(list->original, name);
    }
    const study_input *last =
        index > 0 ? &g_array_index(list->inputs, study_input, index - 1) : NULL;
    return last && list->last_key == key ? last : NULL;
}

/* Takes the name. False if it is taken, or if the names of a field's points are unknown. */
static bool add_input(input_list *list, const node *key, const node *entry, char *name) {
    study_input input = {.name = name, .line = key->line, .fractile = NAN, .characteristic = NAN};
    read_entry(entry, list->parameters, find_earlier(list, key, name), &input);
    input.moves_with = parameters_take_used(list->parameters);
    list->last_key = key;
    list->axes += input.axis_count;
    list->field_values += input.field ? input.field->point_count : 0;
    g_array_append_val(list->inputs, input);
    const node *formula_node = read_formula_node(entry);
    g_array_append_val(list->formulas, formula_node);
    if (!g_hash_table_add(list->names, name)) {
        return REFUSE(key, "two inputs are named '%s'; count numbers its inputs from 1", name);
    }
    return input.field || !node_get(entry, "field");
}

static bool is_past_limits(const input_list *list) {
    return MAX(list->inputs->len, list->axes) > MAX_INPUTS || list->field_values > MAX_FIELD_VALUES;
}

static bool refuse_size(const input_list *list, const node *key) {
    if (list->field_values > MAX_FIELD_VALUES) {
        return REFUSE(key, "the fields have more points together than the limit of %d",
                      MAX_FIELD_VALUES);
    }
    return REFUSE(key, "there are more inputs than the limit of %d%s", MAX_INPUTS,
                  list->field_values > 0 ? ", counting each term of a field" : "");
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
    for (size_t i = 1; named && i <= count && !is_past_limits(list); i++) {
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
                         const input_space *original, input_space *space) {
    if (section->kind != NODE_MAPPING || section->count == 0) {
        return REFUSE(section, "inputs must give each name its distribution, such as "
                               "'x: {distribution: normal, mean: 0, std: 1}'");
    }
    g_autoptr(GArray) inputs = g_array_new(FALSE, FALSE, sizeof(study_input));
    g_autoptr(GArray) formulas = g_array_new(FALSE, TRUE, sizeof(const node *));
    g_autoptr(GHashTable) names = g_hash_table_new(g_str_hash, g_str_equal);
    input_list list = {.parameters = parameters,
                       .original = original,
                       .inputs = inputs,
                       .formulas = formulas,
                       .names = names};
    bool named = true;
    for (size_t i = 0; i < section->count && !is_past_limits(&list); i++) {
        named = add_inputs(&list, section->keys[i], section->items[i]) && named;
        if (is_past_limits(&list)) {
            named = refuse_size(&list, section->keys[i]);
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

static void check_field_names(const node *section, const input_space *space) {
    for (size_t i = 0; i < space->count && space->has_field; i++) {
        const char *name = space->all[i].name;
        g_autofree char *stem = g_strndup(name, strcspn(name, "["));
        const study_input *other = input_space_find(space, stem);
        if (other && other->field && other != &space->all[i]) {
            node_fault(node_get(section, name) ? node_get(section, name) : section,
                       "the name '%s' is kept for a point of the field %s", name, stem);
        }
    }
}

bool read_inputs(const node *root, parameter_list *parameters, const input_space *original,
                 input_space *space) {
    const size_t faults = document_fault_count(root->owner);
    const node *section = node_require(root, "inputs");
    if (!section || !read_entries(root, section, parameters, original, space)) {
        return false;
    }
    input_space_arrange(space);
    check_field_names(section, space);
    input_space_join(
        root,
        document_fault_count(root->owner) == faults &&
            (space->model_dimension > 0 ||
             REFUSE(section, "the model needs at least one input that is not a constant")),
        space);
    space->dependence_moves_with = parameters_take_used(parameters);
    if (!space->dependence_moves_with) {
        space->dependence_moves_with = g_new0(bool, space->parameter_count);
    }
    return true;
}
