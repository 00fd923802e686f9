#include "formats/formula_functions.h"

#include <glib.h>
#include <math.h>
#include <stdbool.h>

/* muparser's own min and max drop a NaN that does not come first. */
static double least(const double *values, int count) {
    double result = values[0];
    for (int i = 1; i < count; i++) {
        result = values[i] < result || isnan(values[i]) ? values[i] : result;
    }
    return result;
}

static double greatest(const double *values, int count) {
    double result = values[0];
    for (int i = 1; i < count; i++) {
        result = values[i] > result || isnan(values[i]) ? values[i] : result;
    }
    return result;
}

static double sign(double value) {
    return value > 0 ? 1 : value < 0 ? -1 : value;
}

#define COMPARISON(name, operator)                                                                 \
    static double name(double a, double b) {                                                       \
        return isunordered(a, b) ? (double)NAN : (double)(a operator b);                           \
    }
COMPARISON(is_less, <)
COMPARISON(is_at_most, <=)
COMPARISON(is_greater, >)
COMPARISON(is_at_least, >=)
COMPARISON(is_equal, ==)
COMPARISON(is_unequal, !=)

/* One side may settle the answer, as in x > 0 && log(x) > 1. */
static double both(double a, double b) {
    return a == 0 || b == 0 ? 0 : isunordered(a, b) ? (double)NAN : 1;
}

static double either(double a, double b) {
    return fabs(a) > 0 || fabs(b) > 0 ? 1 : isunordered(a, b) ? (double)NAN : 0;
}

/* muparser takes a branch whatever the condition is, so a NaN has to be remembered. */
static _Thread_local bool undecided;

static double condition(double value, double unused) {
    (void)unused;
    undecided = undecided || isnan(value);
    return value;
}

double formula_value(muParserHandle_t parser) {
    undecided = false;
    const double value = mupEval(parser);
    return isfinite(value) && !undecided ? value : (double)NAN;
}

static void define_operators(muParserHandle_t parser) {
    enum {
        OR = 1,
        AND = 2,
        COMPARE = 4
    }; /* all below muparser's precedence of a sum */
    static const struct {
        const char *name;
        muFun2_t function;
        int precedence;
    } operators[] = {
        {"$lt", is_less, COMPARE},     {"$le", is_at_most, COMPARE}, {"$gt", is_greater, COMPARE},
        {"$ge", is_at_least, COMPARE}, {"$eq", is_equal, COMPARE},   {"$ne", is_unequal, COMPARE},
        {"$and", both, AND},           {"$or", either, OR},          {"$if", condition, OR}};
    for (size_t i = 0; i < G_N_ELEMENTS(operators); i++) {
        mupDefineOprt(parser, operators[i].name, operators[i].function, operators[i].precedence,
                      muOPRT_ASCT_LEFT, false);
    }
}

void formula_define_functions(muParserHandle_t parser) {
    /* The C library's inverse hyperbolic functions keep their accuracy; muparser's do not. */
    static const struct {
        const char *name;
        muFun1_t function;
    } unary[] = {{"floor", floor}, {"ceil", ceil},   {"erf", erf},
                 {"erfc", erfc},   {"sign", sign},   {"log2", log2},
                 {"asinh", asinh}, {"acosh", acosh}, {"atanh", atanh}};
    for (size_t i = 0; i < G_N_ELEMENTS(unary); i++) {
        mupDefineFun1(parser, unary[i].name, unary[i].function, true);
    }
    mupDefineFun2(parser, "pow", pow, true);
    mupDefineMultFun(parser, "min", least, true);
    mupDefineMultFun(parser, "max", greatest, true);
    mupDefineConst(parser, "pi", G_PI);
    define_operators(parser);
}
