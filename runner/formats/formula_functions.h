/* The functions and operators that formulas have in place of muparser's. Private to formula.c. */
#ifndef RUNNER_FORMATS_FORMULA_FUNCTIONS_H
#define RUNNER_FORMATS_FORMULA_FUNCTIONS_H

#include <muParserDLL.h>

void formula_define_functions(muParserHandle_t parser);
/* NaN where the value is not finite, or hangs on a condition that is NaN. */
double formula_value(muParserHandle_t parser);

#endif
