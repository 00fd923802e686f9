/* Arithmetic formulas over named variables. */
#ifndef RUNNER_FORMATS_FORMULA_H
#define RUNNER_FORMATS_FORMULA_H

#include <glib.h>
#include <stdbool.h>

typedef struct formula formula;

/* The error gives the cause alone; the caller adds the file and line. */
formula *formula_compile(const char *text, size_t variable_count, const char *const *variables,
                         GError **error);
void formula_free(formula *compiled);

const char *formula_text(const formula *compiled);
bool formula_uses(const formula *compiled, size_t variable);
/* values: variable_count x count; results: count, NaN where not finite. Safe in any thread. */
void formula_evaluate(const formula *compiled, size_t count, const double *values, double *results);

/* The variables that the formula uses are its arguments. These are for long lists of variables. */
size_t formula_argument_count(const formula *compiled);
size_t formula_argument(const formula *compiled, size_t argument);
/* As formula_evaluate, with values: argument_count x count. */
void formula_evaluate_arguments(const formula *compiled, size_t count, const double *values,
                                double *results);

/* The words of a text that a formula would take for names, functions included. */
GPtrArray *formula_names(const char *text);

#endif
