#include <string.h>
#include <tailrank/field_expansion.h>
#include <tailrank/random.h>

#include "support/allocation_sweep.h"
#include "unit.h"

enum {
    MOST_POINTS = 2500,
    MOST_TERMS = TR_EXPANSION_MAX_TERMS
};

static double coordinates[3 * MOST_POINTS];
static double modes[MOST_POINTS * MOST_TERMS];

/* The centres of side^axes cells in the unit box. */
static size_t lay_grid(size_t axes, size_t side) {
    const size_t points = (size_t)pow((double)side, (double)axes);
    for (size_t p = 0; p < points; p++) {
        for (size_t axis = 0, rest = p; axis < axes; axis++, rest /= side) {
            coordinates[axis * points + p] = ((double)(rest % side) + 0.5) / (double)side;
        }
    }
    return points;
}

/* Leaves a row of modes for each point in `modes`. */
static tr_expansion *expand(size_t axes, size_t points, tr_field_correlation correlation,
                            const double *lengths, double share, size_t max_terms) {
    static double identity[MOST_TERMS * MOST_TERMS];
    tr_expansion *expansion = NULL;
    assert_ok(tr_expansion_create(axes, points, coordinates, correlation, lengths, share, max_terms,
                                  &expansion));
    const size_t terms = tr_expansion_terms(expansion);
    for (size_t i = 0; i < terms * terms; i++) {
        identity[i] = i % (terms + 1) == 0;
    }
    tr_expansion_evaluate(expansion, terms, identity, modes);
    return expansion;
}

static void check_covariance(const tr_expansion *expansion, size_t axes,
                             tr_field_correlation correlation, const double *lengths, size_t skip,
                             double tolerance) {
    const size_t points = tr_expansion_points(expansion);
    const size_t terms = tr_expansion_terms(expansion);
    for (size_t p = 0; p < points; p += skip) {
        for (size_t q = p; q < points; q += skip) {
            double d = 0;
            double covariance = 0;
            for (size_t axis = 0; axis < axes; axis++) {
                const double *along = coordinates + axis * points;
                d = hypot(d, (along[p] - along[q]) / lengths[axis]);
            }
            for (size_t term = 0; term < terms; term++) {
                covariance += modes[p * terms + term] * modes[q * terms + term];
            }
            const double expected[] = {exp(-d * d), exp(-d), (1 + sqrt(3) * d) * exp(-sqrt(3) * d)};
            assert_near(covariance, expected[correlation], p == q ? 1e-14 : tolerance);
        }
    }
}

UNIT_TEST(all_terms_give_the_stated_correlation) {
    const double lengths[] = {0.5, 0.2, 1.5};
    tr_random_uniform(tr_stream_from_seed(1), 1, 0, 180, coordinates);
    for (size_t axes = 1; axes <= 3; axes++) {
        for (tr_field_correlation kind = 0; kind <= TR_FIELD_MATERN; kind++) {
            tr_expansion *expansion = expand(axes, 60, kind, lengths, 1, MOST_TERMS);
            assert_near(tr_expansion_share(expansion), 1, 1e-8);
            check_covariance(expansion, axes, kind, lengths, 1, 1e-8);
            tr_expansion_free(expansion);
        }
    }
}

UNIT_TEST(more_points_than_nodes_keep_the_correlation) {
    const double lengths[] = {0.6, 0.3};
    tr_expansion *expansion = expand(2, lay_grid(2, 50), TR_FIELD_MATERN, lengths, 0.999, 300);
    assert_between(tr_expansion_share(expansion), 0.999, 0.9991);
    check_covariance(expansion, 2, TR_FIELD_MATERN, lengths, 7, 0.004);
    tr_expansion_free(expansion);
}

/* Of exp(-|d| / length) on the unit interval: Ghanem and Spanos (1991), section 2.3.3. */
static double exponential_eigenvalue(double length, size_t term) {
    double w = ((double)term + 0.5) * M_PI;
    for (int step = 0; step < 200; step++) {
        w = (double)term * M_PI + 2 * atan(1 / (w * length));
    }
    return 2 * length / (1 + w * w * length * length);
}

UNIT_TEST(terms_and_share_match_the_closed_form) {
    const double length = 0.4;
    const size_t points = lay_grid(1, 400);
    size_t terms = 0;
    double share = 0;
    while (share < 0.95) {
        share += exponential_eigenvalue(length, terms++);
    }
    tr_expansion *expansion = expand(1, points, TR_FIELD_EXPONENTIAL, &length, 0.95, MOST_TERMS);
    assert_int_equal(tr_expansion_terms(expansion), terms);
    assert_near(tr_expansion_share(expansion), share, 1e-4);
    tr_expansion_free(expansion);

    expansion = expand(1, points, TR_FIELD_EXPONENTIAL, &length, 0.95, 1);
    assert_int_equal(tr_expansion_terms(expansion), 1);
    assert_near(tr_expansion_share(expansion), exponential_eigenvalue(length, 0), 1e-4);
    assert_true(tr_expansion_least_share(expansion) < tr_expansion_share(expansion));
    tr_expansion_free(expansion);
}

/* A length that differs in its tenth digit splits each repeated eigenvalue one way or the other,
 * so an eigensolver's own modes would be swapped or turned. */
UNIT_TEST(modes_of_a_symmetric_grid_do_not_follow_rounding) {
    static double first[216 * 30];
    for (size_t axes = 2; axes <= 3; axes++) {
        const size_t points = lay_grid(axes, 6);
        for (size_t nudged = 0; nudged < axes; nudged++) {
            double lengths[] = {0.3, 0.3, 0.3};
            lengths[nudged] *= 1 + 1e-9;
            tr_expansion_free(expand(axes, points, TR_FIELD_EXPONENTIAL, lengths, 1, 30));
            if (nudged == 0) {
                memcpy(first, modes, sizeof first);
            }
            for (size_t i = 0; i < points * 30; i++) {
                assert_near(modes[i], first[i], 1e-6);
            }
        }
    }
}

UNIT_TEST(a_point_apart_from_the_rest_varies_on_its_own) {
    const double length = 1;
    const size_t points = lay_grid(1, 300);
    coordinates[7] = 50;
    coordinates[9] = coordinates[8];
    tr_expansion *expansion = expand(1, points, TR_FIELD_GAUSSIAN, &length, 0.95, MOST_TERMS);
    assert_between(tr_expansion_least_share(expansion), 0.9, 1);
    check_covariance(expansion, 1, TR_FIELD_GAUSSIAN, &length, 1, 0.005);
    tr_expansion_free(expansion);
}

UNIT_TEST(projection_undoes_evaluation_in_any_block) {
    enum {
        COUNT = 11,
        TERMS = 20,
        POINTS = 49
    };
    tr_expansion *expansion =
        expand(2, lay_grid(2, 7), TR_FIELD_MATERN, (double[]){0.4, 0.3}, 1, TERMS);
    double xi[TERMS * COUNT], back[TERMS * COUNT], values[POINTS * COUNT];
    double alone[POINTS], misfit[COUNT];
    tr_random_normal(tr_stream_from_seed(2), TERMS, 0, COUNT, xi);
    tr_expansion_evaluate(expansion, COUNT, xi, values);
    tr_random_normal(tr_stream_from_seed(2), TERMS, 9, 1, back);
    tr_expansion_evaluate(expansion, 1, back, alone);
    for (size_t p = 0; p < POINTS; p++) {
        assert_near(alone[p], values[p * COUNT + 9], 0);
    }
    tr_expansion_project(expansion, COUNT, values, back, NULL);
    for (size_t i = 0; i < COUNT_OF(xi); i++) {
        assert_near(back[i], xi[i], 1e-12);
    }
    values[24 * COUNT + 9] += 0.1;
    values[3 * COUNT + 1] = NAN;
    tr_expansion_project(expansion, COUNT, values, back, misfit);
    assert_between(misfit[9], 0.03, 0.1);
    assert_true(isnan(misfit[1]) && misfit[10] < 1e-12);
    tr_expansion_free(expansion);
}

static void check_refused(size_t axes, size_t points, double length, double share,
                          const char *words) {
    tr_expansion *expansion = NULL;
    assert_int_equal(tr_expansion_create(axes, points, coordinates, TR_FIELD_GAUSSIAN, &length,
                                         share, 1, &expansion),
                     TR_INVALID);
    assert_non_null(strstr(tr_error_message(), words));
}

UNIT_TEST(bad_settings_are_named) {
    lay_grid(1, 10);
    check_refused(4, 10, 1, 0.9, "axes");
    check_refused(1, 0, 1, 0.9, "points");
    check_refused(1, 10, 0, 0.9, "length");
    check_refused(1, 10, 1, 99, "share");
    coordinates[4] = 50;
    check_refused(1, 10, 1, 0.9, "too short");
    coordinates[4] = NAN;
    check_refused(1, 10, 1, 0.9, "point 5");
}

static tr_status create_and_free(void *context) {
    (void)context;
    tr_expansion *expansion = NULL;
    const tr_status status = tr_expansion_create(2, lay_grid(2, 4), coordinates, TR_FIELD_MATERN,
                                                 (double[]){1, 1}, 0.9, 9, &expansion);
    tr_expansion_free(expansion);
    return status;
}

UNIT_TEST(failed_allocations_are_reported) {
    sweep_allocations(create_and_free, NULL);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(all_terms_give_the_stated_correlation),
        cmocka_unit_test(more_points_than_nodes_keep_the_correlation),
        cmocka_unit_test(terms_and_share_match_the_closed_form),
        cmocka_unit_test(modes_of_a_symmetric_grid_do_not_follow_rounding),
        cmocka_unit_test(a_point_apart_from_the_rest_varies_on_its_own),
        cmocka_unit_test(projection_undoes_evaluation_in_any_block),
        cmocka_unit_test(bad_settings_are_named),
        cmocka_unit_test(failed_allocations_are_reported),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
