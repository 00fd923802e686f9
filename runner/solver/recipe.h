/* All that a command needs in its folder, read and checked once. */
#ifndef RUNNER_SOLVER_RECIPE_H
#define RUNNER_SOLVER_RECIPE_H

#include "executor/job.h"
#include "solver/extractor.h"
#include "solver/input/marked_text.h"
#include "solver/shell.h"

typedef struct {
    const study_spec *study;
    const extractor *reader;
    shell_command *shell;
    marked_text *command;
    GPtrArray *templates;      /* of marked_text, as in the study */
    GPtrArray *template_files; /* of tree_entry, likewise */
    GPtrArray *files;          /* of tree_entry */
    GPtrArray *programs;       /* of tree_entry: shell->programs */
    GArray *marked_rows;       /* of size_t: the rows of the model's x that markers use */
    GString *spelling;
    bool spelling_matters, spelling_has_other;
} run_recipe;

/* Borrows its arguments. Warns of inputs that reach the model nowhere. */
run_recipe *recipe_new(const study_spec *study, const extractor *reader, GError **error);
void recipe_free(run_recipe *recipe);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(run_recipe, recipe_free)

/* NULL if the first release wrote the same decks for the same points. Otherwise a short text that
 * says how they differ, and that belongs in the model's fingerprint. */
const char *recipe_spelling(const run_recipe *recipe);
/* Whether the numbers differ from the first release's only as 0.30 does from 0.3. */
bool recipe_spelling_is_harmless(const run_recipe *recipe);
/* Whether nothing but constants is written otherwise than by the first release. */
bool recipe_spelling_is_of_constants(const run_recipe *recipe);

/* Whether two points may be in one batch: they agree in the constants that markers use. */
bool recipe_can_share_call(const run_recipe *recipe, const double *point, const double *other);

/* Fills a new folder. points: count x inputs.model_count; `number` is Dakota's eval_id. Fails with
 * FAULT_INPUT where a value does not fit its marker, in a template or in the command. */
bool recipe_write(const run_recipe *recipe, const char *folder, size_t count, const double *points,
                  uint64_t number, GError **error);
/* The caller frees it. */
char *recipe_command(const run_recipe *recipe, const double *point);

#endif
