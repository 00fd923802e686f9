/* Each vector kernel of the surrogates against a plain version, on every instruction set. */
#include "support/surrogate_cases.h"
#include "surrogate/normal_equations.h"
#include "unit.h"

#include <string.h>

enum {
    INPUTS = 40, /* with degrees up to 12, more polynomials than the PCE kernel can keep */
    POINTS = 77,
    LENGTH = 3 * TR_ROW_MULTIPLE,
    ROWS = 7
};

static void draw(uint64_t seed, size_t count, double *values) {
    tr_random_normal(tr_stream_from_seed(seed), 1, 0, count, values);
}

static void alternate_bases(size_t count, tr_basis *bases) {
    for (size_t i = 0; i < count; i++) {
        bases[i] = i % 2 == 0 ? TR_HERMITE : TR_LEGENDRE;
    }
}

static double plain_dot(const double *a, const double *b) {
    double sum = 0;
    for (size_t k = 0; k < LENGTH; k++) {
        sum += a[k] * b[k];
    }
    return sum;
}

static double plain_series(tr_basis basis, size_t degree, const double *coefficients, double u) {
    double sum = 0;
    for (size_t order = 0; order <= degree; order++) {
        sum += coefficients[order] * plain_polynomial(basis, order, u);
    }
    return sum;
}

/* A point alone must also give the bits that it gave in the block. */
static void check_block(tr_model model, const double *u, const double *expected) {
    double y[POINTS];
    assert_ok(model.evaluate(model.context, POINTS, u, y));
    for (size_t k = 0; k < POINTS; k++) {
        assert_near(y[k], expected[k], 1e-10 * (1 + fabs(expected[k])));
        double point[INPUTS];
        for (size_t i = 0; i < model.inputs; i++) {
            point[i] = u[i * POINTS + k];
        }
        double alone = 0;
        assert_ok(model.evaluate(model.context, 1, point, &alone));
        assert_near(alone, y[k], 0);
    }
    assert_ok(model.evaluate(model.context, 0, NULL, NULL));
}

UNIT_TEST(an_lra_matches_its_definition) {
    static const size_t degrees[] = {0, 1, 2, 3, 7, TR_MAX_DEGREE};
    const size_t inputs = 4;
    double u[INPUTS * POINTS];
    draw(1, COUNT_OF(u), u);
    for (size_t d = 0; d < COUNT_OF(degrees); d++) {
        tr_lra *lra = NULL;
        assert_ok(tr_lra_create(inputs, 3, degrees[d], &lra));
        alternate_bases(inputs, lra->bases);
        draw(2, lra->rank, lra->weights);
        draw(3, lra->rank * inputs * (lra->degree + 1), lra->coefficients);
        double expected[POINTS] = {0};
        for (size_t k = 0; k < POINTS; k++) {
            for (size_t l = 0; l < lra->rank; l++) {
                double term = lra->weights[l];
                for (size_t i = 0; i < inputs; i++) {
                    term *= plain_series(lra->bases[i], lra->degree,
                                         lra->coefficients + (l * inputs + i) * (lra->degree + 1),
                                         u[i * POINTS + k]);
                }
                expected[k] += term;
            }
        }
        check_block(tr_lra_model(lra), u, expected);
        tr_lra_free(lra);
    }
}

UNIT_TEST(a_pce_matches_its_definition) {
    const uint32_t terms = 600;
    tr_pce *pce = NULL;
    assert_ok(tr_pce_create(INPUTS, terms, 2 * (size_t)terms, &pce));
    alternate_bases(INPUTS, pce->bases);
    draw(4, terms, pce->coefficients);
    for (uint32_t t = 1; t < terms; t++) {
        tr_pce_factor *factors = pce->factors + pce->starts[t];
        factors[0] = (tr_pce_factor){t % 19, 1 + t % 12};
        factors[1] = (tr_pce_factor){19 + t % 21, 1 + t % 11};
        pce->starts[t + 1] = pce->starts[t] + (t % 5 == 0 ? 1 : 2);
    }
    double u[INPUTS * POINTS];
    draw(5, COUNT_OF(u), u);
    double expected[POINTS] = {0};
    for (size_t k = 0; k < POINTS; k++) {
        for (size_t t = 0; t < terms; t++) {
            expected[k] +=
                pce->coefficients[t] * plain_term(pce->bases, pce->starts[t + 1] - pce->starts[t],
                                                  pce->factors + pce->starts[t], POINTS, u + k);
        }
    }
    check_block(tr_pce_model(pce), u, expected);
    tr_pce_free(pce);
}

UNIT_TEST(legendre_arguments_match_the_error_function) {
    for (int step = -12000; step <= 12000; step++) {
        const double u = step / 1000.0;
        double x = 0;
        TR_KERNEL_SELECT(tr_evaluation)->arguments(TR_LEGENDRE, 1, &u, &x);
        assert_near(x, erf(u * M_SQRT1_2), 1e-15);
        assert_between(x, -1, 1);
    }
    double ends[] = {-HUGE_VAL, 1e300, nan("")};
    TR_KERNEL_SELECT(tr_evaluation)->arguments(TR_LEGENDRE, COUNT_OF(ends), ends, ends);
    assert_true(ends[0] == -1 && ends[1] == 1 && isnan(ends[2]));
}

UNIT_TEST(a_logarithm_is_undone_over_the_whole_range) {
    tr_lra *identity = NULL;
    assert_ok(tr_lra_create(1, 1, 1, &identity));
    identity->weights[0] = identity->coefficients[1] = 1;
    identity->transform = TR_TRANSFORM_NEGATIVE_LOG;
    const tr_model model = tr_lra_model(identity);
    for (int step = -7000; step <= 7090; step++) {
        const double z = step * 0.1001;
        double y = 0;
        assert_ok(model.evaluate(model.context, 1, &z, &y));
        assert_relative(y, -exp(z), 5e-16);
    }
    identity->transform = TR_TRANSFORM_LOG;
    double ends[] = {-1e6, 710, 1e300, nan("")};
    assert_ok(model.evaluate(model.context, COUNT_OF(ends), ends, ends));
    assert_true(ends[0] == 0 && ends[1] == HUGE_VAL && ends[2] == HUGE_VAL && isnan(ends[3]));
    tr_lra_free(identity);
}

UNIT_TEST(row_operations_match_plain_loops) {
    const tr_fitting_kernels *kernels = TR_KERNEL_SELECT(tr_fitting);
    double all[ROWS * LENGTH];
    draw(6, COUNT_OF(all), all);
    const double *rows[ROWS];
    for (size_t i = 0; i < ROWS; i++) {
        rows[i] = all + i * LENGTH;
    }
    assert_near(kernels->dot(LENGTH, rows[0], rows[1]), plain_dot(rows[0], rows[1]), 1e-13);

    double out[LENGTH];
    kernels->multiply(LENGTH, 3, rows, out);
    kernels->add_scaled(LENGTH, 0.3, rows[3], out);
    for (size_t k = 0; k < LENGTH; k++) {
        assert_near(out[k], rows[0][k] * rows[1][k] * rows[2][k] + 0.3 * rows[3][k], 1e-14);
    }
    for (size_t count = 1; count <= ROWS; count++) {
        kernels->products(LENGTH, all, count, rows, out);
        for (size_t j = 0; j < TR_PRODUCT_ROWS * count; j++) {
            assert_near(out[j], plain_dot(rows[j / count], rows[j % count]), 1e-12);
        }
    }
}

UNIT_TEST(projection_takes_out_cosines) {
    double cosines[ROWS * LENGTH];
    for (size_t j = 0; j < COUNT_OF(cosines); j++) {
        const size_t frequency = j / LENGTH + 1;
        cosines[j] = sqrt(2.0 / LENGTH) * cos(2 * M_PI * (double)(frequency * j) / LENGTH);
    }
    double before[LENGTH];
    double after[LENGTH];
    draw(7, LENGTH, before);
    memcpy(after, before, sizeof after);
    double shares[ROWS] = {0};
    TR_KERNEL_SELECT(tr_fitting)->project_out(LENGTH, ROWS, cosines, shares, after);
    double squares = plain_dot(after, after);
    for (size_t i = 0; i < ROWS; i++) {
        assert_near(shares[i], plain_dot(cosines + i * LENGTH, before), 1e-13);
        assert_near(plain_dot(cosines + i * LENGTH, after), 0, 1e-13);
        squares += shares[i] * shares[i];
    }
    assert_relative(squares, plain_dot(before, before), 1e-13);
}

/* Weighted least squares must give back the series that made the target. */
static void check_series_round_trip(tr_basis basis, size_t degree, double reach) {
    const tr_fitting_kernels *kernels = TR_KERNEL_SELECT(tr_fitting);
    double u[LENGTH];
    double x[LENGTH];
    double weights[LENGTH];
    double ones[LENGTH];
    for (size_t k = 0; k < LENGTH; k++) {
        u[k] = reach * (2 * (double)k / (LENGTH - 1) - 1);
        weights[k] = exp(-u[k] * u[k] / 4);
        ones[k] = 1;
    }
    TR_KERNEL_SELECT(tr_evaluation)->arguments(basis, LENGTH, u, x);
    double truth[TR_MAX_ORDERS];
    draw(8, degree + 1, truth);
    tr_series series = {&tr_recurrences()[basis], degree, truth};
    double target[LENGTH];
    const double squares = kernels->multiply_series(LENGTH, &series, x, 2, weights, target);
    for (size_t k = 0; k < LENGTH; k++) {
        assert_near(target[k], 2 * weights[k] * plain_series(basis, degree, truth, u[k]), 1e-11);
    }
    assert_relative(squares, plain_dot(target, target), 1e-13);

    double found[TR_MAX_ORDERS];
    series.coefficients = found;
    tr_weighted_sums sums;
    kernels->weighted_sums(LENGTH, &series, x, weights, ones, target, &sums);
    assert_relative(tr_normal_equations_fit_series(&sums, &series), squares, 1e-10);
    for (size_t order = 0; order <= degree; order++) {
        assert_near(found[order], 2 * truth[order], 1e-8);
    }
}

UNIT_TEST(a_series_is_recovered_from_its_weighted_values) {
    for (size_t degree = 1; degree <= TR_MAX_DEGREE; degree++) {
        check_series_round_trip(TR_HERMITE, degree, 11);
        check_series_round_trip(TR_LEGENDRE, degree, 3);
    }
}

UNIT_TEST(a_dependent_unknown_is_set_to_zero) {
    /* The columns (1, 0), (2, 0) and (1, 1), and the target (3, 1). */
    double gram[] = {1, 2, 1, 2, 4, 2, 1, 2, 2};
    double right[] = {3, 6, 4};
    assert_near(tr_normal_equations_solve(3, gram, right), 10, 1e-14);
    assert_near(right[0], 2, 1e-14);
    assert_near(right[1], 0, 0);
    assert_near(right[2], 1, 1e-14);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_lra_matches_its_definition),
        cmocka_unit_test(a_pce_matches_its_definition),
        cmocka_unit_test(legendre_arguments_match_the_error_function),
        cmocka_unit_test(a_logarithm_is_undone_over_the_whole_range),
        cmocka_unit_test(row_operations_match_plain_loops),
        cmocka_unit_test(projection_takes_out_cosines),
        cmocka_unit_test(a_series_is_recovered_from_its_weighted_values),
        cmocka_unit_test(a_dependent_unknown_is_set_to_zero),
    };
    int failed = 0;
    for (int isa = (int)tr_isa_get(); isa >= TR_ISA_PORTABLE; isa--) {
        tr_isa_limit((tr_isa)isa);
        failed += cmocka_run_group_tests_name(tr_isa_name((tr_isa)isa), tests, NULL, NULL);
    }
    return failed;
}
