#include <string.h>
#include <tailrank/joint.h>
#include <tailrank/random.h>

#include "support/allocation_sweep.h"
#include "unit.h"

static tr_marginal with_moments(tr_family family, double mean, double std) {
    tr_marginal marginal;
    assert_ok(tr_marginal_from_moments(family, mean, std, &marginal));
    return marginal;
}

static double copula_of(tr_correlation_kind kind, tr_marginal a, tr_marginal b, double stated) {
    double copula = NAN;
    assert_ok(tr_correlation_to_copula(kind, &a, &b, stated, &copula));
    return copula;
}

UNIT_TEST(nataf_matches_closed_forms) {
    const double stated[] = {-0.15, 0.01, 0.5, 0.9, 0.98};
    const tr_marginal a = with_moments(TR_LOGNORMAL, 1, 2);
    const tr_marginal b = with_moments(TR_LOGNORMAL, 1e9, 2.5e9);
    const tr_marginal flat = with_moments(TR_UNIFORM, 0, 1);
    for (size_t s = 0; s < COUNT_OF(stated); s++) {
        assert_near(copula_of(TR_PEARSON, a, b, stated[s]),
                    log1p(stated[s] * 2 * 2.5) / (a.parameters[1] * b.parameters[1]), 1e-11);
        /* Between uniform variables, Pearson's coefficient is Spearman's. */
        assert_near(copula_of(TR_PEARSON, flat, flat, stated[s]),
                    copula_of(TR_SPEARMAN, a, b, stated[s]), 1e-11);
    }
    assert_near(copula_of(TR_KENDALL, a, b, 1.0 / 3), 0.5, 1e-15);
    assert_near(copula_of(TR_COPULA, a, b, -0.9), -0.9, 0);
}

UNIT_TEST(nataf_holds_for_two_peaked_marginals) {
    enum {
        COUNT = 200000
    };
    const tr_marginal laws[] = {with_moments(TR_BETA, 0.5, 0.45),
                                with_moments(TR_BETA, 0.45, 0.45)};
    const double r = copula_of(TR_PEARSON, laws[0], laws[1], 0.95);
    tr_joint *joint = NULL;
    assert_ok(tr_joint_create(2, laws, (double[]){1, r, r, 1}, &joint));
    static double x[2 * COUNT];
    tr_random_normal(tr_stream_from_seed(1), 2, 0, COUNT, x);
    tr_joint_to_physical(joint, 2, COUNT, x, x);
    double sum = 0;
    for (size_t k = 0; k < COUNT; k++) {
        sum += (x[k] - 0.5) * (x[COUNT + k] - 0.45);
    }
    assert_near(sum / COUNT / (0.45 * 0.45), 0.95, 0.004);
    tr_joint_free(joint);
}

UNIT_TEST(a_coefficient_out_of_reach_names_the_pair_and_the_range) {
    const tr_marginal skewed = with_moments(TR_LOGNORMAL, 1, 1);
    const tr_marginal laws[] = {skewed, skewed, skewed};
    double matrix[] = {1, 0.2, 0, 0.2, 1, -0.6, 0, -0.6, 1};
    size_t pair[2];
    assert_int_equal(tr_correlation_matrix_to_copula(TR_PEARSON, 3, laws, matrix, pair),
                     TR_INVALID);
    assert_true(pair[0] == 1 && pair[1] == 2);
    assert_non_null(strstr(tr_error_message(), "from -0.5 to 1"));
    assert_near(matrix[1], log(1.2) / log(2), 1e-12);

    tr_marginal heavy;
    assert_ok(tr_marginal_from_parameters(TR_FRECHET, (double[]){1.5, 1}, &heavy));
    assert_int_equal(tr_correlation_to_copula(TR_PEARSON, &heavy, &skewed, 0.1, matrix),
                     TR_INVALID);
    assert_non_null(strstr(tr_error_message(), "no finite variance"));
}

UNIT_TEST(a_conflict_leaves_out_the_innocent) {
    double matrix[4][4] = {
        {1, 0.1, 0.9, 0.9}, {0.1, 1, 0.1, 0.1}, {0.9, 0.1, 1, -0.5}, {0.9, 0.1, -0.5, 1}};
    size_t culprits[4];
    size_t count = 0;
    assert_ok(tr_correlation_conflict(4, (double *)matrix, culprits, &count));
    assert_int_equal(count, 3);
    assert_memory_equal(culprits, ((size_t[]){0, 2, 3}), 3 * sizeof(size_t));
    const tr_marginal law = with_moments(TR_NORMAL, 0, 1);
    tr_joint *joint = NULL;
    assert_int_equal(
        tr_joint_create(4, (tr_marginal[]){law, law, law, law}, (double *)matrix, &joint),
        TR_INVALID);

    matrix[2][3] = matrix[3][2] = 0.7;
    assert_ok(tr_correlation_conflict(4, (double *)matrix, culprits, &count));
    assert_int_equal(count, 0);
}

enum {
    DIMENSION = 4,
    POINTS = 2000
};

static tr_status create_mixed(tr_joint **joint) {
    tr_marginal laws[DIMENSION] = {with_moments(TR_GAMMA, 1, 2), with_moments(TR_BETA, 0.2, 0.1),
                                   with_moments(TR_NORMAL, 3, 1), with_moments(TR_GUMBEL, 5, 1)};
    assert_ok(tr_marginal_truncate(&laws[2], 0, INFINITY));
    double matrix[] = {1, 0, 0.5, 0.3, 0, 1, 0, 0, 0.5, 0, 1, -0.2, 0.3, 0, -0.2, 1};
    size_t culprits[DIMENSION];
    size_t count = 0;
    tr_status status =
        tr_correlation_matrix_to_copula(TR_PEARSON, DIMENSION, laws, matrix, culprits);
    if (status == TR_OK) {
        status = tr_correlation_conflict(DIMENSION, matrix, culprits, &count);
    }
    return status == TR_OK ? tr_joint_create(DIMENSION, laws, matrix, joint) : status;
}

/* The way back uses no table, so this holds the tables against the exact maps. */
UNIT_TEST(the_map_is_undone_and_is_the_same_in_any_block) {
    tr_joint *joint = NULL;
    assert_ok(create_mixed(&joint));
    assert_true(tr_joint_is_independent(joint, 1) && !tr_joint_is_independent(joint, 0));
    static double u[DIMENSION * POINTS];
    static double x[DIMENSION * POINTS];
    tr_random_normal(tr_stream_from_seed(2), DIMENSION, 0, POINTS, u);
    u[POINTS] = -6;
    tr_joint_to_physical(joint, DIMENSION, POINTS, u, x);
    double alone[DIMENSION];
    tr_random_normal(tr_stream_from_seed(2), DIMENSION, 7, 1, alone);
    tr_joint_to_physical(joint, DIMENSION, 1, alone, alone);
    for (size_t i = 0; i < DIMENSION; i++) {
        assert_near(alone[i], x[i * POINTS + 7], 0);
    }
    tr_joint_to_standard(joint, DIMENSION, POINTS, x, x);
    for (size_t k = 0; k < COUNT_OF(x); k++) {
        assert_near(x[k], u[k], 1e-11);
    }
    tr_joint_free(joint);
}

static tr_status create_and_free(void *context) {
    (void)context;
    tr_joint *joint = NULL;
    const tr_status status = create_mixed(&joint);
    tr_joint_free(joint);
    return status;
}

UNIT_TEST(failed_allocations_are_reported) {
    sweep_allocations(create_and_free, NULL);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(nataf_matches_closed_forms),
        cmocka_unit_test(nataf_holds_for_two_peaked_marginals),
        cmocka_unit_test(a_coefficient_out_of_reach_names_the_pair_and_the_range),
        cmocka_unit_test(a_conflict_leaves_out_the_innocent),
        cmocka_unit_test(the_map_is_undone_and_is_the_same_in_any_block),
        cmocka_unit_test(failed_allocations_are_reported),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
