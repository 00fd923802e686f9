/* Rewrites a user's formula for muparser. Private to formula.c. */
#ifndef RUNNER_STUDY_FORMULA_TEXT_H
#define RUNNER_STUDY_FORMULA_TEXT_H

#include <glib.h>

/* Refuses what muparser would misread. The variables become v0, v1 and so on as they first appear,
 * and `used`, an array of size_t, gets their indices in that order. The caller frees the text. */
char *formula_translate(const char *text, size_t variable_count, const char *const *variables,
                        GArray *used, GError **error);

#endif
