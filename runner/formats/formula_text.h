/* Rewrites a user's formula for muparser. Private to formula.c. */
#ifndef RUNNER_FORMATS_FORMULA_TEXT_H
#define RUNNER_FORMATS_FORMULA_TEXT_H

#include <glib.h>

/* Refuses what muparser would misread. The caller frees the text, in which:
 * - the variables are v0, v1 and so on, and `used`, an array of size_t, gets their indices;
 * - the numbers are variables c0, c1 and so on, with their values in `constants`, since muparser
 *   would otherwise multiply out (x - a)*b and lose digits;
 * - comparisons and conditions are the operators of formula.c, which know NaN. */
char *formula_translate(const char *text, size_t variable_count, const char *const *variables,
                        GArray *used, GArray *constants, GError **error);

#endif
