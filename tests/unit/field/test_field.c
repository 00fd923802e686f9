#include "support/allocation_sweep.h"
#include "unit.h"

#include <gsl/gsl_eigen.h>
#include <gsl/gsl_sort_vector.h>
#include <tailrank/field.h>

enum {
    SIDE_NODES = 11,
    PLATE_NODES = SIDE_NODES * SIDE_NODES
};
static const tr_field_axis PLATE[] = {{-0.5, 0.5, SIDE_NODES, 0.2}, {-0.5, 0.5, SIDE_NODES, 0.2}};

static tr_field *create(size_t axis_count, const tr_field_axis *axes, double share) {
    tr_field *field = NULL;
    assert_ok(tr_field_create(axis_count, axes, share, &field));
    return field;
}

/* `place` has three coordinates, whatever the field's axes. */
static double mode_at(const tr_field *field, size_t term, const double *place) {
    double xi[PLATE_NODES] = {0}, value = NAN;
    xi[term] = 1;
    const tr_field_places places[] = {{1, place}, {1, place + 1}, {1, place + 2}};
    assert_ok(tr_field_evaluate(field, xi, places, &value));
    return value;
}

static double covariance(const tr_field *field, const double *a, const double *b) {
    double sum = 0;
    for (size_t term = 0; term < tr_field_terms(field); term++) {
        sum += mode_at(field, term, a) * mode_at(field, term, b);
    }
    return sum;
}

UNIT_TEST(the_plate_needs_the_53_largest_eigenvalues_of_the_full_matrix) {
    gsl_matrix *matrix = gsl_matrix_alloc(PLATE_NODES, PLATE_NODES);
    for (int i = 0; i < PLATE_NODES; i++) {
        for (int j = 0; j < PLATE_NODES; j++) {
            const int across = i % SIDE_NODES - j % SIDE_NODES;
            const int up = i / SIDE_NODES - j / SIDE_NODES;
            gsl_matrix_set(matrix, (size_t)i, (size_t)j, exp(-0.25 * (across * across + up * up)));
        }
    }
    gsl_vector *rising = gsl_vector_alloc(PLATE_NODES);
    gsl_eigen_symm_workspace *work = gsl_eigen_symm_alloc(PLATE_NODES);
    gsl_eigen_symm(matrix, rising, work);
    gsl_sort_vector(rising);

    tr_field *field = create(2, PLATE, 0.99);
    assert_int_equal(tr_field_terms(field), 53);
    for (size_t term = 0; term < 53; term++) {
        assert_relative(tr_field_eigenvalue(field, term),
                        gsl_vector_get(rising, PLATE_NODES - 1 - term), 1e-11);
    }
    assert_true(isnan(tr_field_eigenvalue(field, 53)));
    tr_field_free(field);
    gsl_eigen_symm_free(work);
    gsl_vector_free(rising);
    gsl_matrix_free(matrix);
}

UNIT_TEST(modes_are_positive_at_the_corner_and_ties_vary_along_y_first) {
    tr_field *field = create(2, PLATE, 0.99);
    const double corner[3] = {-0.5, -0.5}, right[3] = {0.5, -0.5}, top[3] = {-0.5, 0.5};
    for (size_t term = 0; term < tr_field_terms(field); term++) {
        assert_true(mode_at(field, term, corner) > 0);
    }
    const double size = mode_at(field, 1, corner);
    assert_relative(mode_at(field, 1, right), size, 1e-12);
    assert_relative(mode_at(field, 1, top), -size, 1e-12);
    assert_relative(mode_at(field, 2, right), -size, 1e-12);
    tr_field_free(field);
}

UNIT_TEST(all_the_terms_give_the_exact_covariance_with_a_node) {
    const tr_field_axis box[] = {{0, 3, 4, 1.5}, {-1, 1, 5, 0.7}, {10, 12, 3, 2}};
    const double node[] = {1, 0.5, 12}, place[] = {2.2, 0.1, 10.4};
    double expected = 1;
    for (size_t axes = 1; axes <= 3; axes++) {
        expected *= exp(-pow((node[axes - 1] - place[axes - 1]) / box[axes - 1].length, 2));
        tr_field *field = create(axes, box, 1);
        assert_near(covariance(field, node, place), expected, 1e-12);
        assert_between(covariance(field, place, place), 0.9, 1);
        tr_field_free(field);
    }
}

UNIT_TEST(a_nearly_singular_grid_keeps_no_term_that_is_rounding) {
    tr_field *field = create(1, &(tr_field_axis){0, 1, 100, 2}, 1);
    const double place[3] = {0.123};
    assert_in_range(tr_field_terms(field), 4, 12);
    assert_near(covariance(field, place, place), 1, 1e-9);
    tr_field_free(field);
}

UNIT_TEST(a_grid_holds_the_sum_of_the_modes_with_the_first_axis_fastest) {
    tr_field *field = create(3, (tr_field_axis[]){{0, 1, 4, 1}, {0, 2, 5, 1}, {0, 1, 3, 2}}, 0.999);
    const double x[] = {0.1, 0.7}, y[] = {0, 0.9, 1.6}, z[] = {0.3, 1};
    double xi[PLATE_NODES], values[2 * 3 * 2];
    for (size_t term = 0; term < PLATE_NODES; term++) {
        xi[term] = sin((double)term + 1);
    }
    assert_ok(tr_field_evaluate(field, xi, (tr_field_places[]){{2, x}, {3, y}, {2, z}}, values));
    for (size_t i = 0; i < COUNT_OF(values); i++) {
        double sum = 0;
        for (size_t term = 0; term < tr_field_terms(field); term++) {
            sum += xi[term] * mode_at(field, term, (double[]){x[i % 2], y[i / 2 % 3], z[i / 6]});
        }
        assert_near(values[i], sum, 1e-13);
    }
    tr_field_free(field);
}

UNIT_TEST(impossible_fields_are_refused) {
    const tr_field_axis wrong[] = {{1, 1, 5, 1},   {0, INFINITY, 5, 1}, {0, 1, 1, 1},
                                   {0, 1, 5, NAN}, {0, 1, 5, 0},        {0, 1, 2001, 1}};
    const tr_field_axis huge[] = {{0, 1, 200, 1}, {0, 1, 200, 1}, {0, 1, 200, 1}};
    tr_field *field = NULL;
    for (size_t i = 0; i < COUNT_OF(wrong); i++) {
        assert_int_equal(tr_field_create(1, &wrong[i], 0.99, &field), TR_INVALID);
    }
    assert_int_equal(tr_field_create(3, huge, 0.99, &field), TR_INVALID);
    assert_int_equal(tr_field_create(0, PLATE, 0.99, &field), TR_INVALID);
    assert_int_equal(tr_field_create(2, PLATE, 99, &field), TR_INVALID);
    assert_null(field);
}

static tr_status create_and_evaluate(void *context) {
    (void)context;
    const double xi[PLATE_NODES] = {1}, middle = 0;
    double value = 0;
    tr_field *field = NULL;
    tr_status status = tr_field_create(2, PLATE, 0.9, &field);
    if (status == TR_OK) {
        const tr_field_places places[] = {{1, &middle}, {1, &middle}};
        status = tr_field_evaluate(field, xi, places, &value);
    }
    tr_field_free(field);
    return status;
}

UNIT_TEST(each_allocation_may_fail) {
    sweep_allocations(create_and_evaluate, NULL);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_plate_needs_the_53_largest_eigenvalues_of_the_full_matrix),
        cmocka_unit_test(modes_are_positive_at_the_corner_and_ties_vary_along_y_first),
        cmocka_unit_test(all_the_terms_give_the_exact_covariance_with_a_node),
        cmocka_unit_test(a_nearly_singular_grid_keeps_no_term_that_is_rounding),
        cmocka_unit_test(a_grid_holds_the_sum_of_the_modes_with_the_first_axis_fastest),
        cmocka_unit_test(impossible_fields_are_refused),
        cmocka_unit_test(each_allocation_may_fail),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
