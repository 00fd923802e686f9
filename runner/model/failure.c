#include "model/failure.h"

#include "base/console.h"
#include "base/number.h"

enum {
    TAIL_LINES = 10,
    SHOWN_INPUTS = 100,
    EXIT_CANNOT_EXECUTE = 126,
    EXIT_NOT_FOUND = 127
};

char *failure_of_command(const study_spec *study, const solver_job *job) {
    if (job->end == JOB_TIMED_OUT) {
        g_autofree char *limit = console_duration(study->model.timeout);
        return g_strdup_printf("timed out: it ran past the timeout of %s", limit);
    }
    if (job->end == JOB_SIGNALLED) {
        return g_strdup_printf("killed by signal %d (%s)", job->status, g_strsignal(job->status));
    }
    if (job->end != JOB_EXITED && !job->submission) {
        return g_strdup("the process that supervised it was killed");
    }
    if (job->end != JOB_EXITED) {
        return g_strdup_printf("its Slurm task was cancelled, ran out of time or was lost%s%s",
                               job->remark ? ": " : "", job->remark ? job->remark : "");
    }
    const char *meaning = job->status == EXIT_NOT_FOUND        ? " (a program was not found)"
                          : job->status == EXIT_CANNOT_EXECUTE ? " (a program is not executable)"
                                                               : "";
    return job->status == 0 ? NULL : g_strdup_printf("exit status %d%s", job->status, meaning);
}

char *failure_inputs(const study_spec *study, const double *point, size_t stride) {
    GString *text = g_string_new(NULL);
    for (size_t i = 0; i < MIN(study->inputs.model_count, SHOWN_INPUTS); i++) {
        g_string_append_printf(text, i > 0 ? ", %s = " : "%s = ", study->inputs.of_model[i]->name);
        number_append(text, point[i * stride]);
    }
    g_string_append(text, study->inputs.model_count > SHOWN_INPUTS ? ", ..." : "");
    return g_string_free(text, FALSE);
}

char *failure_of_formula(const study_spec *study, size_t output, const double *point,
                         size_t stride) {
    g_autofree char *inputs = failure_inputs(study, point, stride);
    return g_strdup_printf("output %s is not a finite number\n  formula: %s\n  inputs: %s",
                           study->outputs[output].name,
                           formula_text(study->outputs[output].formula), inputs);
}

static bool append_tail(GString *report, const solver_job *job, const char *name,
                        const char *title) {
    g_autofree char *tail = job_file_tail(job, name);
    if (!tail || !*g_strchomp(tail)) {
        return false;
    }
    g_auto(GStrv) lines = g_strsplit(tail, "\n", -1);
    const guint count = g_strv_length(lines);
    g_string_append_printf(report, "\n  %s ends:", title);
    for (guint i = count - MIN(count, TAIL_LINES); i < count; i++) {
        g_string_append_printf(report, "\n    %s", lines[i]);
    }
    return true;
}

char *failure_stray_advice(const char *word) {
    return g_strdup_printf("%s lies beside the study, but each run has a folder of its own: add it "
                           "to `files` under `model`, or write {{study}}/%s",
                           word, word);
}

char *failure_report(const run_recipe *recipe, const solver_job *job, const double *point,
                     const char *cause, bool folder_is_kept) {
    g_autofree char *inputs = failure_inputs(recipe->study, point, 1);
    g_autofree char *command = recipe_command(recipe, point);
    GString *report = g_string_new(cause);
    g_string_append_printf(report, "\n  command: %s\n  inputs: %s", command, inputs);
    if (job->end == JOB_EXITED && job->status == 0) {
        g_string_append(report, "\n  exit status 0");
    }
    /* Many solvers print their errors on standard output. */
    if (!append_tail(report, job, JOB_STDERR, "standard error") ||
        (job->end == JOB_EXITED && job->status == 0)) {
        append_tail(report, job, JOB_STDOUT, "standard output");
    }
    if (folder_is_kept) {
        g_string_append_printf(report, "\n  its folder is kept: %s", job->folder);
    }
    for (guint i = 0; i < recipe->shell->strays->len; i++) {
        g_autofree char *advice = failure_stray_advice(recipe->shell->strays->pdata[i]);
        g_string_append_printf(report, "\n  %s", advice);
    }
    return g_string_free(report, FALSE);
}
