/* What every unit test includes: cmocka, and assertions on numbers. */
#ifndef TESTS_UNIT_UNIT_H
#define TESTS_UNIT_UNIT_H

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#include <cmocka.h>
#include <tailrank/status.h>

#define UNIT_TEST(name) static void name(void **state __attribute__((unused)))
#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

static inline void check_between(double value, double low, double high, const char *expression,
                                 const char *file, int line) {
    if (!(value >= low && value <= high)) {
        print_error("%s is %.17g, outside [%.17g, %.17g]\n", expression, value, low, high);
        _fail(file, line);
    }
}

static inline void check_near(double value, double expected, double absolute, double relative,
                              const char *expression, const char *file, int line) {
    const double tolerance = absolute + relative * fabs(expected);
    check_between(value, expected - tolerance, expected + tolerance, expression, file, line);
}

/* The abort is never reached: it tells the static analyser that a failed test does not go on. */
static inline void check_ok(tr_status status, const char *file, int line) {
    if (status != TR_OK) {
        print_error("status %d: %s\n", (int)status, tr_error_message());
        _fail(file, line);
        abort();
    }
}

#define assert_between(value, low, high) check_between(value, low, high, #value, __FILE__, __LINE__)
#define assert_near(value, expected, tolerance)                                                    \
    check_near(value, expected, tolerance, 0, #value, __FILE__, __LINE__)
#define assert_relative(value, expected, tolerance)                                                \
    check_near(value, expected, 0, tolerance, #value, __FILE__, __LINE__)
#define assert_ok(status) check_ok(status, __FILE__, __LINE__)

#endif
