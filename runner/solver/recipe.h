/* All that a command needs in its folder, read and checked once. */
#ifndef RUNNER_SOLVER_RECIPE_H
#define RUNNER_SOLVER_RECIPE_H

#include "executor/job.h"
#include "solver/extractor.h"
#include "solver/markers.h"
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
} run_recipe;

/* Borrows its arguments. Warns of inputs that reach the model nowhere. */
run_recipe *recipe_new(const study_spec *study, const extractor *reader, GError **error);
void recipe_free(run_recipe *recipe);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(run_recipe, recipe_free)

/* Fills the job's new folder, and sets its command. `number` is Dakota's eval_id. */
bool recipe_prepare(const run_recipe *recipe, solver_job *job, uint64_t number, GError **error);
/* The job's command alone. */
void recipe_set_command(const run_recipe *recipe, solver_job *job);

#endif
