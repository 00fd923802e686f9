#include "probability/joint/copula.h"

#include <gsl/gsl_sf_debye.h>
#include <math.h>
#include <string.h>

#include "core/error.h"
#include "core/memory.h"
#include "core/parallel.h"
#include "probability/bisection.h"

/* The greatest parameters are those of a Kendall's tau of about 0.99. */
static const struct {
    const char *name;
    double least, greatest;
} FAMILIES[] = {
    [TR_COPULA_CLAYTON] = {"clayton", 0, 200},
    [TR_COPULA_GUMBEL] = {"gumbel", 1, 100},
    [TR_COPULA_FRANK] = {"frank", -400, 400},
    [TR_COPULA_STUDENT] = {"student", -1, 1},
};

static const double GREATEST_TAU = 0.99;
static const double LEAST_DOF = 1;
static const double GREATEST_DOF = 1e6;

const char *tr_copula_family_name(tr_copula_family family) {
    return (size_t)family < sizeof FAMILIES / sizeof *FAMILIES ? FAMILIES[family].name : NULL;
}

static tr_status check_family(tr_copula_family family) {
    return tr_copula_family_name(family)
               ? TR_OK
               : TR_FAIL(TR_INVALID, "there is no family of copulas numbered %d", (int)family);
}

static double frank_tau(double theta) {
    if (!(fabs(theta) > 0.01)) {
        return theta / 9 * (1 - theta * theta / 100);
    }
    tr_libraries_prepare();
    return copysign(1 + 4 * (gsl_sf_debye_1(fabs(theta)) - 1) / fabs(theta), theta);
}

/* Nelsen (2006), An Introduction to Copulas, section 5.1. */
double tr_copula_tau(tr_copula_family family, double parameter) {
    switch (family) {
    case TR_COPULA_CLAYTON:
        return parameter / (parameter + 2);
    case TR_COPULA_GUMBEL:
        return 1 - 1 / parameter;
    case TR_COPULA_FRANK:
        return frank_tau(parameter);
    default:
        return asin(parameter) / M_PI_2;
    }
}

static bool frank_tau_is_less(const void *tau, double theta) {
    return frank_tau(theta) < *(const double *)tau;
}

tr_status tr_copula_parameter_from_tau(tr_copula_family family, double tau, double *parameter) {
    const tr_status status = check_family(family);
    if (status != TR_OK) {
        return status;
    }
    const bool one_sided = FAMILIES[family].least >= 0;
    if (!(tau >= (one_sided ? 0 : -GREATEST_TAU) && tau <= GREATEST_TAU)) {
        return TR_FAIL(TR_INVALID, "tau of a %s copula must be from %g to %g, not %g%s",
                       FAMILIES[family].name, one_sided ? 0 : -GREATEST_TAU, GREATEST_TAU, tau,
                       one_sided && tau < 0 ? "; frank and student can be negative" : "");
    }
    const double size = fabs(tau);
    switch (family) {
    case TR_COPULA_CLAYTON:
        *parameter = 2 * tau / (1 - tau);
        break;
    case TR_COPULA_GUMBEL:
        *parameter = 1 / (1 - tau);
        break;
    case TR_COPULA_FRANK:
        *parameter = copysign(
            tr_bisect(frank_tau_is_less, &size, 0, size > 0 ? FAMILIES[family].greatest : 0), tau);
        break;
    default:
        *parameter = sin(M_PI_2 * tau);
    }
    return TR_OK;
}

static tr_status check_student(double rho, double dof, size_t size) {
    const double least = -1 / (double)(size - 1);
    if (!(rho > least && rho < 1)) {
        return TR_FAIL(TR_INVALID,
                       "rho of a student copula on %zu variables must lie strictly between %g and "
                       "1, not %g",
                       size, least, rho);
    }
    if (!(dof >= LEAST_DOF && dof <= GREATEST_DOF)) {
        return TR_FAIL(TR_INVALID, "dof of a student copula must be from %g to %g, not %g",
                       LEAST_DOF, GREATEST_DOF, dof);
    }
    return TR_OK;
}

static tr_status check_parameters(tr_copula_family family, double parameter, double dof,
                                  size_t size) {
    if (size < 2) {
        return TR_FAIL(TR_INVALID, "a copula joins at least 2 variables, not %zu", size);
    }
    if (family == TR_COPULA_STUDENT) {
        return check_student(parameter, dof, size);
    }
    if (!(parameter >= FAMILIES[family].least && parameter <= FAMILIES[family].greatest)) {
        return TR_FAIL(TR_INVALID, "theta of a %s copula must be from %g to %g, not %g",
                       FAMILIES[family].name, FAMILIES[family].least, FAMILIES[family].greatest,
                       parameter);
    }
    if (parameter < 0 && size > 2) {
        return TR_FAIL(TR_INVALID, "a frank copula can be negative for 2 variables, not for %zu",
                       size);
    }
    return TR_OK;
}

static int compare_indices(const void *left, const void *right) {
    const size_t a = *(const size_t *)left;
    const size_t b = *(const size_t *)right;
    return (a > b) - (a < b);
}

static tr_status set_variables(tr_copula *copula, const size_t *variables) {
    copula->variables = TR_NEW(size_t, copula->size);
    if (!copula->variables) {
        return TR_FAIL_MEMORY();
    }
    memcpy(copula->variables, variables, copula->size * sizeof *variables);
    qsort(copula->variables, copula->size, sizeof *variables, compare_indices);
    for (size_t k = 1; k < copula->size; k++) {
        if (copula->variables[k] == copula->variables[k - 1]) {
            return TR_FAIL(TR_INVALID, "a copula names variable %zu twice",
                           copula->variables[k] + 1);
        }
    }
    return TR_OK;
}

tr_status tr_copula_create(tr_copula_family family, double parameter, double dof, size_t size,
                           const size_t *variables, tr_copula **copula) {
    *copula = NULL;
    tr_status status = check_family(family);
    if (status == TR_OK) {
        status = check_parameters(family, parameter, dof, size);
    }
    if (status != TR_OK) {
        return status;
    }
    tr_copula *made = TR_NEW(tr_copula, 1);
    if (!made) {
        return TR_FAIL_MEMORY();
    }
    const bool is_student = family == TR_COPULA_STUDENT;
    *made = (tr_copula){
        .family = family, .parameter = parameter, .dof = is_student ? dof : 0, .size = size};
    status = set_variables(made, variables);
    if (status == TR_OK) {
        status = is_student ? tr_student_copula_prepare(made) : tr_archimedean_prepare(made);
    }
    if (status == TR_OK) {
        *copula = made;
    } else {
        tr_copula_free(made);
    }
    return status;
}

void tr_copula_free(tr_copula *copula) {
    if (copula) {
        free(copula->variables);
        free(copula->log_coefficients);
        free(copula->tables);
        free(copula);
    }
}

tr_copula_family tr_copula_get_family(const tr_copula *copula) {
    return copula->family;
}

double tr_copula_get_parameter(const tr_copula *copula) {
    return copula->parameter;
}

double tr_copula_get_dof(const tr_copula *copula) {
    return copula->dof;
}

size_t tr_copula_get_variables(const tr_copula *copula, const size_t **variables) {
    *variables = copula->variables;
    return copula->size;
}

static size_t members_within(const tr_copula *copula, size_t rows) {
    size_t members = 0;
    while (members < copula->size && copula->variables[members] < rows) {
        members++;
    }
    return members;
}

static void transform(const tr_copula *copula, bool couple, size_t members, size_t count,
                      double *block) {
    for (size_t k = 0; members > 1 && k < count; k++) {
        double *values = block + k;
        const tr_copula_point point = {members, count, values};
        if (copula->family == TR_COPULA_STUDENT) {
            tr_student_copula_transform(copula, couple, point);
        } else {
            tr_archimedean_transform(copula, couple, point);
        }
    }
}

void tr_copula_couple(const tr_copula *copula, size_t rows, size_t count, const double *u,
                      double *x) {
    const size_t members = members_within(copula, rows);
    for (size_t k = 0; x != u && count > 0 && k < members; k++) {
        const size_t start = copula->variables[k] * count;
        memcpy(x + start, u + start, count * sizeof *x);
    }
    transform(copula, true, members, count, x);
}

void tr_copula_uncouple(const tr_copula *copula, size_t rows, size_t count, double *u) {
    transform(copula, false, members_within(copula, rows), count, u);
}
