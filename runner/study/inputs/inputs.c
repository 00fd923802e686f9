#include "study/inputs/inputs.h"

#include <math.h>
#include <string.h>

/* A derived value from another machine may differ by this much, relatively. */
static const double derived_tolerance = 1e-9;

/* In standard deviations: a field's own values come back to within rounding. */
static const double field_tolerance = 1e-6;

static void fill(size_t count, double value, double *row) {
    for (size_t k = 0; k < count; k++) {
        row[k] = value;
    }
}

static size_t row_of(const input_space *space, const study_input *input, bool of_model) {
    return of_model ? input->first_row : (size_t)(input - space->all);
}

static void evaluate_derived(const input_space *space, const study_input *input, bool of_model,
                             size_t count, const double *x, double *results) {
    g_autofree double *values = g_malloc_n(count, input->argument_count * sizeof *values);
    for (size_t j = 0; j < input->argument_count; j++) {
        memcpy(values + j * count, x + row_of(space, input->arguments[j], of_model) * count,
               count * sizeof *x);
    }
    formula_evaluate_arguments(input->formula, count, values, results);
}

static void derive(const input_space *space, bool of_model, size_t count, double *x) {
    for (size_t i = 0; i < space->derived_count && count > 0; i++) {
        const study_input *input = space->derived[i];
        if (input->in_model || !of_model) {
            evaluate_derived(space, input, of_model, count, x,
                             x + row_of(space, input, of_model) * count);
        }
    }
}

void input_space_model_derive(const input_space *space, size_t count, double *x) {
    derive(space, true, count, x);
}

/* Whether each axis belongs in its own row or a later one, so that rows can be moved in place. */
static bool axes_keep_order(const input_space *space) {
    for (size_t axis = 1; axis < space->dimension; axis++) {
        if (space->on_axis[axis] <= space->on_axis[axis - 1]) {
            return false;
        }
    }
    return true;
}

static void place(const study_input *input, size_t count, const double *on_axes, double *row) {
    if (input->is_constant) {
        fill(count, input->value, row);
    } else if (input->axis_count > 0 && row != on_axes + input->axis * count) {
        memmove(row, on_axes + input->axis * count, count * sizeof *row);
    }
}

void input_space_to_physical(const input_space *space, size_t count, const double *u, double *x) {
    const bool in_place = !space->has_field && axes_keep_order(space);
    g_autofree double *apart = in_place ? NULL : g_malloc_n(count, space->dimension * sizeof *x);
    double *on_axes = in_place ? x : apart;
    tr_joint_to_physical(space->joint, space->dimension, count, u, on_axes);
    for (size_t row = space->count; count > 0 && row-- > 0;) {
        if (space->all[row].field) {
            fill(count, NAN, x + row * count);
        } else {
            place(&space->all[row], count, on_axes, x + row * count);
        }
    }
    derive(space, false, count, x);
}

static void place_field(const study_input *input, size_t count, double *x) {
    g_autofree double *terms =
        g_memdup2(x + input->axis * count, input->axis_count * count * sizeof *x);
    double *values = x + input->first_row * count;
    tr_expansion_evaluate(input->field->expansion, count, terms, values);
    tr_distribution_to_physical(input->distribution, input->field->point_count * count, values,
                                values);
}

/* terms: axis_count x count; misfit: NULL, or count. */
static void project_field(const study_input *input, size_t count, const double *x, double *terms,
                          double *misfit) {
    const size_t size = input->field->point_count * count;
    g_autofree double *normal = g_new(double, size);
    tr_distribution_to_standard(input->distribution, size, x + input->first_row * count, normal);
    tr_expansion_project(input->field->expansion, count, normal, terms, misfit);
}

void input_space_model_to_physical(const input_space *space, size_t count, const double *u,
                                   double *x) {
    tr_joint_to_physical(space->joint, space->model_dimension, count, u, x);
    /* No input has more axes than rows, so rows only move down, and the last moves first. */
    for (size_t i = space->count; count > 0 && i-- > 0;) {
        const study_input *input = &space->all[i];
        if (input->field) {
            place_field(input, count, x);
        } else if (input->in_model) {
            place(input, count, x, x + input->first_row * count);
        }
    }
    derive(space, true, count, x);
}

/* misfit: NULL, or for each point the largest of its fields'. */
static void to_standard(const input_space *space, size_t count, const double *x, double *u,
                        double *misfit) {
    g_autofree double *own = misfit && space->has_field ? g_new(double, count) : NULL;
    fill(misfit ? count : 0, 0, misfit);
    for (size_t i = 0; i < space->count && count > 0; i++) {
        const study_input *input = &space->all[i];
        if (input->field) {
            project_field(input, count, x, u + input->axis * count, own);
            for (size_t k = 0; own && k < count; k++) {
                misfit[k] = fmax(misfit[k], own[k]);
            }
        } else if (input->in_model && input->axis_count > 0) {
            memmove(u + input->axis * count, x + input->first_row * count, count * sizeof *x);
        }
    }
    tr_joint_to_standard(space->joint, space->model_dimension, count, u, u);
}

void input_space_model_to_standard(const input_space *space, size_t count, const double *x,
                                   double *u) {
    to_standard(space, count, x, u, NULL);
}

void input_space_field_misfit(const input_space *space, size_t count, const double *x,
                              double *misfit) {
    g_autofree double *u = g_malloc_n(count, space->model_dimension * sizeof *u);
    to_standard(space, count, x, u, misfit);
}

void input_space_snap(const input_space *space, size_t count, const double *u, double *snapped) {
    if (space->correlated) {
        tr_joint_to_physical(space->joint, space->model_dimension, count, u, snapped);
        tr_joint_to_standard(space->joint, space->model_dimension, count, snapped, snapped);
        return;
    }
    for (size_t axis = 0; axis < space->model_dimension && count > 0; axis++) {
        const study_input *input = space->on_axis[axis];
        double *row = memmove(snapped + axis * count, u + axis * count, count * sizeof *u);
        if (input->is_discrete) {
            tr_distribution_to_physical(input->distribution, count, row, row);
            tr_distribution_to_standard(input->distribution, count, row, row);
        }
    }
}

/* Clears `possible` for each point whose value of this input does not follow from the rest. */
static void compare(const input_space *space, const study_input *input, size_t count,
                    const double *x, bool *possible) {
    const double *row = x + input->first_row * count;
    if (input->is_constant) {
        for (size_t k = 0; k < count; k++) {
            possible[k] = possible[k] && row[k] == input->value;
        }
    } else if (input->formula) {
        g_autofree double *due = g_new(double, count);
        evaluate_derived(space, input, true, count, x, due);
        for (size_t k = 0; k < count; k++) {
            possible[k] = possible[k] && fabs(row[k] - due[k]) <= derived_tolerance * fabs(due[k]);
        }
    }
}

void input_space_model_match(const input_space *space, size_t count, const double *x, double *u) {
    g_autofree double *misfit = g_new(double, count);
    to_standard(space, count, x, u, misfit);
    g_autofree bool *possible = g_new(bool, count);
    for (size_t k = 0; k < count; k++) {
        possible[k] = misfit[k] <= field_tolerance;
        for (size_t axis = 0; axis < space->model_dimension; axis++) {
            possible[k] = possible[k] && isfinite(u[axis * count + k]);
        }
    }
    for (size_t i = 0; i < space->count && count > 0; i++) {
        if (space->all[i].in_model) {
            compare(space, &space->all[i], count, x, possible);
        }
    }
    for (size_t k = 0; k < count; k++) {
        for (size_t axis = 0; !possible[k] && axis < space->model_dimension; axis++) {
            u[axis * count + k] = NAN;
        }
    }
}
