#include "commands/commands.h"

#include "base/console.h"
#include "base/fault.h"
#include "store/format.h"
#include "store/study_state.h"

#include <inttypes.h>
#include <stdio.h>
#include <unistd.h>

static char *time_since(gint64 unix_time) {
    const gint64 seconds = g_get_real_time() / G_USEC_PER_SEC - unix_time;
    return console_duration((double)MAX(seconds, 1));
}

static void print_stage(const char *folder, const study_state *state) {
    const char *name = state->study_path ? state->study_path : "The study";
    g_autofree char *running = time_since(state->started);
    g_autofree char *ago = time_since(state->updated);
    switch (state->stage) {
    case STUDY_RUNNING:
        if (state->started) {
            printf("%s is running, and has been for %s.\n", name, running);
        } else {
            printf("tailrank is running in %s.\n", folder);
        }
        break;
    case STUDY_INTERRUPTED:
        printf("%s was interrupted %s ago. To go on, give the same command again.\n", name, ago);
        break;
    case STUDY_STOPPED:
        printf("%s was interrupted by an error %s ago: %s\n", name, ago,
               state->message ? state->message : "");
        break;
    case STUDY_FINISHED:
        if (state->updated) {
            printf("%s finished %s ago%s%s.\n", name, ago, state->message ? "; " : "",
                   state->message ? state->message : "");
        } else {
            printf("The study in %s has finished.\n", folder);
        }
        break;
    default:
        printf("No study is running in %s, and none has finished there.\n", folder);
    }
}

static void print_count(int64_t count, const char *words) {
    if (count > 0) {
        printf(", %" PRId64 " %s", count, words);
    }
}

static bool print_runs(const char *path, GError **error) {
    g_autoptr(database) db = database_open(path, DATABASE_READ, error);
    run_tally tally;
    if (!db || !format_tally(db, &tally, error)) {
        return false;
    }
    printf("Runs: %" PRId64 " stored", tally.stored);
    print_count(tally.collapsed, "of them collapsed");
    print_count(tally.without_result, "of them without a result");
    print_count(tally.queued, "more sent to Slurm");
    print_count(tally.of_other_models, "more of earlier models");
    printf(".\n");
    return true;
}

bool command_status(const invocation *call, GError **error) {
    const char *folder = call->operands[0];
    g_autofree char *store = g_build_filename(folder, STORE_FILE, NULL);
    g_autofree char *report = g_build_filename(folder, "report.html", NULL);
    const bool has_store = access(store, F_OK) == 0;
    g_auto(study_state) state = {0};
    study_state_read(folder, &state);
    if (state.stage == STUDY_UNKNOWN && access(report, F_OK) == 0) {
        state.stage = STUDY_FINISHED; /* by a release that kept no record */
    }
    if (state.stage == STUDY_UNKNOWN && !has_store) {
        return FAULT(error, FAULT_INPUT,
                     "%s is not the results folder of a study; give one such as output/NAME",
                     folder);
    }
    print_stage(folder, &state);
    if (state.edited) {
        printf("%s has been modified since the start, so these results may be out of date.\n",
               state.edited);
    }
    if (has_store && !print_runs(store, error)) {
        return false;
    }
    if (state.stage == STUDY_RUNNING && state.progress) {
        printf("Now: %s.\n", state.progress);
    }
    if (state.estimates && *g_strchomp(state.estimates)) {
        printf("\n%s\n%s\n", state.stage == STUDY_FINISHED ? "Estimates" : "Estimates so far",
               state.estimates);
    }
    return true;
}
