#include "formats/formula.h"
#include "support/study_files.h"
#include "unit.h"

static const char *const names[] = {"x", "e", "E", "N", "σ_y", "荷重", "µ", "gap", "min", "v0"};
static const double values[] = {3, 5, 7, 11, 13, 17, 19, NAN, 23, 29};

static double value_of(const char *text) {
    GError *error = NULL;
    formula *compiled = formula_compile(text, COUNT_OF(names), names, &error);
    assert_string_equal(error ? error->message : "", "");
    double result = 0;
    formula_evaluate(compiled, 1, values, &result);
    formula_free(compiled);
    return result;
}

UNIT_TEST(formulas_follow_the_rules_of_arithmetic) {
    const struct {
        const char *text;
        double value;
    } cases[] = {{"-x^2", -9},
                 {"-x**2", -9},
                 {"-2^2", -4},
                 {"2^3^2", 512},
                 {"2**-x", 0.125},
                 {"2^-x*4", 0.5},
                 {"x^-2^2", 1.0 / 81},
                 {"e - x - 1", 1},
                 {"E/e/2", 0.7},
                 {"x - -e", 8},
                 {"x*-e", -15},
                 {"--x", 3},
                 {"x + +e", 8},
                 {"x - - -e", -2},
                 {"-(-x)^2", -9},
                 {"pi", G_PI},
                 {"log(exp(2))", 2},
                 {"log10(1e3)", 3},
                 {"1e1*e+1E-1*E", 50.7},
                 {"1.5D+03", 1500},
                 {"2*e-1", 9},
                 {"N + σ_y*荷重", 232},
                 {"μ", 19},
                 {"min(min, v0, 99)", 23},
                 {"max(1,5)", 5},
                 {"x > 2 ? e : E", 5},
                 {"x > 4 ? 1 : x > 2 ? 2 : 3", 2},
                 {"(x <= 3) + (x != 3) + (e == 5)", 2},
                 {"1 < x && x < 2 || e > 4", 1},
                 {"0.5 && 0.5", 1},
                 {"0.5 || 0", 1},
                 {"abs(-x) + sqrt (16)", 7},
                 {"Sin(pi/6) + cos(0) + tan(pi/4)", 2.5},
                 {"atan2(1, 0)", G_PI / 2},
                 {"asinh(-1e9)", asinh(-1e9)},
                 {"x\n * 2", 6},
                 {"pow(x, 2) + floor(2.5) + sign(-x)", 10},
                 {"(x - 3)*1e300*1e300", 0},
                 {"(x - 3.0000001)*1e7", (3 - 3.0000001) * 1e7},
                 {"(x + 1e17) - 1e17", (3 + 1e17) - 1e17}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        check_near(value_of(cases[i].text), cases[i].value, 0, 1e-15, cases[i].text, __FILE__,
                   __LINE__);
    }
}

UNIT_TEST(what_is_not_a_number_stays_so) {
    static const char *const texts[] = {
        "min(1, gap)", "max(gap, 1)", "gap > 0 ? 1 : 2",      "x > 0 ? 1 : gap",
        "gap^0",       "0*gap",       "min(1, sqrt(-x))",     "max(1, log(-x))",
        "1/(x - 3)",   "exp(1000)",   "sqrt(-x) > 1 ? 1 : 2", "sqrt(-x) ? 1 : 2"};
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        assert_string_equal(isnan(value_of(texts[i])) ? "" : texts[i], "");
    }
    assert_near(value_of("x < 0 ? sqrt(-x) : 4"), 4, 0);
    assert_near(value_of("x < 0 && log(-x) > 1 ? 3 : 4"), 4, 0);
}

UNIT_TEST(what_could_be_misread_is_refused) {
    static const char *const cases[][2] = {{"1,5*x", "decimal comma"},
                                           {"max(x, (1,5))", "decimal comma"},
                                           {"x=5", "'=' has no meaning"},
                                           {"2x", "operator such as * is missing before 'x'"},
                                           {"2e", "missing before 'e'"},
                                           {"x e", "missing before 'e'"},
                                           {"x(2)", "missing before '(2)'"},
                                           {"1 < x < 2", "cannot be chained"},
                                           {"sqr(x)", "did you mean 'sqrt'?"},
                                           {"σy", "did you mean 'σ_y'?"},
                                           {"_pi", "unknown name '_pi'"},
                                           {"x +", "missing at the end"},
                                           {"", "missing at the end"},
                                           {"(x", "never closed"},
                                           {"x)", "has no '('"},
                                           {"x * / 2", "missing before '/'"},
                                           {"sqrt(1,5)", "too many parameters"},
                                           {"x ? 1", "else"},
                                           {"1.2.3", "not a finite number"},
                                           {"x²", "write a power as x^2"},
                                           {"\"x\"", "has no meaning"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        GError *error = NULL;
        assert_null(formula_compile(cases[i][0], COUNT_OF(names), names, &error));
        expect_fault(&error, cases[i][1]);
    }
}

UNIT_TEST(threads_do_not_disturb_each_other) {
    enum {
        BLOCK = 100,
        BLOCKS = 400
    };
    formula *compiled = formula_compile("E - 2*x", 3, names, NULL);
    assert_true(formula_uses(compiled, 0) && !formula_uses(compiled, 1) &&
                formula_uses(compiled, 2));
    int wrong = 0;
#pragma omp parallel for num_threads(4) reduction(+ : wrong)
    for (int b = 0; b < BLOCKS; b++) {
        double block[3 * BLOCK] = {0};
        double results[BLOCK];
        for (int k = 0; k < BLOCK; k++) {
            block[k] = k;
            block[2 * BLOCK + k] = b;
        }
        formula_evaluate(compiled, BLOCK, block, results);
        for (int k = 0; k < BLOCK; k++) {
            wrong += results[k] != b - 2 * k;
        }
    }
    assert_int_equal(wrong, 0);
    formula_free(compiled);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(formulas_follow_the_rules_of_arithmetic),
        cmocka_unit_test(what_is_not_a_number_stays_so),
        cmocka_unit_test(what_could_be_misread_is_refused),
        cmocka_unit_test(threads_do_not_disturb_each_other),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
