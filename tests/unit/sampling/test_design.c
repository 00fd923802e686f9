#include "unit.h"

#include "sampling/cube.h"
#include "support/allocation_sweep.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_statistics_double.h>
#include <stdbool.h>
#include <string.h>
#include <tailrank/design.h>

enum {
    DIMENSION = 7,
    LARGEST = 1000
};

static const tr_stream STREAM = {11};

/* The figures are those of scipy.stats.qmc.Sobol(2000, scramble=False), version 1.10.1. */
UNIT_TEST(sobol_points_match_scipy_in_every_dimension) {
    static double p[TR_SOBOL_MAX_DIMENSION][LARGEST];
    assert_ok(tr_cube_sobol(TR_SOBOL_MAX_DIMENSION, LARGEST, &p[0][0]));
    assert_near(p[52][99], 4608 * 0x1p-16, 0);
    assert_near(p[1999][99], 38400 * 0x1p-16, 0);
    double weighted_sum = 0;
    for (size_t i = 0; i < TR_SOBOL_MAX_DIMENSION; i++) {
        for (size_t k = 0; k < LARGEST; k++) {
            weighted_sum += 1024 * p[i][k] * (double)((i + 1) * (k + 1));
        }
    }
    assert_near(weighted_sum, 512805975314528.0, 0);
}

/* This point, from scipy too, is the sum of the first 16 direction numbers. */
UNIT_TEST(sobol_directions_follow_their_recurrence) {
    enum {
        ROWS = 53,
        COUNT = 43690
    };
    static double p[ROWS][COUNT];
    assert_ok(tr_cube_sobol(ROWS, COUNT, &p[0][0]));
    assert_near(p[2][COUNT - 1], 45311 * 0x1p-16, 0);
    assert_near(p[52][COUNT - 1], 4389 * 0x1p-16, 0);
}

UNIT_TEST(the_first_sobol_points_are_finite) {
    const size_t size = 3;
    double u[2 * 3];
    assert_ok(tr_design_generate(TR_DESIGN_SOBOL, STREAM, 2, 1, &size, u));
    const double quartile = gsl_cdf_ugaussian_Pinv(0.75);
    const double expected[] = {0, quartile, -quartile, 0, -quartile, quartile};
    for (size_t i = 0; i < COUNT_OF(u); i++) {
        assert_near(u[i], expected[i], 1e-15);
    }
}

UNIT_TEST(quantiles_match_gsl_in_both_tails) {
    for (int step = 0; step < 5200; step++) {
        const double p = exp2(-1 - step / 100.0);
        double u[] = {p, 1 - p};
        tr_cube_to_standard(COUNT_OF(u), u);
        assert_relative(u[0], gsl_cdf_ugaussian_Pinv(p), 1e-13);
        assert_relative(u[1], gsl_cdf_ugaussian_Pinv(1 - p), 1e-13);
    }
}

static size_t filled_strata(const double *u, size_t size) {
    bool taken[LARGEST] = {0};
    size_t filled = 0;
    for (size_t k = 0; k < size; k++) {
        const size_t stratum = (size_t)(gsl_cdf_ugaussian_P(u[k]) * (double)size);
        filled += !taken[stratum];
        taken[stratum] = true;
    }
    return filled;
}

UNIT_TEST(sizes_that_divide_each_other_are_all_latin_hypercubes) {
    const size_t sizes[] = {1, 5, 50, 100, 500, LARGEST};
    static double u[DIMENSION][LARGEST];
    assert_ok(tr_design_generate(TR_DESIGN_LHS, STREAM, DIMENSION, COUNT_OF(sizes), sizes, u[0]));
    for (size_t i = 0; i < DIMENSION; i++) {
        for (size_t s = 0; s < COUNT_OF(sizes); s++) {
            assert_int_equal(filled_strata(u[i], sizes[s]), sizes[s]);
        }
        for (size_t j = 0; j < i; j++) {
            assert_near(gsl_stats_correlation(u[i], 1, u[j], 1, LARGEST), 0, 4 / sqrt(LARGEST));
        }
    }
}

UNIT_TEST(other_sizes_fill_nearly_every_stratum) {
    const size_t sizes[] = {30, 50, 200, 500, LARGEST};
    static double u[DIMENSION][LARGEST];
    assert_ok(tr_design_generate(TR_DESIGN_LHS, STREAM, DIMENSION, COUNT_OF(sizes), sizes, u[0]));
    for (size_t i = 0; i < DIMENSION; i++) {
        for (size_t s = 1; s < COUNT_OF(sizes); s++) {
            assert_between((double)filled_strata(u[i], sizes[s]) / (double)sizes[s], 0.9, 1);
        }
    }
}

UNIT_TEST(a_design_stays_when_sizes_or_variables_are_added) {
    const size_t sizes[] = {30, 50, 120};
    for (tr_design_method method = TR_DESIGN_SOBOL; method <= TR_DESIGN_RANDOM; method++) {
        double small[DIMENSION - 1][50];
        double large[DIMENSION][120];
        assert_ok(tr_design_generate(method, STREAM, DIMENSION - 1, 2, sizes, small[0]));
        assert_ok(tr_design_generate(method, STREAM, DIMENSION, 3, sizes, large[0]));
        for (size_t i = 0; i < DIMENSION - 1; i++) {
            assert_memory_equal(small[i], large[i], sizeof small[i]);
        }
        assert_ok(tr_design_generate(method, tr_stream_from_seed(2), 1, 2, sizes, small[0]));
        assert_int_equal(small[0][0] == large[0][0], method == TR_DESIGN_SOBOL);
    }
}

UNIT_TEST(bad_sizes_and_dimensions_are_refused) {
    const size_t sizes[] = {2, 2, 0};
    double u[4];
    assert_int_equal(tr_design_generate(TR_DESIGN_LHS, STREAM, 1, 0, sizes, u), TR_INVALID);
    assert_int_equal(tr_design_generate(TR_DESIGN_LHS, STREAM, 1, 2, sizes, u), TR_INVALID);
    assert_int_equal(tr_design_generate(TR_DESIGN_LHS, STREAM, 1, 1, sizes + 2, u), TR_INVALID);
    assert_int_equal(tr_design_generate(TR_DESIGN_SOBOL, STREAM, 2001, 1, sizes, u), TR_INVALID);
    assert_non_null(strstr(tr_error_message(), "2001"));
}

static tr_status generate_latin(void *context) {
    const size_t size = 4;
    return tr_design_generate(TR_DESIGN_LHS, STREAM, 1, 1, &size, context);
}

UNIT_TEST(failed_allocations_are_reported) {
    double u[4];
    sweep_allocations(generate_latin, u);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sobol_points_match_scipy_in_every_dimension),
        cmocka_unit_test(sobol_directions_follow_their_recurrence),
        cmocka_unit_test(the_first_sobol_points_are_finite),
        cmocka_unit_test(quantiles_match_gsl_in_both_tails),
        cmocka_unit_test(sizes_that_divide_each_other_are_all_latin_hypercubes),
        cmocka_unit_test(other_sizes_fill_nearly_every_stratum),
        cmocka_unit_test(a_design_stays_when_sizes_or_variables_are_added),
        cmocka_unit_test(bad_sizes_and_dimensions_are_refused),
        cmocka_unit_test(failed_allocations_are_reported),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
