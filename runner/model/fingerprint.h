/* What tells one model from another: the contents of its command, templates, files and programs.
 * Where the study lies plays no part, and nor does how its outputs are read. */
#ifndef RUNNER_MODEL_FINGERPRINT_H
#define RUNNER_MODEL_FINGERPRINT_H

#include "solver/recipe.h"

/* `recipe` is NULL for a formula model. The caller frees the result. */
char *fingerprint_compute(const study_spec *study, const run_recipe *recipe, GError **error);
/* The fingerprint of a model whose decks are no longer written as they were by the first release,
 * from the one above. The caller frees it. */
char *fingerprint_with_spelling(const char *fingerprint, const char *spelling);

/* False, with an error, if the model was edited since its fingerprint was taken. */
bool fingerprint_verify(run_recipe *recipe, const char *fingerprint, GError **error);

#endif
