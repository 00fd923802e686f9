#include <tailrank/joint.h>

#include <math.h>
#include <string.h>

#include "core/error.h"
#include "core/memory.h"
#include "probability/distribution.h"
#include "probability/joint/copula.h"
#include "probability/joint/map_table.h"
#include "probability/joint/pivot.h"

typedef struct {
    tr_distribution *distribution;
    tr_map_table *table;    /* NULL where it does not pay */
    const tr_copula *group; /* NULL if in none */
} joint_variable;

struct tr_joint {
    size_t dimension;
    joint_variable *variables;
    size_t group_count;
    tr_copula **groups;
    /* dimension x dimension, by rows; both NULL for independent variables */
    double *copula, *factor;
    size_t *first; /* each row's first column that is not zero */
};

static tr_status check_copula(size_t dimension, const double *copula) {
    for (size_t i = 0; i < dimension; i++) {
        for (size_t j = 0; j <= i; j++) {
            const double entry = copula[i * dimension + j];
            const double expected = i == j ? 1 : copula[j * dimension + i];
            if (!(fabs(entry - expected) <= TR_LEAST_PIVOT)) {
                return TR_FAIL(TR_INVALID,
                               "a correlation matrix is symmetric with a unit diagonal, but entry "
                               "(%zu, %zu) is %g",
                               i + 1, j + 1, entry);
            }
        }
    }
    return TR_OK;
}

/* Cholesky's method within the envelope, so that independent variables cost nothing. */
static tr_status factorise(tr_joint *joint) {
    const size_t dimension = joint->dimension;
    for (size_t i = 0; i < dimension; i++) {
        const double *stated = &joint->copula[i * dimension];
        double *row = &joint->factor[i * dimension];
        size_t first = 0;
        while (first < i && stated[first] == 0) {
            first++;
        }
        joint->first[i] = first;
        for (size_t j = first; j <= i; j++) {
            const double *earlier = &joint->factor[j * dimension];
            double rest = stated[j];
            for (size_t k = first; k < j; k++) {
                rest -= row[k] * earlier[k];
            }
            /* Half, so that rounding refuses nothing in which no conflict was found. */
            if (j == i && !(rest > TR_LEAST_PIVOT / 2)) {
                return TR_FAIL(TR_INVALID,
                               "the correlations of the first %zu variables are not positive "
                               "definite",
                               i + 1);
            }
            row[j] = j == i ? sqrt(rest) : rest / earlier[j];
        }
    }
    return TR_OK;
}

static tr_status set_copula(tr_joint *joint, const double *copula) {
    const size_t dimension = joint->dimension;
    joint->copula = TR_NEW_BLOCK(dimension, dimension);
    joint->factor = TR_NEW_BLOCK(dimension, dimension);
    joint->first = TR_NEW(size_t, dimension);
    if (!joint->copula || !joint->factor || !joint->first) {
        return TR_FAIL_MEMORY();
    }
    memcpy(joint->copula, copula, dimension * dimension * sizeof *copula);
    const tr_status status = check_copula(dimension, copula);
    return status == TR_OK ? factorise(joint) : status;
}

static tr_status set_variable(joint_variable *variable, const tr_distribution *distribution) {
    const tr_status status = tr_distribution_copy(distribution, &variable->distribution);
    if (status != TR_OK || !tr_map_table_pays(distribution)) {
        return status;
    }
    variable->table = TR_NEW(tr_map_table, 1);
    if (!variable->table) {
        return TR_FAIL_MEMORY();
    }
    tr_map_table_fill(distribution, variable->table);
    return TR_OK;
}

static tr_status add_group(tr_joint *joint, const tr_copula *original) {
    tr_copula **group = &joint->groups[joint->group_count++];
    const tr_status status = tr_copula_create(original->family, original->parameter, original->dof,
                                              original->size, original->variables, group);
    for (size_t k = 0; status == TR_OK && k < original->size; k++) {
        const size_t i = original->variables[k];
        if (i >= joint->dimension) {
            return TR_FAIL(TR_INVALID, "a copula names variable %zu, but there are only %zu", i + 1,
                           joint->dimension);
        }
        if (!tr_joint_is_independent(joint, i)) {
            return TR_FAIL(TR_INVALID,
                           "variable %zu is in a %s copula, and so cannot be in another, or be "
                           "correlated",
                           i + 1, tr_copula_family_name(original->family));
        }
        joint->variables[i].group = *group;
    }
    return status;
}

tr_status tr_joint_compose(size_t dimension, const tr_distribution *const *distributions,
                           const double *correlations, size_t group_count,
                           const tr_copula *const *groups, tr_joint **joint) {
    tr_joint *made = TR_NEW(tr_joint, 1);
    if (made) {
        made->variables = TR_NEW(joint_variable, dimension);
        made->dimension = made->variables ? dimension : 0;
        made->groups = TR_NEW(tr_copula *, group_count);
    }
    tr_status status = made && made->variables && made->groups ? TR_OK : TR_FAIL_MEMORY();
    for (size_t i = 0; status == TR_OK && i < dimension; i++) {
        status = set_variable(&made->variables[i], distributions[i]);
    }
    if (status == TR_OK && correlations) {
        status = set_copula(made, correlations);
    }
    for (size_t g = 0; status == TR_OK && g < group_count; g++) {
        status = add_group(made, groups[g]);
    }
    if (status != TR_OK) {
        tr_joint_free(made);
        made = NULL;
    }
    *joint = made;
    return status;
}

tr_status tr_joint_create(size_t dimension, const tr_marginal *marginals, const double *copula,
                          tr_joint **joint) {
    *joint = NULL;
    const tr_distribution **handles = tr_distributions_of_marginals(dimension, marginals);
    if (!handles) {
        return TR_FAIL_MEMORY();
    }
    const tr_status status = tr_joint_compose(dimension, handles, copula, 0, NULL, joint);
    free(handles);
    return status;
}

void tr_joint_free(tr_joint *joint) {
    if (!joint) {
        return;
    }
    for (size_t i = 0; i < joint->dimension; i++) {
        tr_distribution_free(joint->variables[i].distribution);
        free(joint->variables[i].table);
    }
    for (size_t g = 0; g < joint->group_count; g++) {
        tr_copula_free(joint->groups[g]);
    }
    free(joint->variables);
    free(joint->groups);
    free(joint->copula);
    free(joint->factor);
    free(joint->first);
    free(joint);
}

const tr_distribution *tr_joint_distribution(const tr_joint *joint, size_t variable) {
    return joint->variables[variable].distribution;
}

const tr_copula *tr_joint_group(const tr_joint *joint, size_t variable) {
    return joint->variables[variable].group;
}

double tr_joint_copula(const tr_joint *joint, size_t i, size_t j) {
    return joint->copula ? joint->copula[i * joint->dimension + j] : (double)(i == j);
}

bool tr_joint_is_independent(const tr_joint *joint, size_t variable) {
    for (size_t j = 0; joint->copula && j < joint->dimension; j++) {
        if (j != variable && tr_joint_copula(joint, variable, j) != 0) {
            return false;
        }
    }
    return !joint->variables[variable].group;
}

static bool follows_others(const tr_joint *joint, size_t i) {
    return joint->factor && joint->first[i] < i;
}

/* Adds `sign` times what the earlier variables of u give to variable i. */
static void add_earlier(const tr_joint *joint, size_t i, double sign, size_t count, const double *u,
                        double *restrict row) {
    for (size_t j = joint->first[i]; j < i; j++) {
        const double weight = sign * joint->factor[i * joint->dimension + j];
        if (weight != 0) {
            for (size_t k = 0; k < count; k++) {
                row[k] += weight * u[j * count + k];
            }
        }
    }
}

void tr_joint_to_physical(const tr_joint *joint, size_t rows, size_t count, const double *u,
                          double *x) {
    for (size_t g = 0; g < joint->group_count; g++) {
        tr_copula_couple(joint->groups[g], rows, count, u, x);
    }
    /* Backwards, so that in place each variable still finds the earlier ones unchanged. */
    for (size_t i = rows; i-- > 0;) {
        const joint_variable *variable = &joint->variables[i];
        double *row = &x[i * count];
        const double *normal = variable->group ? row : &u[i * count];
        if (follows_others(joint, i)) {
            const double own = joint->factor[i * joint->dimension + i];
            for (size_t k = 0; k < count; k++) {
                row[k] = own * normal[k];
            }
            add_earlier(joint, i, 1, count, u, row);
            normal = row;
        }
        if (variable->table) {
            tr_map_table_apply(variable->table, variable->distribution, count, normal, row);
        } else {
            tr_distribution_to_physical(variable->distribution, count, normal, row);
        }
    }
}

void tr_joint_to_standard(const tr_joint *joint, size_t rows, size_t count, const double *x,
                          double *u) {
    for (size_t i = 0; i < rows; i++) {
        double *row = &u[i * count];
        tr_distribution_to_standard(joint->variables[i].distribution, count, &x[i * count], row);
        if (follows_others(joint, i)) {
            add_earlier(joint, i, -1, count, u, row);
            const double own = joint->factor[i * joint->dimension + i];
            for (size_t k = 0; k < count; k++) {
                row[k] /= own;
            }
        }
    }
    for (size_t g = 0; g < joint->group_count; g++) {
        tr_copula_uncouple(joint->groups[g], rows, count, u);
    }
}
