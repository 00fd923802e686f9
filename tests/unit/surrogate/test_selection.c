/* What each rule of the surrogates' searches is for. */
#include "support/surrogate_cases.h"
#include "surrogate/growing_qr.h"
#include "unit.h"

/* Varies too fast for any polynomial, with a variance of 1. */
static double noise(const double *u) {
    return M_SQRT2 * sin(1e6 * u[0]);
}

static double noisy_sum(size_t dimension, const double *u) {
    return input_sum(dimension, u) + noise(u);
}

static double faintly_curved(size_t dimension, const double *u) {
    return noisy_sum(dimension, u) + 0.05 * u[0] * u[0];
}

static double odd_cubic(size_t dimension, const double *u) {
    (void)dimension;
    return 10 + plain_polynomial(TR_LEGENDRE, 1, u[0]) +
           0.3 * plain_polynomial(TR_LEGENDRE, 3, u[0]);
}

static double pure_quintic(size_t dimension, const double *u) {
    (void)dimension;
    return plain_polynomial(TR_LEGENDRE, 5, u[0]);
}

static double constant_but_for_rounding(size_t dimension, const double *u) {
    (void)dimension;
    return u[0] > 0 ? 0.3 : nextafter(0.3, 1);
}

typedef struct {
    size_t degree, points;
    double error;
} pce_choice;

static pce_choice choose_pce(surrogate_case sample, size_t max_bytes) {
    tr_pce_fitter *fitter = NULL;
    tr_pce *pce = NULL;
    assert_ok(tr_pce_fitter_create(&fitter));
    tr_pce_fitter_set_memory(fitter, max_bytes);
    assert_ok(tr_pce_fitter_fit(fitter, &sample.data, &pce));
    const pce_choice choice = {tr_pce_fitter_degree(fitter), tr_pce_fitter_points(fitter),
                               tr_pce_fitter_loo_error(fitter)};
    tr_pce_free(pce);
    tr_pce_fitter_free(fitter);
    case_free(&sample);
    return choice;
}

typedef struct {
    size_t degree;
    double error;
} lra_choice;

static lra_choice choose_lra(const surrogate_case *sample, size_t max_degree, uint64_t seed) {
    tr_lra_fitter *fitter = NULL;
    tr_lra *lra = NULL;
    assert_ok(tr_lra_fitter_create(&fitter));
    tr_lra_fitter_set_degrees(fitter, 1, max_degree);
    tr_lra_fitter_set_stream(fitter, tr_stream_from_seed(seed));
    assert_ok(tr_lra_fitter_fit(fitter, &sample->data, &lra));
    const lra_choice choice = {lra->degree, tr_lra_fitter_cv_error(fitter)};
    tr_lra_free(lra);
    tr_lra_fitter_free(fitter);
    return choice;
}

UNIT_TEST(a_large_basis_on_part_of_the_runs_does_not_win_by_luck) {
    for (uint64_t seed = 1; seed <= 8; seed++) {
        const surrogate_case sample = case_random(noisy_sum, TR_HERMITE, 4, 8000, seed);
        assert_int_equal(choose_pce(sample, 600000).points, 8000);
    }
}

UNIT_TEST(a_gain_of_a_few_thousandths_does_not_raise_the_degree) {
    const surrogate_case sample = case_random(faintly_curved, TR_HERMITE, 2, 20000, 1);
    assert_int_equal(choose_pce(sample, SIZE_MAX).degree, 1);
}

UNIT_TEST(the_search_goes_on_while_nothing_is_explained) {
    const surrogate_case sample = case_random(pure_quintic, TR_LEGENDRE, 1, 2000, 1);
    assert_int_equal(choose_pce(sample, SIZE_MAX).degree, 5);
}

UNIT_TEST(rounding_is_not_a_response) {
    const surrogate_case sample = case_random(constant_but_for_rounding, TR_HERMITE, 2, 30, 1);
    assert_near(choose_pce(sample, SIZE_MAX).error, 0, 0);
}

UNIT_TEST(an_odd_response_gains_only_at_every_second_degree) {
    const surrogate_case sample = case_random(odd_cubic, TR_LEGENDRE, 1, 1000, 1);
    assert_int_equal(choose_lra(&sample, 10, 1).degree, 3);
    case_free(&sample);
}

UNIT_TEST(the_error_of_a_small_design_hardly_depends_on_the_seed) {
    const surrogate_case sample = case_random(lognormal_product, TR_HERMITE, 3, 30, 1);
    double least = HUGE_VAL;
    double most = 0;
    for (uint64_t seed = 1; seed <= 8; seed++) {
        const double error = choose_lra(&sample, 1, seed).error;
        least = fmin(least, error);
        most = fmax(most, error);
    }
    assert_between(most / least, 1, 1.3);
    case_free(&sample);
}

UNIT_TEST(nearly_dependent_terms_stay_orthogonal_and_dependent_ones_are_refused) {
    const surrogate_case sample = case_random(input_sum, TR_HERMITE, 2, 50, 1);
    tr_regression regression;
    tr_growing_qr qr;
    assert_ok(tr_regression_init(&regression, &sample.data));
    assert_ok(tr_growing_qr_init(&qr, &regression, 3));
    const double shares_of_second[] = {0, 1e-6, 0.3};
    for (size_t t = 0; t < COUNT_OF(shares_of_second); t++) {
        for (size_t k = 0; k < 50; k++) {
            tr_growing_qr_q(&qr, t)[k] = sample.u[k] + shares_of_second[t] * sample.u[50 + k];
        }
        assert_int_equal(tr_growing_qr_add(&qr), t < 2);
    }
    assert_near(regression.kernels->dot(regression.length, qr.q, tr_growing_qr_q(&qr, 1)), 0,
                1e-14);
    tr_growing_qr_clear(&qr);
    tr_regression_clear(&regression);
    case_free(&sample);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_large_basis_on_part_of_the_runs_does_not_win_by_luck),
        cmocka_unit_test(a_gain_of_a_few_thousandths_does_not_raise_the_degree),
        cmocka_unit_test(the_search_goes_on_while_nothing_is_explained),
        cmocka_unit_test(rounding_is_not_a_response),
        cmocka_unit_test(an_odd_response_gains_only_at_every_second_degree),
        cmocka_unit_test(the_error_of_a_small_design_hardly_depends_on_the_seed),
        cmocka_unit_test(nearly_dependent_terms_stay_orthogonal_and_dependent_ones_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
