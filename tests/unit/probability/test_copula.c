/* tests/cli/probability holds the transforms' tails against an independent implementation. */
#include <tailrank/joint.h>
#include <tailrank/random.h>

#include "handles.h"
#include "support/allocation_sweep.h"

enum {
    COUNT = 100000,
    MOST_VARIABLES = 150
};

static double block[2 * COUNT];

/* Two exponential variables with rates 1 and 3, after Meinen and Steenbergen. The probabilities
 * that 8 x1 + 2 x2 is at most 1, and at most 0.01, are by quadrature. */
static const struct {
    tr_copula_family family;
    double parameter, pf[2];
} EXAMPLES[] = {{TR_COPULA_FRANK, 4.73, {0.093225, 4.3386e-5}},
                {TR_COPULA_CLAYTON, 1, {0.093407, 9.3947e-4}},
                {TR_COPULA_GUMBEL, 1.5, {0.082802, 9.5301e-5}},
                {TR_COPULA_STUDENT, 0.5, {0.084234, 5.8213e-4}}};

/* The group is the first `size` variables, of which the second has the rate 3. */
static tr_joint *join(tr_copula_family family, double parameter, size_t size) {
    tr_distribution *slow = make(TR_DISTRIBUTION_EXPONENTIAL, 1, 0, 0);
    tr_distribution *fast = make(TR_DISTRIBUTION_EXPONENTIAL, 3, 0, 0);
    const tr_distribution *distributions[MOST_VARIABLES];
    size_t variables[MOST_VARIABLES];
    for (size_t i = 0; i < size; i++) {
        distributions[i] = i == 1 ? fast : slow;
        variables[i] = size - 1 - i;
    }
    tr_copula *copula = NULL;
    tr_joint *joint = NULL;
    assert_ok(tr_copula_create(family, parameter, 4, size, variables, &copula));
    assert_ok(
        tr_joint_compose(size, distributions, NULL, 1, (const tr_copula *[]){copula}, &joint));
    tr_copula_free(copula);
    tr_distribution_free(slow);
    tr_distribution_free(fast);
    return joint;
}

static double integrate_failure(const tr_joint *joint, double capacity) {
    const int steps = 2000;
    const double width = capacity / 8 / steps;
    double pf = 0;
    for (int step = 0; step < steps; step++) {
        const double x1 = (step + 0.5) * width;
        double point[] = {x1, (capacity - 8 * x1) / 2};
        tr_joint_to_standard(joint, 2, 1, point, point);
        pf += exp(-x1) * normal_cdf(point[1]) * width;
    }
    return pf;
}

/* Importance sampling, with the first variable moved towards failure. */
static double sample_failure(const tr_joint *joint, double capacity, double centre) {
    static double x[2 * COUNT];
    tr_random_normal(tr_stream_from_seed(1), 2, 0, COUNT, block);
    for (size_t k = 0; k < COUNT; k++) {
        block[k] += centre;
    }
    tr_joint_to_physical(joint, 2, COUNT, block, x);
    double pf = 0;
    for (size_t k = 0; k < COUNT; k++) {
        pf += 8 * x[k] + 2 * x[COUNT + k] <= capacity ? exp(centre * (centre / 2 - block[k])) : 0;
    }
    return pf / COUNT;
}

UNIT_TEST(a_published_example_by_quadrature_and_by_sampling) {
    for (size_t i = 0; i < COUNT_OF(EXAMPLES); i++) {
        tr_joint *joint = join(EXAMPLES[i].family, EXAMPLES[i].parameter, 2);
        assert_relative(integrate_failure(joint, 1), EXAMPLES[i].pf[0], 1e-4);
        assert_relative(integrate_failure(joint, 0.01), EXAMPLES[i].pf[1], 1e-4);
        assert_relative(sample_failure(joint, 1, -1.5), EXAMPLES[i].pf[0], 0.015);
        assert_relative(sample_failure(joint, 0.01, -3.3), EXAMPLES[i].pf[1], 0.08);
        tr_joint_free(joint);
    }
}

static void check_tau(tr_copula_family family, double tau, size_t size) {
    const size_t count = 1000;
    double parameter = 0;
    assert_ok(tr_copula_parameter_from_tau(family, tau, &parameter));
    assert_near(tr_copula_tau(family, parameter), tau, 1e-13);
    tr_joint *joint = join(family, parameter, size);
    tr_random_normal(tr_stream_from_seed(2), size, 0, count, block);
    tr_joint_to_physical(joint, size, count, block, block);
    const double *a = block + (size - 2) * count;
    const double *b = a + count;
    double concordance = 0;
    for (size_t k = 0; k < count * count; k++) {
        const double product = (a[k / count] - a[k % count]) * (b[k / count] - b[k % count]);
        concordance += (product > 0) - (product < 0);
    }
    assert_near(concordance / (double)(count * (count - 1)), tau, 0.06 * (1 - tau * tau));
    tr_joint_free(joint);
}

UNIT_TEST(the_last_pair_of_a_group_has_the_stated_tau) {
    for (tr_copula_family family = 0; tr_copula_family_name(family); family++) {
        check_tau(family, 0, 3);
        check_tau(family, 0.4, 12);
        check_tau(family, 0.99, 4);
    }
    check_tau(TR_COPULA_FRANK, -0.6, 2);
    check_tau(TR_COPULA_STUDENT, -0.1, 4);
}

UNIT_TEST(a_large_group_maps_there_and_back) {
    const size_t count = 4;
    double x[MOST_VARIABLES * 4];
    for (size_t i = 0; i < COUNT_OF(EXAMPLES); i++) {
        tr_joint *joint = join(EXAMPLES[i].family, EXAMPLES[i].parameter, MOST_VARIABLES);
        tr_random_normal(tr_stream_from_seed(3), MOST_VARIABLES, 0, count, block);
        block[0] = 8;
        block[1] = -8;
        tr_joint_to_physical(joint, MOST_VARIABLES, count, block, x);
        tr_joint_to_standard(joint, MOST_VARIABLES, count, x, x);
        for (size_t k = 0; k < COUNT_OF(x); k++) {
            assert_near(x[k], block[k], 1e-8);
        }
        tr_joint_free(joint);
    }
}

/* Searches for a design point stray far, and a file of runs may hold values on a bound. */
UNIT_TEST(far_points_stay_finite_and_in_order) {
    const double levels[] = {-60, -37, -20, -8, 0, 8, 20, 37, 60};
    const size_t n = COUNT_OF(levels);
    const double taus[] = {1e-9, 0.5, 0.99};
    for (size_t i = 0; i < 4 * COUNT_OF(taus); i++) {
        double parameter = 0;
        assert_ok(tr_copula_parameter_from_tau((tr_copula_family)(i % 4), taus[i / 4], &parameter));
        tr_joint *joint = join((tr_copula_family)(i % 4), parameter, 3);
        double last = 0;
        for (size_t k = 0; k < n * n * n; k++) {
            double point[] = {levels[k / n / n], levels[k / n % n], levels[k % n]};
            tr_joint_to_physical(joint, 3, 1, point, point);
            assert_between(point[2], k % n == 0 ? 0 : last * (1 - 1e-9), 1e4);
            last = point[2];
            point[k % 3] *= (double)(k % 2);
            tr_joint_to_standard(joint, 3, 1, point, point);
            assert_true(isfinite(point[1]) && isfinite(point[2]));
        }
        double unknown[] = {1, NAN, 1};
        tr_joint_to_standard(joint, 3, 1, unknown, unknown);
        assert_true(isnan(unknown[1]));
        tr_joint_free(joint);
    }
}

enum {
    MIXED = 7
};

/* Variables 1 and 4 are correlated, and the two groups lie among them. */
static tr_status create_mixed(size_t last_member, tr_joint **joint) {
    tr_distribution *gamma = NULL;
    tr_copula *groups[2] = {0};
    double matrix[MIXED * MIXED] = {[1 * MIXED + 4] = 0.5, [4 * MIXED + 1] = 0.5};
    tr_status status = tr_distribution_create(TR_DISTRIBUTION_GAMMA, (double[]){3, 1}, &gamma);
    const tr_distribution *distributions[MIXED];
    for (size_t i = 0; i < MIXED; i++) {
        distributions[i] = gamma;
        matrix[i * MIXED + i] = 1;
    }
    if (status == TR_OK) {
        status = tr_copula_create(TR_COPULA_GUMBEL, 2, 0, 3, (size_t[]){6, 0, 3}, &groups[0]);
    }
    if (status == TR_OK) {
        status =
            tr_copula_create(TR_COPULA_STUDENT, 0.3, 5, 2, (size_t[]){2, last_member}, &groups[1]);
    }
    if (status == TR_OK) {
        status = tr_joint_compose(MIXED, distributions, matrix, 2,
                                  (const tr_copula *[]){groups[0], groups[1]}, joint);
    }
    tr_distribution_free(gamma);
    tr_copula_free(groups[0]);
    tr_copula_free(groups[1]);
    return status;
}

UNIT_TEST(the_first_rows_depend_on_no_later_one) {
    tr_joint *joint = NULL;
    assert_ok(create_mixed(5, &joint));
    assert_true(!tr_joint_group(joint, 1) && !tr_joint_is_independent(joint, 0));
    const size_t *variables = NULL;
    assert_int_equal(tr_copula_get_variables(tr_joint_group(joint, 3), &variables), 3);
    assert_memory_equal(variables, ((size_t[]){0, 3, 6}), 3 * sizeof *variables);
    double x[MIXED * 3], alone[MIXED];
    tr_random_normal(tr_stream_from_seed(4), MIXED, 0, 3, block);
    tr_joint_to_physical(joint, MIXED, 3, block, x);
    for (size_t rows = 1; rows <= MIXED; rows++) {
        tr_random_normal(tr_stream_from_seed(4), rows, 2, 1, alone);
        tr_joint_to_physical(joint, rows, 1, alone, alone);
        assert_near(alone[rows - 1], x[(rows - 1) * 3 + 2], 0);
        tr_joint_to_standard(joint, rows, 1, alone, alone);
        assert_near(alone[rows - 1], block[(rows - 1) * 3 + 2], 1e-9);
    }
    tr_joint_free(joint);
}

UNIT_TEST(bad_copulas_are_named) {
    tr_joint *joint = NULL;
    tr_copula *copula = NULL;
    const size_t three[] = {0, 1, 2};
    double parameter = 0;
    check_refused(create_mixed(4, &joint), "variable 5 is in a student copula");
    check_refused(create_mixed(3, &joint), "variable 4 is in a student copula");
    check_refused(create_mixed(7, &joint), "only 7");
    check_refused(create_mixed(2, &joint), "twice");
    check_refused(tr_copula_create(TR_COPULA_GUMBEL, 0.5, 0, 3, three, &copula), "from 1 to 100");
    check_refused(tr_copula_create(TR_COPULA_FRANK, -2, 0, 3, three, &copula), "not for 3");
    check_refused(tr_copula_create(TR_COPULA_STUDENT, -0.5, 4, 3, three, &copula), "-0.5 and 1");
    check_refused(tr_copula_create(TR_COPULA_STUDENT, 0.5, NAN, 3, three, &copula), "dof");
    check_refused(tr_copula_create(TR_COPULA_CLAYTON, 1, 0, 1, three, &copula), "at least 2");
    check_refused(tr_copula_parameter_from_tau(TR_COPULA_CLAYTON, -0.2, &parameter), "frank and");
}

static tr_status create_and_free(void *context) {
    (void)context;
    tr_joint *joint = NULL;
    const tr_status status = create_mixed(5, &joint);
    tr_joint_free(joint);
    return status;
}

UNIT_TEST(failed_allocations_are_reported) {
    sweep_allocations(create_and_free, NULL);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_published_example_by_quadrature_and_by_sampling),
        cmocka_unit_test(the_last_pair_of_a_group_has_the_stated_tau),
        cmocka_unit_test(a_large_group_maps_there_and_back),
        cmocka_unit_test(far_points_stay_finite_and_in_order),
        cmocka_unit_test(the_first_rows_depend_on_no_later_one),
        cmocka_unit_test(bad_copulas_are_named),
        cmocka_unit_test(failed_allocations_are_reported),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
