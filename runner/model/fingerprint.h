/* What tells one model from another: the contents of its command, templates, files and programs.
 * Where the study lies plays no part, and nor does how its outputs are read. */
#ifndef RUNNER_MODEL_FINGERPRINT_H
#define RUNNER_MODEL_FINGERPRINT_H

#include "model/recipe.h"

/* `how` is NULL for a formula model. The caller frees the result. */
char *fingerprint_compute(const study *plan, const recipe *how, GError **error);

/* False, with an error, if the model was edited since its fingerprint was taken. */
bool fingerprint_verify(recipe *how, const char *fingerprint, GError **error);

#endif
