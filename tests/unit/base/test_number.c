/* Numbers to text and back, against the C library. */
#include "base/number.h"
#include "unit.h"

#include <float.h>
#include <stdio.h>
#include <string.h>

enum {
    TRIALS = 100000
};

static double random_double(GRand *random) {
    double value = NAN;
    while (!isfinite(value)) {
        const uint64_t bits = (uint64_t)g_rand_int(random) << 32 | g_rand_int(random);
        memcpy(&value, &bits, sizeof value);
    }
    return value;
}

static int significant_digits(const char *text) {
    int count = 0;
    int last = 0;
    for (const char *at = text + strspn(text, "-0."); *at && *at != 'e'; at++) {
        count += *at != '.';
        last = *at > '0' ? count : last;
    }
    return last;
}

static void assert_parses(const char *text, double expected) {
    double value = NAN;
    assert_true(number_parse(text, strlen(text), &value));
    assert_near(value, expected, 0);
}

static void assert_shortest(double value) {
    g_autoptr(GString) text = g_string_new(NULL);
    number_append(text, value);
    assert_near(strtod(text->str, NULL), value, 0);
    assert_parses(text->str, value);
    const int digits = significant_digits(text->str);
    if (digits > 1) {
        g_autofree char *shorter = g_strdup_printf("%.*e", digits - 2, value);
        assert_true(strtod(shorter, NULL) != value);
    }
}

UNIT_TEST(written_numbers_are_exact_and_shortest) {
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    for (int trial = 0; trial < TRIALS; trial++) {
        assert_shortest(trial % 2 ? random_double(random) : g_rand_double_range(random, -9, 9));
    }
    for (int power = DBL_MIN_EXP - DBL_MANT_DIG; power < DBL_MAX_EXP; power++) {
        assert_shortest(ldexp(1, power));
        assert_shortest(nextafter(ldexp(1, power), 0));
    }
    assert_shortest(DBL_MAX);
}

UNIT_TEST(written_numbers_look_familiar) {
    const double values[] = {0, -2.5, 210000, 0.0001, 1e-5, 1e16, 1e23, 3.78e-101, 0.1 + 0.2};
    g_autoptr(GString) text = g_string_new(NULL);
    for (size_t i = 0; i < COUNT_OF(values); i++) {
        number_append(g_string_append_c(text, ' '), values[i]);
    }
    assert_string_equal(text->str,
                        " 0 -2.5 210000 0.0001 1e-05 1e+16 1e+23 3.78e-101 0.30000000000000004");
}

UNIT_TEST(reading_agrees_with_strtod) {
    g_autoptr(GRand) random = g_rand_new_with_seed(2);
    for (int trial = 0; trial < TRIALS; trial++) {
        g_autofree char *text = g_strdup_printf("%.*e", trial % 24, random_double(random) / 2);
        assert_parses(text, strtod(text, NULL));
    }
    assert_parses("9007199254740993", 0x1p53);
    assert_parses("9007199254740995", 0x1p53 + 4);
    assert_parses("9007199254740993.000000000000000000001", 0x1p53 + 2);
    assert_parses("1e-99999999999999999999", 0);
}

UNIT_TEST(fortran_spellings_are_read) {
    assert_parses("1.5D+03", 1500);
    assert_parses("3.78-101", 3.78e-101);
    assert_parses("-.25+101", -2.5e100);
    assert_parses("+1.q2", 100);
}

UNIT_TEST(anything_else_is_refused) {
    const char *texts[] = {"",
                           "-",
                           ".",
                           "1e",
                           "1.5E+",
                           "NaN",
                           "inf",
                           "***",
                           "1,5",
                           "1e999",
                           "0x10",
                           " 1",
                           "2020-101",
                           "1.5-2",
                           "e5",
                           "1.2.3",
                           "1e5x",
                           "--1",
                           "-0.147700-0.250000"};
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        double value;
        assert_false(number_parse(texts[i], strlen(texts[i]), &value));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(written_numbers_are_exact_and_shortest),
        cmocka_unit_test(written_numbers_look_familiar),
        cmocka_unit_test(reading_agrees_with_strtod),
        cmocka_unit_test(fortran_spellings_are_read),
        cmocka_unit_test(anything_else_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
