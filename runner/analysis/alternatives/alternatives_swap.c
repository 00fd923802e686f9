#include "analysis/alternatives/alternatives_swap.h"

#include <math.h>

/* Stands for a value that the study's own family cannot take: deep in that tail, yet near enough
 * for a surrogate to stay finite. */
static const double beyond_support = 12;
static const double difference_step = 1e-4;

tr_status swap_scores(const input_space *inputs, tr_joint **scores) {
    const size_t dimension = inputs->dimension;
    tr_distribution *normal = NULL;
    tr_status status = tr_distribution_create(TR_DISTRIBUTION_NORMAL,
                                              (const double[TR_MAX_PARAMETERS]){0, 1}, &normal);
    g_autofree const tr_distribution **normals = g_new(const tr_distribution *, dimension);
    g_autofree double *matrix = g_new(double, dimension *dimension);
    for (size_t i = 0; i < dimension; i++) {
        normals[i] = normal;
        for (size_t j = 0; j < dimension; j++) {
            matrix[i * dimension + j] = tr_joint_copula(inputs->joint, i, j);
        }
    }
    if (status == TR_OK) {
        status = tr_joint_compose(dimension, normals, matrix, inputs->group_count,
                                  (const tr_copula *const *)inputs->groups, scores);
    }
    tr_distribution_free(normal);
    return status;
}

static tr_status evaluate_swapped(void *context, size_t count, const double *u, double *y) {
    const family_swap *swap = context;
    const size_t rows = swap->original.inputs;
    g_autofree double *z = g_malloc_n(count, rows * sizeof *z);
    tr_joint_to_physical(swap->scores, rows, count, u, z);
    const tr_distribution *own = swap->input->distribution;
    const double median = tr_distribution_quantile(own, 0.5);
    g_autofree double *x = g_new(double, count);
    for (size_t i = 0; i < swap->input_count; i++) {
        double *row = z + swap->input[i].axis * count;
        tr_distribution_to_physical(swap->other, count, row, x);
        tr_distribution_to_standard(own, count, x, row);
        for (size_t k = 0; k < count; k++) {
            row[k] = isnan(row[k]) ? copysign(beyond_support, x[k] - median) : row[k];
        }
    }
    tr_joint_to_standard(swap->scores, rows, count, z, z);
    return swap->original.evaluate(swap->original.context, count, z, y);
}

tr_model swap_model(family_swap *swap) {
    tr_model model = swap->original;
    model.evaluate = evaluate_swapped;
    model.context = swap;
    return model;
}

/* Rosenblatt's map is triangular, so its determinant is the product of these slopes. */
static void add_log_slope(const family_swap *swap, size_t rows, size_t count, const double *z,
                          const double *u, size_t axis, double sign, double *logs) {
    g_autofree double *moved = g_memdup2(z, rows * count * sizeof *z);
    for (size_t k = 0; k < count; k++) {
        moved[axis * count + k] += difference_step;
    }
    tr_joint_to_standard(swap->scores, rows, count, moved, moved);
    for (size_t k = 0; k < count; k++) {
        logs[k] += sign * log(moved[axis * count + k] - u[axis * count + k]);
    }
}

static bool shares_group(const family_swap *swap, size_t axis) {
    const tr_copula *group = tr_joint_group(swap->scores, axis);
    for (size_t i = 0; group && i < swap->input_count; i++) {
        if (tr_joint_group(swap->scores, swap->input[i].axis) == group) {
            return true;
        }
    }
    return false;
}

/* Adds `sign` times the logarithm of the copula's density at the scores z, but for terms that the
 * swap leaves alone. */
static void add_log_copula(const family_swap *swap, size_t rows, size_t count, const double *z,
                           double sign, double *logs) {
    g_autofree double *u = g_malloc_n(count, rows * sizeof *u);
    tr_joint_to_standard(swap->scores, rows, count, z, u);
    for (size_t axis = 0; axis < rows; axis++) {
        for (size_t k = 0, at = axis * count; k < count; k++, at++) {
            logs[k] += sign * (z[at] * z[at] - u[at] * u[at]) / 2;
        }
        if (shares_group(swap, axis)) {
            add_log_slope(swap, rows, count, z, u, axis, sign, logs);
        }
    }
}

double swap_reweight(const family_swap *swap, const failure_sample *sample, double *effective) {
    const size_t rows = sample->dimension;
    const size_t count = sample->count;
    g_autofree double *z = g_malloc_n(count, rows * sizeof *z);
    g_autofree double *logs = g_new0(double, count);
    tr_joint_to_physical(swap->scores, rows, count, sample->u, z);
    add_log_copula(swap, rows, count, z, -1, logs);
    const tr_distribution *own = swap->input->distribution;
    for (size_t i = 0; i < swap->input_count; i++) {
        double *row = z + swap->input[i].axis * count;
        tr_distribution_to_physical(own, count, row, row);
        for (size_t k = 0; k < count; k++) {
            logs[k] +=
                log(tr_distribution_pdf(swap->other, row[k]) / tr_distribution_pdf(own, row[k]));
        }
        tr_distribution_to_standard(swap->other, count, row, row);
    }
    add_log_copula(swap, rows, count, z, 1, logs);
    double before = 0;
    double after = 0;
    double squares = 0;
    for (size_t k = 0; k < count; k++) {
        /* A value that the other family cannot take has given NaN. */
        const double weight = isfinite(logs[k]) ? sample->weights[k] * exp(logs[k]) : 0;
        before += sample->weights[k];
        after += weight;
        squares += weight * weight;
    }
    *effective = squares > 0 ? after * after / squares : 0;
    return after / before;
}
