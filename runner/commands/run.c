#include "commands/commands.h"

#include "analysis/analysis.h"
#include "analysis/judge/judge.h"
#include "base/blas_memory.h"
#include "base/console.h"
#include "base/fault.h"
#include "base/files.h"
#include "report/report.h"

#include <inttypes.h>
#include <stdio.h>

static char *default_folder(const study_spec *study) {
    g_autofree char *name = files_safe_name(study->name);
    return g_build_filename("output", name, NULL);
}

static void note_runs(run_counts runs) {
    if (runs.made + runs.reused > 0) {
        console_note("Model runs: %" PRIu64 " new, %" PRIu64 " from the store.", runs.made,
                     runs.reused);
    }
}

static bool publish(const study_results *results, const char *folder, GError **error) {
    g_autoptr(GString) summary = g_string_new(NULL);
    bool agrees = true;
    if (!report_write(results, folder, summary, &agrees, error)) {
        return false;
    }
    note_runs(results->runs);
    fputs(summary->str, stdout);
    const study_outcome outcome = judge_outcome(results);
    const size_t unconverged = outcome.unconverged;
    if (unconverged > 0) {
        return FAULT(error, FAULT_UNCONVERGED,
                     "%zu %s not converge: see the status column of %s/tables/reliability.csv",
                     unconverged, unconverged == 1 ? "estimate did" : "estimates did", folder);
    }
    if (outcome.contradicted > 0) {
        return FAULT(error, FAULT_UNCONVERGED,
                     "runs of the model contradict %zu %s: see the evidence column of "
                     "%s/tables/answer.csv",
                     outcome.contradicted, outcome.contradicted == 1 ? "answer" : "answers",
                     folder);
    }
    if (!agrees) {
        return FAULT(error, FAULT_UNCONVERGED, "some results are outside the tolerances of %s",
                     results->study->published);
    }
    return outcome.missed == 0 ||
           FAULT(error, FAULT_MISSED,
                 "%zu %s missed: see the verdict column of %s/tables/answer.csv", outcome.missed,
                 outcome.missed == 1 ? "target is" : "targets are", folder);
}

bool command_run(const invocation *call, GError **error) {
    g_autoptr(study_spec) study = study_load_with(call->operands[0], call->settings, false, error);
    if (!study || !report_check(study, error) || !blas_memory_reserve(error)) {
        return false;
    }
    g_autofree char *folder = call->folder ? g_strdup(call->folder) : default_folder(study);
    if (!files_make_folder(folder, error)) {
        return false;
    }
    const simulator_options options = {
        .folder = folder, .jobs = call->jobs, .retry_failed = call->retry_failed};
    g_autoptr(simulator) model = simulator_open(study, &options, error);
    if (!model) {
        return false;
    }
    g_autoptr(study_results) results =
        analysis_run(study, model, call->has_seed ? call->seed : study->seed, error);
    return results && publish(results, folder, error);
}
