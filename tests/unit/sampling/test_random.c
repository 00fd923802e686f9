#include "unit.h"

#include "sampling/random_kernel.h"

#include <gsl/gsl_cdf.h>
#include <stdbool.h>
#include <tailrank/random.h>

enum {
    ROWS = 5,
    POINTS = 203,
    BLOCK = ROWS * POINTS
};

static const tr_stream STREAM = {0x0123456789abcdef};
/* The block straddles the carry into the counter's second word. */
static const uint64_t FIRST = (UINT64_C(7) << 32) - 101;

static double plain_uniform(uint64_t point, size_t row) {
    const philox4x32_ctr_t all =
        tr_philox(STREAM.key, point, (uint32_t)(row / 2), TR_PURPOSE_UNIFORM);
    const uint32_t *words = all.v + row % 2 * 2;
    return ldexp(words[0] & 0xfffff, -20) + ldexp(words[1] + 0.5, -52);
}

static double plain_normal(uint64_t point, size_t row) {
    const uint32_t group = (uint32_t)(row / 4);
    const size_t even = row % 4 - row % 2;
    const philox4x32_ctr_t words = tr_philox(STREAM.key, point, group, TR_PURPOSE_NORMAL);
    const uint32_t part = tr_philox(STREAM.key, point, group, TR_PURPOSE_TAIL).v[even];
    const double within = words.v[even] < 1 << 20 ? ldexp(part + 0.5, -32) : 0.5;
    const double radius = sqrt(-2 * log(ldexp(words.v[even] + within, -32)));
    const uint32_t direction = words.v[even + 1];
    const double angle = (ldexp((direction & 0x3fffffff) + 0.5, -30) - 0.5) * M_PI / 2;
    const bool along = (direction >> 30 & 1) == row % 2;
    return along ? (direction >> 31 ? -radius : radius) * cos(angle) : radius * sin(angle);
}

UNIT_TEST(each_kernel_follows_random123_and_libm) {
    enum {
        COUNT = 20011, /* enough to meet some radii that take a second word */
        NUMBERS = ROWS * COUNT
    };
    static double u[NUMBERS];
    static double p[NUMBERS];
    for (tr_isa isa = TR_ISA_PORTABLE; isa <= TR_ISA_AVX512; isa++) {
        tr_isa_limit(isa);
        tr_random_normal(STREAM, ROWS, FIRST, COUNT, u);
        tr_random_uniform(STREAM, ROWS, FIRST, COUNT, p);
        double largest = 0;
        for (size_t i = 0; i < NUMBERS; i++) {
            assert_relative(u[i], plain_normal(FIRST + i % COUNT, i / COUNT), 1e-13);
            assert_near(p[i], plain_uniform(FIRST + i % COUNT, i / COUNT), 0);
            largest = fmax(largest, fabs(u[i]));
        }
        assert_between(largest, 4.08, 6);
    }
}

UNIT_TEST(the_kernels_agree_bit_for_bit) {
    enum {
        COUNT = 100003
    };
    static double expected[2 * COUNT];
    static double u[2 * COUNT];
    tr_isa_limit(TR_ISA_PORTABLE);
    tr_random_normal(STREAM, 2, FIRST, COUNT, expected);
    for (tr_isa isa = TR_ISA_AVX2; isa <= TR_ISA_AVX512; isa++) {
        tr_isa_limit(isa);
        tr_random_normal(STREAM, 2, FIRST, COUNT, u);
        assert_memory_equal(u, expected, sizeof u);
    }
}

UNIT_TEST(any_part_of_a_block_has_the_same_numbers) {
    double whole[BLOCK];
    tr_random_normal(STREAM, ROWS, FIRST, POINTS, whole);
    for (size_t count = 0; count < POINTS / 2; count++) {
        const size_t rows = 1 + count % ROWS;
        const size_t skipped = POINTS / 2 - count;
        double part[BLOCK] = {0};
        tr_random_normal(STREAM, rows, FIRST + skipped, count, part);
        for (size_t row = 0; row < rows; row++) {
            assert_memory_equal(part + row * count, whole + row * POINTS + skipped,
                                count * sizeof *part);
        }
        assert_near(part[rows * count], 0, 0);
    }
}

/* The squared radius of a normal pair is chi-squared, with two degrees of freedom. */
UNIT_TEST(the_far_tail_has_its_exact_probability) {
    for (tr_isa isa = TR_ISA_PORTABLE; isa <= TR_ISA_AVX512; isa++) {
        tr_isa_limit(isa);
        for (uint32_t step = 0; step <= 650; step++) {
            const double p = fmin(exp2(-0.1 * step), 1 - 0x1p-33);
            double u[2];
            TR_KERNEL_SELECT(tr_random_kernel)->normal_pair(p, step * 2654435761U, u);
            assert_relative(gsl_cdf_chisq_Q(u[0] * u[0] + u[1] * u[1], 2), p, 1e-11);
        }
    }
}

static void assert_count(double count, double expected) {
    assert_near(count, expected, 4 * sqrt(expected));
}

UNIT_TEST(normal_numbers_fill_equal_cells_of_the_plane_evenly) {
    enum {
        COUNT = 1 << 18,
        SIDE = 16,
        CELLS = SIDE * SIDE
    };
    static double u[3 * COUNT];
    tr_random_normal(tr_stream_from_seed(1), 3, 0, COUNT, u);
    /* Within a pair, across pairs, and from one point to the next. */
    const size_t partners[] = {COUNT, (size_t)2 * COUNT, 1};
    for (size_t i = 0; i < COUNT_OF(partners); i++) {
        double counts[SIDE][SIDE] = {{0}};
        for (size_t k = 0; k < COUNT; k += 2) {
            counts[(size_t)(SIDE * gsl_cdf_ugaussian_P(u[k]))]
                  [(size_t)(SIDE * gsl_cdf_ugaussian_P(u[k + partners[i]]))]++;
        }
        const double expected = COUNT / 2.0 / CELLS;
        double chi_squared = 0;
        for (size_t cell = 0; cell < CELLS; cell++) {
            chi_squared += pow(counts[cell / SIDE][cell % SIDE] - expected, 2) / expected;
        }
        assert_between(gsl_cdf_chisq_P(chi_squared, CELLS - 1), 1e-4, 1 - 1e-4);
    }
}

UNIT_TEST(seeds_and_branches_are_unrelated) {
    enum {
        COUNT = 10000
    };
    const tr_stream one = tr_stream_from_seed(1);
    const tr_stream streams[] = {one,
                                 tr_stream_from_seed(0),
                                 tr_stream_from_seed(1 + (UINT64_C(1) << 32)),
                                 tr_stream_branch(one, 0),
                                 tr_stream_branch(one, 1),
                                 tr_stream_branch(one, UINT64_C(1) << 32),
                                 tr_stream_branch(tr_stream_branch(one, 0), 0),
                                 tr_stream_branch(tr_stream_from_seed(0), 1)};
    static double u[COUNT_OF(streams)][COUNT];
    for (size_t i = 0; i < COUNT_OF(streams); i++) {
        tr_random_normal(streams[i], 1, 0, COUNT, u[i]);
        for (size_t j = 0; j < i; j++) {
            double same_signs = 0;
            for (size_t k = 0; k < COUNT; k++) {
                same_signs += u[i][k] * u[j][k] > 0;
            }
            assert_count(same_signs, COUNT / 2.0);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_kernel_follows_random123_and_libm),
        cmocka_unit_test(the_kernels_agree_bit_for_bit),
        cmocka_unit_test(any_part_of_a_block_has_the_same_numbers),
        cmocka_unit_test(the_far_tail_has_its_exact_probability),
        cmocka_unit_test(normal_numbers_fill_equal_cells_of_the_plane_evenly),
        cmocka_unit_test(seeds_and_branches_are_unrelated),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
