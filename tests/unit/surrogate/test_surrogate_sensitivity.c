/* Moments and Sobol' indices from the coefficients of both kinds of surrogate. */
#include "support/allocation_sweep.h"
#include "support/surrogate_cases.h"
#include "unit.h"

enum {
    MOST_INPUTS = 4
};

typedef struct {
    double mean, variance;
    double first[MOST_INPUTS], total[MOST_INPUTS]; /* partial variances */
} known_answer;

typedef struct {
    tr_lra *lra;
    tr_pce *pce;
    tr_lra_quality lra_quality;
    tr_pce_quality pce_quality;
    double first[MOST_INPUTS], total[MOST_INPUTS];
    tr_sensitivity found;
} both;

static void fit_both(const surrogate_case *sample, size_t rank, both *fits) {
    static const double q = 0.5;
    tr_lra_options lra_options = tr_lra_defaults();
    lra_options.min_rank = lra_options.max_rank = rank;
    lra_options.min_degree = lra_options.max_degree;
    tr_pce_options pce_options = tr_pce_defaults();
    pce_options.q = &q;
    pce_options.q_count = 1;
    assert_ok(tr_lra_fit(&sample->data, &lra_options, &fits->lra, &fits->lra_quality));
    assert_ok(tr_pce_fit(&sample->data, &pce_options, &fits->pce, &fits->pce_quality));
    fits->found = (tr_sensitivity){.first = fits->first, .total = fits->total};
}

static void release(const both *fits, const surrogate_case *sample) {
    tr_lra_free(fits->lra);
    tr_pce_free(fits->pce);
    case_free(sample);
}

static void check(const tr_sensitivity *found, size_t dimension, const known_answer *known,
                  double tolerance) {
    assert_relative(found->mean, known->mean, tolerance);
    assert_relative(found->std, sqrt(known->variance), tolerance);
    for (size_t i = 0; i < dimension; i++) {
        assert_near(found->first[i], known->first[i] / known->variance, tolerance);
        assert_near(found->total[i], known->total[i] / known->variance, tolerance);
    }
}

static void check_both(case_function function, size_t dimension, size_t rank,
                       const known_answer *known) {
    const double tolerance = 0.01;
    const surrogate_case sample = case_random(function, TR_LEGENDRE, dimension, 1500, 1);
    both fits;
    fit_both(&sample, rank, &fits);
    assert_ok(tr_lra_sensitivity(fits.lra, &fits.found));
    check(&fits.found, dimension, known, tolerance);
    assert_ok(tr_pce_sensitivity(fits.pce, &fits.found));
    check(&fits.found, dimension, known, tolerance);
    release(&fits, &sample);
}

UNIT_TEST(the_ishigami_function_has_its_known_indices) {
    const double first = pow(1 + 0.1 * pow(M_PI, 4) / 5, 2) / 2;
    const double second = 7.0 * 7 / 8;
    const double joint = 0.01 * pow(M_PI, 8) * (1.0 / 18 - 1.0 / 50);
    const known_answer known = {
        3.5, first + second + joint, {first, second, 0}, {first + joint, second, joint}};
    check_both(ishigami, 3, 8, &known);
}

static const double G_PARAMETERS[MOST_INPUTS] = {0, 1, 4.5, 99};

static double sobol_g(size_t dimension, const double *u) {
    double product = 1;
    for (size_t i = 0; i < dimension; i++) {
        product *= (2 * fabs(erf(u[i] * M_SQRT1_2)) + G_PARAMETERS[i]) / (1 + G_PARAMETERS[i]);
    }
    return product;
}

UNIT_TEST(the_sobol_g_function_has_its_known_indices) {
    known_answer known = {.mean = 1};
    double second_moment = 1;
    for (size_t i = 0; i < MOST_INPUTS; i++) {
        known.first[i] = 1 / (3 * pow(1 + G_PARAMETERS[i], 2));
        second_moment *= 1 + known.first[i];
    }
    known.variance = second_moment - 1;
    for (size_t i = 0; i < MOST_INPUTS; i++) {
        known.total[i] = second_moment * known.first[i] / (1 + known.first[i]);
    }
    check_both(sobol_g, MOST_INPUTS, 1, &known);
}

static tr_status attempt_sensitivity(void *context) {
    both *fits = context;
    return tr_lra_sensitivity(fits->lra, &fits->found);
}

/* 1e200 ((1e9 + u1) + u1 u2), whose variance is out of range and far below its squared mean. */
UNIT_TEST(an_lra_keeps_its_digits_beside_a_large_mean) {
    both fits = {0};
    fits.found = (tr_sensitivity){.first = fits.first, .total = fits.total};
    assert_ok(tr_lra_create(2, 2, 1, &fits.lra));
    const double coefficients[] = {1e9, 1, 1, 0, 0, 1, 0, 1};
    for (size_t j = 0; j < COUNT_OF(coefficients); j++) {
        fits.lra->coefficients[j] = coefficients[j];
    }
    fits.lra->weights[0] = fits.lra->weights[1] = 1e200;
    sweep_allocations(attempt_sensitivity, &fits);
    fits.found.mean /= 1e200;
    fits.found.std /= 1e200;
    check(&fits.found, 2, &(known_answer){1e9, 2, {1, 0}, {2, 1}}, 1e-14);

    fits.lra->transform = TR_TRANSFORM_LOG;
    assert_int_equal(tr_lra_sensitivity(fits.lra, &fits.found), TR_INVALID);
    tr_lra_free(fits.lra);
}

static void check_constant(tr_model model, const surrogate_case *sample,
                           const tr_sensitivity *found) {
    double y = nan("");
    assert_ok(model.evaluate(model.context, 1, sample->u, &y));
    assert_near(y, sample->y[0], 0);
    assert_near(found->mean, sample->y[0], 0);
    assert_near(found->std, 0, 0);
    assert_true(isnan(found->first[0]) && isnan(found->total[1]));
}

UNIT_TEST(a_constant_response_gives_constant_surrogates_without_indices) {
    const double constants[] = {192.53, 0, -1e-310};
    for (size_t c = 0; c < COUNT_OF(constants); c++) {
        const surrogate_case sample = case_random(input_sum, TR_HERMITE, 2, 20, 2);
        for (size_t k = 0; k < sample.data.count; k++) {
            sample.y[k] = constants[c];
        }
        both fits;
        fit_both(&sample, 1, &fits);
        assert_true(fits.lra_quality.cv_error == 0 && fits.pce_quality.loo_error == 0);
        assert_ok(tr_lra_sensitivity(fits.lra, &fits.found));
        check_constant(tr_lra_model(fits.lra), &sample, &fits.found);
        assert_ok(tr_pce_sensitivity(fits.pce, &fits.found));
        check_constant(tr_pce_model(fits.pce), &sample, &fits.found);
        release(&fits, &sample);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_ishigami_function_has_its_known_indices),
        cmocka_unit_test(the_sobol_g_function_has_its_known_indices),
        cmocka_unit_test(an_lra_keeps_its_digits_beside_a_large_mean),
        cmocka_unit_test(a_constant_response_gives_constant_surrogates_without_indices),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
