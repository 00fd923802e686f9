#include "base/limits.h"
#include "study/sections.h"

/* Adds an entry's inputs: one, or `count` numbered ones. False if their names are unknown. */
static bool add_inputs(const node *key, const node *entry, GArray *inputs, GHashTable *names) {
    study_input input = {.line = key->line};
    read_distribution(entry, &input);
    g_autofree char *unit = input.unit;
    g_autofree char *name = read_name(key);
    const node *numbered = node_get(entry, "count");
    size_t count = 1;
    if (!name || (numbered && !read_size(numbered, 1, MAX_INPUTS, &count))) {
        return false;
    }
    for (size_t i = 1; i <= count; i++) {
        input.name = numbered ? g_strdup_printf("%s%zu", name, i) : g_strdup(name);
        input.unit = g_strdup(unit);
        g_array_append_val(inputs, input);
        if (!g_hash_table_add(names, input.name)) {
            return REFUSE(key, "two inputs are named '%s'; count numbers its inputs from 1",
                          input.name);
        }
    }
    return true;
}

static bool read_entries(const node *section, input_space *space) {
    if (section->kind != NODE_MAPPING || section->count == 0) {
        return REFUSE(section, "inputs must give each name its distribution, such as "
                               "'x: {distribution: normal, mean: 0, std: 1}'");
    }
    g_autoptr(GArray) inputs = g_array_new(FALSE, FALSE, sizeof(study_input));
    g_autoptr(GHashTable) names = g_hash_table_new(g_str_hash, g_str_equal);
    bool named = true;
    for (size_t i = 0; i < section->count && inputs->len <= MAX_INPUTS; i++) {
        named = add_inputs(section->keys[i], section->items[i], inputs, names) && named;
        if (inputs->len > MAX_INPUTS) {
            named =
                REFUSE(section->keys[i], "there are more inputs than the limit of %d", MAX_INPUTS);
        }
    }
    space->all = g_array_steal(inputs, &space->count);
    return named;
}

static void add_axes(input_space *space, bool in_model) {
    for (size_t i = 0; i < space->count; i++) {
        study_input *input = &space->all[i];
        if (input->in_model == in_model && !input->is_constant) {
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

bool read_inputs(const node *root, input_space *space) {
    const size_t faults = document_fault_count(root->owner);
    const node *section = node_require(root, "inputs");
    if (!section || !read_entries(section, space)) {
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
    if (document_fault_count(root->owner) == faults) {
        choose_bases(space, copula);
        if (tr_joint_create(space->dimension, marginals, copula, &space->joint) != TR_OK) {
            node_fault(section, "%s", tr_error_message());
        }
    }
    return true;
}

void input_space_clear(input_space *space) {
    for (size_t i = 0; i < space->count; i++) {
        g_free(space->all[i].name);
        g_free(space->all[i].unit);
    }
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
