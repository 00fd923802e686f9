#include "commands/commands.h"

#include "analysis/analysis.h"
#include "analysis/cost/question.h"
#include "analysis/judge/judge.h"
#include "analysis/sizing/sizing.h"
#include "base/blas_memory.h"
#include "base/console.h"
#include "base/fault.h"
#include "base/files.h"
#include "report/folder.h"
#include "report/report.h"

#include <inttypes.h>
#include <stdio.h>

/* It changes with the study file, the command line's settings, the model and the files of data. */
static char *version_of(const study_spec *study, uint64_t seed, const simulator *model) {
    g_autoptr(GChecksum) sum = g_checksum_new(G_CHECKSUM_SHA256);
    g_autofree char *key = question_key(study, seed);
    const char *const parts[] = {study->text, key, simulator_version(model)};
    for (size_t i = 0; i < G_N_ELEMENTS(parts); i++) {
        g_checksum_update(sum, (const guchar *)(parts[i] ? parts[i] : ""), -1);
    }
    if (study->design.file) {
        g_checksum_update(sum, (const guchar *)study->design.y,
                          (gssize)(study->design.rows * study->output_count * sizeof(double)));
    }
    return g_strdup(g_checksum_get_string(sum));
}

static void note_runs(run_counts runs) {
    if (runs.made + runs.reused > 0) {
        console_note("Model runs: %" PRIu64 " new, %" PRIu64 " from the store.", runs.made,
                     runs.reused);
    }
}

static bool publish(const study_results *results, const char *folder, const char *version,
                    GError **error) {
    g_autoptr(GString) summary = g_string_new(NULL);
    bool agrees = true;
    if (!report_write(results, folder, summary, &agrees, error) ||
        !results_folder_confirm(folder, version, error)) {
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
    if (!sizing_is_conclusive(results, folder, error)) {
        return false;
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
    g_autofree char *folder = results_folder_path(call->folder, study->name);
    if (!files_make_folder(folder, error)) {
        return false;
    }
    const simulator_options options = {.folder = folder,
                                       .jobs = call->has_jobs ? call->jobs : 0,
                                       .retry_failed = call->retry_failed};
    g_autoptr(simulator) model = simulator_open(study, &options, error);
    if (!model) {
        return false;
    }
    const uint64_t seed = call->has_seed ? call->seed : study->seed;
    g_autofree char *version = version_of(study, seed, model);
    if (!results_folder_set_aside(folder, version, error)) {
        return false;
    }
    g_autoptr(study_results) results = analysis_run(study, model, seed, folder, error);
    if (!results) {
        results_folder_note_earlier(folder);
        return false;
    }
    results->command = call->typed;
    return publish(results, folder, version, error);
}
