/* The `copulas` section, and the dependence of inputs that share a fit. */
#include "base/limits.h"
#include "base/text.h"
#include "study/inputs/readers.h"

#include <math.h>

enum {
    FAMILY_COUNT = TR_COPULA_STUDENT + 1
};

typedef struct {
    input_space *space;
    const double *correlations;
    const char **names; /* of space->all */
    int *lines;         /* for each axis, that of its group; 0 for none */
} group_reader;

static bool read_family(const node *value, tr_copula_family *family) {
    const char *names[FAMILY_COUNT + 1] = {0};
    for (int f = 0; f < FAMILY_COUNT; f++) {
        names[f] = tr_copula_family_name((tr_copula_family)f);
    }
    g_autofree char *folded = text_fold(value ? value->text : "");
    if (g_strv_contains(WORDS("gaussian", "gauss", "normal"), folded)) {
        return REFUSE(value, "the Gaussian copula is given under correlations, as in "
                             "'correlations: {kind: copula, pairs: [[a, b, 0.5]]}'");
    }
    int choice = 0;
    const bool known = read_choice(value, names, &choice);
    *family = (tr_copula_family)choice;
    return known;
}

/* NULL if there is none. */
static const study_input *correlated_input(const group_reader *reader, size_t axis) {
    const input_space *space = reader->space;
    for (size_t other = 0; reader->correlations && other < space->dimension; other++) {
        if (other != axis && reader->correlations[axis * space->dimension + other] != 0) {
            return space->on_axis[other];
        }
    }
    return NULL;
}

static bool read_member(const group_reader *reader, const node *name, size_t *axis) {
    const input_space *space = reader->space;
    const study_input *input = input_space_find(space, name->text);
    if (!input) {
        refuse_unknown(name, "input", space->count, reader->names);
        return false;
    }
    if (!can_correlate(input)) {
        return refuse_correlating(name, input);
    }
    *axis = input->axis;
    if (reader->lines[*axis] > 0) {
        return REFUSE(name, "%s is already in the group on line %d; an input is in one at most",
                      input->name, reader->lines[*axis]);
    }
    reader->lines[*axis] = name->line;
    const study_input *other = correlated_input(reader, *axis);
    return !other || REFUSE(name,
                            "%s is also correlated with %s; an input is either under correlations "
                            "or in one group of copulas",
                            input->name, other->name);
}

static bool read_strength(const node *entry, tr_copula_family family, double *parameter,
                          double *dof) {
    const bool is_student = family == TR_COPULA_STUDENT;
    const char *own = is_student ? "rho" : "theta";
    const node *tau = node_get(entry, "tau");
    if (!tau == !node_get(entry, own) || node_get(entry, is_student ? "theta" : "rho") ||
        is_student == !node_get(entry, "dof")) {
        return REFUSE(entry, "the %s copula takes either tau or %s%s",
                      tr_copula_family_name(family), own, is_student ? ", and dof" : "");
    }
    return read_number(tau ? tau : node_get(entry, own), parameter) &&
           (!is_student || read_positive(node_get(entry, "dof"), dof)) &&
           (!tau ||
            accept_status(entry, tr_copula_parameter_from_tau(family, *parameter, parameter)));
}

static void read_group(const group_reader *reader, const node *entry) {
    const size_t faults = document_fault_count(entry->owner);
    if (!read_keys(entry, WORDS("family", "inputs", "tau", "theta", "rho", "dof"))) {
        return;
    }
    const node *members = node_require(entry, "inputs");
    const size_t size = read_items(members, MAX_INPUTS);
    g_autofree size_t *axes = g_new0(size_t, size);
    if (members && members->count < 2) {
        node_fault(members, "a copula joins two inputs or more, as in 'inputs: [W, F]'");
    }
    for (size_t i = 0; size > 1 && i < size; i++) {
        read_member(reader, node_item(members, i), &axes[i]);
    }
    tr_copula_family family = TR_COPULA_CLAYTON;
    double parameter = NAN;
    double dof = NAN;
    input_space *space = reader->space;
    if (read_family(node_require(entry, "family"), &family) &&
        read_strength(entry, family, &parameter, &dof) &&
        document_fault_count(entry->owner) == faults) {
        space->group_count +=
            accept_status(entry, tr_copula_create(family, parameter, dof, size, axes,
                                                  &space->groups[space->group_count]));
    }
}

/* Further draws from a fit to n values all share its error. For a normal family they then have
 * Student's joint distribution, with n - 1 degrees of freedom and the correlation 1 / (n + 1). */
static void join_draws(const group_reader *reader, const node *key, const node *entry) {
    input_space *space = reader->space;
    size_t size = 0;
    if (!read_size(node_get(entry, "count"), 1, MAX_INPUTS, &size) || size < 2) {
        return;
    }
    g_autofree char *stem = read_name(key);
    g_autofree char *name = g_strconcat(stem, "1", NULL);
    const study_input *first = input_space_find(space, name);
    size_t tested = can_correlate(first) ? tr_distribution_get_sample_size(first->distribution) : 0;
    g_autofree size_t *axes = g_new(size_t, size);
    for (size_t i = 0; i < size; i++) {
        axes[i] = first[i].axis;
        if (tested == 0 || reader->lines[axes[i]] > 0 || correlated_input(reader, axes[i])) {
            return;
        }
    }
    /* Read again, so that the dependence is known to move with a parameter in it. */
    read_size(node_get(entry, "sample_size"), tested, tested, &tested);
    const double n = (double)tested;
    space->group_count +=
        accept_status(entry, tr_copula_create(TR_COPULA_STUDENT, 1 / (n + 1), n - 1, size, axes,
                                              &space->groups[space->group_count]));
}

void read_copulas(const node *root, bool sound, const double *correlations, input_space *space) {
    const node *section = node_get(root, "copulas");
    const node *inputs = node_get(root, "inputs");
    const size_t count = read_items(section, MAX_INPUTS / 2);
    g_autofree const char **names = g_new(const char *, space->count);
    g_autofree int *lines = g_new0(int, space->dimension);
    for (size_t i = 0; i < space->count; i++) {
        names[i] = space->all[i].name;
    }
    space->groups = g_new0(tr_copula *, count + inputs->count);
    const group_reader reader = {space, correlations, names, lines};
    for (size_t g = 0; g < count; g++) {
        read_group(&reader, node_item(section, g));
    }
    space->stated_group_count = space->group_count;
    for (size_t i = 0; sound && i < inputs->count; i++) {
        join_draws(&reader, inputs->keys[i], inputs->items[i]);
    }
}
