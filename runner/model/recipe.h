/* All that a command needs in its folder, read and checked once. */
#ifndef RUNNER_MODEL_RECIPE_H
#define RUNNER_MODEL_RECIPE_H

#include "model/extractor.h"
#include "model/job.h"
#include "model/markers.h"
#include "model/shell.h"

typedef struct {
    const study *plan;
    const extractor *reader;
    shell_command *shell;
    marked_text *command;
    GPtrArray *templates;      /* of marked_text, as in the study */
    GPtrArray *template_files; /* of tree_entry, likewise */
    GPtrArray *files;          /* of tree_entry */
    GPtrArray *programs;       /* of tree_entry: shell->programs */
} recipe;

/* Borrows its arguments. Warns of inputs that reach the model nowhere. */
recipe *recipe_new(const study *plan, const extractor *reader, GError **error);
void recipe_free(recipe *how);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(recipe, recipe_free)

/* Fills the job's new folder, and sets its command. `number` is Dakota's eval_id. */
bool recipe_prepare(const recipe *how, job *work, uint64_t number, GError **error);
/* The job's command alone. */
void recipe_set_command(const recipe *how, job *work);

#endif
