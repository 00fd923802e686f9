/* EOLE: Li and Der Kiureghian (1993), "Optimal discretization of random fields", Journal of
 * Engineering Mechanics 119(6). The correlation is separable, so each eigenvector of the grid is a
 * product of eigenvectors of its axes. Those have no repeated eigenvalues, as the grid does. */
#include "core/error.h"
#include "core/memory.h"
#include "core/parallel.h"

#include <float.h>
#include <lapacke.h>
#include <math.h>
#include <string.h>
#include <tailrank/field.h>

typedef struct {
    tr_field_axis grid;
    double *eigenvalues; /* falling */
    double *vectors;     /* an eigenvector in each column */
    size_t used;         /* modes that some term needs */
} axis_basis;

typedef struct {
    double eigenvalue;
    size_t mode[TR_FIELD_MAX_AXES];
} field_term;

/* The axes beyond axis_count have one node, and the constant 1 as their only mode. */
struct tr_field {
    size_t axis_count, term_count;
    axis_basis axes[TR_FIELD_MAX_AXES];
    field_term *terms;
};

static const tr_field_axis ABSENT_AXIS = {.nodes = 1, .length = 1};

static double node_place(const tr_field_axis *axis, size_t node) {
    const double along = node == 0 ? 0 : (double)node / (double)(axis->nodes - 1);
    return axis->lower + along * (axis->upper - axis->lower);
}

static double correlation(const tr_field_axis *axis, double place, size_t node) {
    const double distance = (place - node_place(axis, node)) / axis->length;
    return exp(-distance * distance);
}

static tr_status check_axes(size_t axis_count, const tr_field_axis *axes) {
    if (axis_count < 1 || axis_count > TR_FIELD_MAX_AXES) {
        return TR_FAIL(TR_INVALID, "a field has 1 to %d axes, not %zu", TR_FIELD_MAX_AXES,
                       axis_count);
    }
    double nodes = 1;
    for (const tr_field_axis *axis = axes; axis < axes + axis_count; axis++) {
        if (!(axis->lower < axis->upper) || !isfinite(axis->upper - axis->lower)) {
            return TR_FAIL(TR_INVALID, "an axis cannot run from %g to %g", axis->lower,
                           axis->upper);
        }
        if (!(axis->length > 0) || !isfinite(axis->length)) {
            return TR_FAIL(TR_INVALID, "a correlation length must be positive and finite, not %g",
                           axis->length);
        }
        if (axis->nodes < 2 || axis->nodes > TR_FIELD_MAX_AXIS_NODES) {
            return TR_FAIL(TR_INVALID, "an axis has 2 to %d nodes, not %zu",
                           TR_FIELD_MAX_AXIS_NODES, axis->nodes);
        }
        nodes *= (double)axis->nodes;
    }
    if (nodes > TR_FIELD_MAX_NODES) {
        return TR_FAIL(TR_INVALID, "a field has at most %d nodes, not %.0f", TR_FIELD_MAX_NODES,
                       nodes);
    }
    return TR_OK;
}

static tr_status decompose_axis(axis_basis *axis) {
    const size_t n = axis->grid.nodes, scratch_size = 3 * n;
    axis->eigenvalues = TR_NEW(double, n + scratch_size);
    axis->vectors = TR_NEW_BLOCK(n, n);
    if (!axis->eigenvalues || !axis->vectors) {
        return TR_FAIL_MEMORY();
    }
    /* Negated, since LAPACK sorts upwards. */
    for (size_t j = 0; j < n; j++) {
        for (size_t i = j; i < n; i++) {
            axis->vectors[i + j * n] = -correlation(&axis->grid, node_place(&axis->grid, i), j);
        }
    }
    if (LAPACKE_dsyev_work(LAPACK_COL_MAJOR, 'V', 'L', (lapack_int)n, axis->vectors, (lapack_int)n,
                           axis->eigenvalues, axis->eigenvalues + n,
                           (lapack_int)scratch_size) != 0) {
        return TR_FAIL(TR_NUMERICAL, "the eigenvalues of a field's correlations did not converge");
    }
    for (size_t mode = 0; mode < n; mode++) {
        double *vector = axis->vectors + mode * n;
        const double sign = copysign(1, vector[0]);
        for (size_t i = 0; i < n; i++) {
            vector[i] *= sign;
        }
        axis->eigenvalues[mode] = fmax(-axis->eigenvalues[mode], 0);
    }
    return TR_OK;
}

/* Rounds alike for any order of the factors, so that a tie is exact. */
static double symmetric_product(double a, double b, double c) {
    const double middle = fmax(fmin(a, b), fmin(fmax(a, b), c));
    return fmin(fmin(a, b), c) * middle * fmax(fmax(a, b), c);
}

static int compare_terms(const void *left, const void *right) {
    const field_term *a = left, *b = right;
    if (a->eigenvalue != b->eigenvalue) {
        return a->eigenvalue > b->eigenvalue ? -1 : 1;
    }
    for (size_t axis = 0; axis < TR_FIELD_MAX_AXES; axis++) {
        if (a->mode[axis] != b->mode[axis]) {
            return a->mode[axis] < b->mode[axis] ? -1 : 1;
        }
    }
    return 0;
}

static tr_status choose_terms(tr_field *field, double share) {
    axis_basis *axes = field->axes;
    const size_t nx = axes[0].grid.nodes, ny = axes[1].grid.nodes;
    const size_t nodes = nx * ny * axes[2].grid.nodes;
    field_term *terms = field->terms = TR_NEW(field_term, nodes);
    if (!terms) {
        return TR_FAIL_MEMORY();
    }
    for (size_t i = 0; i < nodes; i++) {
        const size_t x = i % nx, y = i / nx % ny, z = i / nx / ny;
        terms[i] = (field_term){symmetric_product(axes[0].eigenvalues[x], axes[1].eigenvalues[y],
                                                  axes[2].eigenvalues[z]),
                                {x, y, z}};
    }
    qsort(terms, nodes, sizeof *terms, compare_terms);

    /* The eigenvalues sum to the trace, which is the number of nodes. */
    const double wanted = share * (double)nodes;
    const double rounding = (double)nodes * DBL_EPSILON * terms[0].eigenvalue;
    double sum = 0;
    for (size_t i = 0; i < nodes && sum < wanted && terms[i].eigenvalue > rounding; i++) {
        sum += terms[i].eigenvalue;
        field->term_count++;
        for (size_t axis = 0; axis < TR_FIELD_MAX_AXES; axis++) {
            if (terms[i].mode[axis] >= axes[axis].used) {
                axes[axis].used = terms[i].mode[axis] + 1;
            }
        }
    }
    return TR_OK;
}

tr_status tr_field_create(size_t axis_count, const tr_field_axis *axes, double share,
                          tr_field **field) {
    *field = NULL;
    if (!(share > 0 && share <= 1)) {
        return TR_FAIL(TR_INVALID, "the share of a field's variance must be in (0, 1], not %g",
                       share);
    }
    tr_status status = check_axes(axis_count, axes);
    if (status != TR_OK) {
        return status;
    }
    tr_field *made = TR_NEW(tr_field, 1);
    if (!made) {
        return TR_FAIL_MEMORY();
    }
    tr_libraries_prepare();
    made->axis_count = axis_count;
    for (size_t axis = 0; axis < TR_FIELD_MAX_AXES && status == TR_OK; axis++) {
        made->axes[axis].grid = axis < axis_count ? axes[axis] : ABSENT_AXIS;
        status = decompose_axis(&made->axes[axis]);
    }
    if (status == TR_OK) {
        status = choose_terms(made, share);
    }
    if (status == TR_OK) {
        *field = made;
    } else {
        tr_field_free(made);
    }
    return status;
}

void tr_field_free(tr_field *field) {
    if (!field) {
        return;
    }
    for (size_t axis = 0; axis < TR_FIELD_MAX_AXES; axis++) {
        free(field->axes[axis].eigenvalues);
        free(field->axes[axis].vectors);
    }
    free(field->terms);
    free(field);
}

size_t tr_field_terms(const tr_field *field) {
    return field->term_count;
}

double tr_field_eigenvalue(const tr_field *field, size_t term) {
    return term < field->term_count ? field->terms[term].eigenvalue : (double)NAN;
}

/* A row for each used mode: its eigenvector times the correlations with the nodes, over the root
 * of its eigenvalue, at each place. NULL without memory. */
static double *axis_shapes(const axis_basis *axis, tr_field_places places) {
    const size_t n = axis->grid.nodes;
    double *shapes = TR_NEW_BLOCK(axis->used, places.count);
    for (size_t place = 0; shapes && place < places.count; place++) {
        for (size_t node = 0; node < n; node++) {
            const double weight = correlation(&axis->grid, places.coordinates[place], node);
            for (size_t mode = 0; mode < axis->used; mode++) {
                shapes[mode * places.count + place] += weight * axis->vectors[node + mode * n];
            }
        }
        for (size_t mode = 0; mode < axis->used; mode++) {
            shapes[mode * places.count + place] /= sqrt(axis->eigenvalues[mode]);
        }
    }
    return shapes;
}

/* Along a line of the first axis, the terms that share a mode there collapse into one weight. */
static void sum_terms(const tr_field *field, const double *xi, const tr_field_places *places,
                      double *const *shapes, double *weights, double *values) {
    const size_t nx = places[0].count, ny = places[1].count, nz = places[2].count;
    for (size_t line = 0; line < ny * nz; line++) {
        memset(weights, 0, field->axes[0].used * sizeof *weights);
        for (size_t term = 0; term < field->term_count; term++) {
            const size_t *mode = field->terms[term].mode;
            weights[mode[0]] += xi[term] * shapes[1][mode[1] * ny + line % ny] *
                                shapes[2][mode[2] * nz + line / ny];
        }
        double *row = values + line * nx;
        memset(row, 0, nx * sizeof *row);
        for (size_t mode = 0; mode < field->axes[0].used; mode++) {
            for (size_t x = 0; x < nx; x++) {
                row[x] += weights[mode] * shapes[0][mode * nx + x];
            }
        }
    }
}

tr_status tr_field_evaluate(const tr_field *field, const double *xi, const tr_field_places *places,
                            double *values) {
    const tr_field_places absent = {1, &ABSENT_AXIS.lower};
    tr_field_places along[TR_FIELD_MAX_AXES];
    double *shapes[TR_FIELD_MAX_AXES];
    double *weights = TR_NEW(double, field->axes[0].used);
    tr_status status = weights ? TR_OK : TR_FAIL_MEMORY();
    for (size_t axis = 0; axis < TR_FIELD_MAX_AXES; axis++) {
        along[axis] = axis < field->axis_count ? places[axis] : absent;
        shapes[axis] = axis_shapes(&field->axes[axis], along[axis]);
        if (!shapes[axis]) {
            status = TR_FAIL_MEMORY();
        }
    }
    if (status == TR_OK) {
        sum_terms(field, xi, along, shapes, weights, values);
    }
    for (size_t axis = 0; axis < TR_FIELD_MAX_AXES; axis++) {
        free(shapes[axis]);
    }
    free(weights);
    return status;
}
