#include "commands/commands.h"

#include "analysis/analysis.h"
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
    const size_t unconverged = analysis_unconverged(results);
    if (unconverged > 0) {
        return FAULT(error, FAULT_UNCONVERGED,
                     "%zu %s not converge: see the status column of %s/tables/reliability.csv",
                     unconverged, unconverged == 1 ? "estimate did" : "estimates did", folder);
    }
    return agrees ||
           FAULT(error, FAULT_UNCONVERGED, "some results are outside the tolerances of %s",
                 results->study->published);
}

bool command_run(const invocation *call, GError **error) {
    g_autoptr(study_spec) study = study_load(call->operands[0], error);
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
