#include "model/failure.h"

#include "base/console.h"
#include "base/number.h"
#include "base/text.h"

#include <string.h>

enum {
    TAIL_BYTES = 2048,
    TAIL_LINES = 10,
    SHOWN_INPUTS = 100,
    EXIT_CANNOT_EXECUTE = 126,
    EXIT_NOT_FOUND = 127
};

char *failure_of_command(const study *plan, const job *work) {
    if (work->end == JOB_TIMED_OUT) {
        g_autofree char *limit = console_duration(plan->model.timeout);
        return g_strdup_printf("timed out: it ran past the timeout of %s", limit);
    }
    if (work->end == JOB_SIGNALLED) {
        return g_strdup_printf("killed by signal %d (%s)", work->status, g_strsignal(work->status));
    }
    if (work->end != JOB_EXITED) {
        return g_strdup_printf("its Slurm task was cancelled, ran out of time or was lost%s%s",
                               work->remark ? ": " : "", work->remark ? work->remark : "");
    }
    const char *meaning = work->status == EXIT_NOT_FOUND        ? " (a program was not found)"
                          : work->status == EXIT_CANNOT_EXECUTE ? " (a program is not executable)"
                                                                : "";
    return work->status == 0 ? NULL : g_strdup_printf("exit status %d%s", work->status, meaning);
}

char *failure_inputs(const study *plan, const double *point, size_t stride) {
    GString *text = g_string_new(NULL);
    for (size_t i = 0; i < MIN(plan->inputs.model_count, SHOWN_INPUTS); i++) {
        g_string_append_printf(text, i > 0 ? ", %s = " : "%s = ", plan->inputs.of_model[i]->name);
        number_append(text, point[i * stride]);
    }
    g_string_append(text, plan->inputs.model_count > SHOWN_INPUTS ? ", ..." : "");
    return g_string_free(text, FALSE);
}

/* The end of a log, with nothing in it that a terminal would obey. NULL if there is none. */
static char *read_tail(const char *path) {
    FILE *file = fopen(path, "rbe");
    if (!file) {
        return NULL;
    }
    char bytes[TAIL_BYTES];
    if (fseek(file, -TAIL_BYTES, SEEK_END) != 0) {
        rewind(file);
    }
    size_t length = fread(bytes, 1, sizeof bytes, file);
    fclose(file);
    char *text = text_decode(bytes, &length);
    for (size_t i = 0; text && i < length; i++) {
        if (g_ascii_iscntrl(text[i]) && text[i] != '\n') {
            text[i] = ' ';
        }
    }
    return text;
}

static bool append_tail(GString *report, const job *work, const char *name, const char *title) {
    g_autofree char *path = job_path(work, name);
    g_autofree char *tail = read_tail(path);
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

char *failure_report(const recipe *how, const job *work, size_t point, const char *cause) {
    const study *plan = how->plan;
    g_autofree char *inputs =
        failure_inputs(plan, work->points + point * plan->inputs.model_count, 1);
    GString *report = g_string_new(cause);
    g_string_append_printf(report, "\n  command: %s\n  inputs: %s", work->command, inputs);
    if (work->count > 1) {
        g_string_append_printf(report, " (line %zu of the %zu in " JOB_STDIN ")", point + 1,
                               work->count);
    }
    if (work->end == JOB_EXITED && work->status == 0) {
        g_string_append(report, "\n  exit status 0");
    }
    /* Many solvers print their errors on standard output. */
    if (!append_tail(report, work, JOB_STDERR, "standard error") ||
        (work->end == JOB_EXITED && work->status == 0)) {
        append_tail(report, work, JOB_STDOUT, "standard output");
    }
    g_string_append_printf(report, "\n  its folder is kept: %s", work->folder);
    for (guint i = 0; i < how->shell->strays->len; i++) {
        g_autofree char *advice = failure_stray_advice(how->shell->strays->pdata[i]);
        g_string_append_printf(report, "\n  %s", advice);
    }
    return g_string_free(report, FALSE);
}
