#include "study/inputs/inputs.h"

#include <string.h>

static void fill_row(const study_input *input, size_t count, const double *on_axes, double *row) {
    if (!input->is_constant) {
        memmove(row, on_axes + input->axis * count, count * sizeof(double));
        return;
    }
    for (size_t k = 0; k < count; k++) {
        row[k] = input->value;
    }
}

static void swap_rows(size_t count, double *a, double *b) {
    for (size_t k = 0; k < count; k++) {
        const double kept = a[k];
        a[k] = b[k];
        b[k] = kept;
    }
}

/* The row in which the input of `row` waits, while the constants wait after the axes. */
static size_t waiting_row(const input_space *space, size_t row) {
    if (!space->all[row].is_constant) {
        return space->all[row].axis;
    }
    size_t waiting = space->dimension;
    for (size_t i = 0; i < row; i++) {
        waiting += space->all[i].is_constant;
    }
    return waiting;
}

void input_space_to_physical(const input_space *space, size_t count, const double *u, double *x) {
    tr_joint_to_physical(space->joint, space->dimension, count, u, x);
    /* Puts the rows in the study's order in place: a row that an earlier swap took away is found by
     * following the swaps. */
    for (size_t row = 0; row < space->count; row++) {
        size_t source = waiting_row(space, row);
        while (source < row) {
            source = waiting_row(space, source);
        }
        if (source != row) {
            swap_rows(count, x + row * count, x + source * count);
        }
        if (space->all[row].is_constant) {
            fill_row(&space->all[row], count, x, x + row * count);
        }
    }
}

void input_space_model_to_physical(const input_space *space, size_t count, const double *u,
                                   double *x) {
    tr_joint_to_physical(space->joint, space->model_dimension, count, u, x);
    if (space->model_count == space->model_dimension) {
        return;
    }
    /* Constants only push rows down, so the last moves first. */
    for (size_t row = space->model_count; row-- > 0;) {
        fill_row(space->of_model[row], count, x, x + row * count);
    }
}

void input_space_model_to_standard(const input_space *space, size_t count, const double *x,
                                   double *u) {
    for (size_t row = 0; row < space->model_count; row++) {
        const study_input *input = space->of_model[row];
        if (!input->is_constant && count > 0) {
            memmove(u + input->axis * count, x + row * count, count * sizeof(double));
        }
    }
    tr_joint_to_standard(space->joint, space->model_dimension, count, u, u);
}
