/* Gives the inputs their rows and axes, joins their distributions, and frees them. */
#include "study/inputs/readers.h"
#include "study/sections.h"

static void add_axes(input_space *space, bool in_model) {
    for (size_t i = 0; i < space->count; i++) {
        study_input *input = &space->all[i];
        if (input->in_model == in_model && input->axis_count > 0) {
            input->axis = space->dimension;
            for (size_t term = 0; term < input->axis_count; term++) {
                space->on_axis[space->dimension++] = input;
            }
        }
    }
}

static void add_elements(input_space *space, study_input *input) {
    study_input *elements = g_new(study_input, input->field->point_count);
    for (size_t k = 0; k < input->field->point_count; k++) {
        elements[k] = *input;
        elements[k].name = g_strdup_printf("%s[%zu]", input->name, k + 1);
        elements[k].field = NULL;
        elements[k].whole = input;
        elements[k].element = k;
        elements[k].first_row = space->model_count;
        space->of_model[space->model_count++] = &elements[k];
    }
    input->elements = elements;
}

void input_space_arrange(input_space *space) {
    size_t rows = 0;
    size_t axes = 0;
    for (size_t i = 0; i < space->count; i++) {
        const study_input *input = &space->all[i];
        rows += input->field ? input->field->point_count : 1;
        axes += input->axis_count;
        space->has_field = space->has_field || input->field;
        space->has_discrete = space->has_discrete || input->is_discrete;
    }
    space->of_model = g_new(const study_input *, rows);
    space->on_axis = g_new(const study_input *, axes);
    add_axes(space, true);
    space->model_dimension = space->dimension;
    add_axes(space, false);
    for (size_t i = 0; i < space->count; i++) {
        study_input *input = &space->all[i];
        input->first_row = space->model_count;
        if (input->field) {
            add_elements(space, input);
        } else if (input->in_model) {
            space->of_model[space->model_count++] = input;
        }
    }
}

static bool depends_on_model_axis(const input_space *space, const double *correlations,
                                  size_t axis) {
    for (size_t j = 0; correlations && j < space->model_dimension; j++) {
        if (j != axis && correlations[axis * space->dimension + j] != 0) {
            return true;
        }
    }
    const tr_copula *group = tr_joint_group(space->joint, axis);
    const size_t *members = NULL;
    return group && tr_copula_get_variables(group, &members) > 1 &&
           members[1] < space->model_dimension;
}

static void choose_bases(input_space *space, const double *correlations) {
    space->bases = g_new(tr_basis, space->model_dimension);
    for (size_t i = 0; i < space->model_dimension; i++) {
        const bool independent = !depends_on_model_axis(space, correlations, i);
        const tr_distribution *own = tr_joint_distribution(space->joint, i);
        const bool uniform = tr_distribution_get_family(own) == TR_DISTRIBUTION_UNIFORM &&
                             tr_distribution_get_maximum_of(own) == 1 &&
                             tr_distribution_get_minimum_of(own) == 1;
        space->bases[i] = uniform && independent ? TR_LEGENDRE : TR_HERMITE;
        space->correlated = space->correlated || !independent;
    }
}

void input_space_join(const node *root, bool sound, input_space *space) {
    const size_t faults = document_fault_count(root->owner);
    const node *section = node_get(root, "inputs");
    tr_distribution *term = NULL;
    sound = sound && accept_status(section, tr_distribution_create(
                                                TR_DISTRIBUTION_NORMAL,
                                                (const double[TR_MAX_PARAMETERS]){0, 1}, &term));
    g_autofree const tr_distribution **distributions =
        sound ? g_new(const tr_distribution *, space->dimension) : NULL;
    for (size_t i = 0; distributions && i < space->dimension; i++) {
        distributions[i] = space->on_axis[i]->field ? term : space->on_axis[i]->distribution;
    }
    g_autofree double *correlations =
        read_correlations(node_get(root, "correlations"), space, distributions);
    read_copulas(root, sound, correlations, space);
    if (sound && document_fault_count(root->owner) == faults &&
        accept_status(section,
                      tr_joint_compose(space->dimension, distributions, correlations,
                                       space->group_count, (const tr_copula *const *)space->groups,
                                       &space->joint))) {
        choose_bases(space, correlations);
    }
    tr_distribution_free(term);
}

void study_input_clear(study_input *input) {
    g_free(input->name);
    g_free(input->unit);
    g_free(input->description);
    g_free(input->moves_with);
    g_free(input->text);
    formula_free(input->formula);
    g_free(input->arguments);
    for (size_t k = 0; input->elements && k < input->field->point_count; k++) {
        g_free(input->elements[k].name);
    }
    g_free(input->elements);
    input_field_release(input->field);
    input_data_release(input->data);
    tr_distribution_free(input->distribution);
}

void input_space_clear(input_space *space) {
    for (size_t i = 0; i < space->count; i++) {
        study_input_clear(&space->all[i]);
    }
    for (size_t g = 0; g < space->group_count; g++) {
        tr_copula_free(space->groups[g]);
    }
    g_free(space->groups);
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
