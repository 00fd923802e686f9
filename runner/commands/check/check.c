#include "commands/commands.h"

#include "analysis/sizing/sizing.h"
#include "base/console.h"
#include "commands/check/parts.h"
#include "report/folder.h"
#include "report/report.h"

#include <stdio.h>

bool command_check(const invocation *call, GError **error) {
    g_autoptr(study_spec) study = study_load_with(call->operands[0], call->settings, false, error);
    if (!study || !report_check(study, error)) {
        return false;
    }
    g_autoptr(GPtrArray) designs = sizing_designs(study, error);
    if (!designs) {
        return false;
    }
    g_autofree char *sbatch = g_find_program_in_path("sbatch");
    if (study->model.on_slurm && !sbatch) {
        console_warn("sbatch is not on the PATH, so the model is tried on this machine.");
        study->model.on_slurm = false;
    }
    g_autofree char *folder = results_folder_path(call->folder, study->name);
    const simulator_options options = {
        .folder = folder, .read_only = true, .jobs = call->has_jobs ? call->jobs : 0};
    g_autoptr(simulator) model = simulator_open(study, &options, error);
    if (!model) {
        return false;
    }
    simulator_advise(model);
    printf("%s is a valid study.\n", study->path);
    check_print_inputs(&study->inputs);
    if (study->design.file) {
        printf("\n%s holds %zu runs.\n", study->design.file, study->design.rows);
    }
    if (study->model.kind == MODEL_NONE) {
        return true;
    }
    return check_try_model(study, model, error) &&
           check_print_cost(study, call->has_seed ? call->seed : study->seed, model, folder, error);
}
