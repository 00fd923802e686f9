/* The problem as the study states it, and the runs and program that made the results. */
#include "report/page/layouts.h"

#include "analysis/results/rows.h"
#include "base/console.h"
#include "report/labels.h"
#include "study/outputs/describe.h"

#include <gsl/gsl_version.h>
#include <nlopt.h>
#include <sqlite3.h>

/* A row of a list of facts; none where there is no text. */
static void put_fact(sheet *table, const char *name, const char *text) {
    if (text && *text) {
        sheet_add_row(table, name);
        sheet_put_text(table, "", text);
    }
}

static void put_files(sheet *table, const char *name, size_t count, const model_file *files) {
    g_autoptr(GString) list = g_string_new(NULL);
    for (size_t i = 0; i < count; i++) {
        g_string_append_printf(list, "%s%s", i > 0 ? ", " : "", files[i].target);
    }
    put_fact(table, name, list->str);
}

static void add_model(const study_spec *study, GPtrArray *sheets) {
    const study_model *model = &study->model;
    sheet *table = sheets_add(sheets, "", "The model");
    table->style = SHEET_PROSE;
    put_fact(table, "Command", model->command);
    put_files(table, "Templates", model->template_count, model->templates);
    put_files(table, "Files", model->file_count, model->files);
    put_fact(table, "File of runs", study->design.file);
    if (model->timeout > 0) {
        g_autofree char *timeout = console_duration(model->timeout);
        put_fact(table, "Time limit", timeout);
    }
    g_autofree char *collapse = collapse_rule_describe(&model->collapse);
    put_fact(table, "A collapse is where", collapse);
    if (model->skip_failures) {
        put_fact(table, "A run without a result", "is counted, and the study goes on");
    }
}

static void add_outputs(const study_spec *study, GPtrArray *sheets) {
    sheet *table = sheets_add(sheets, "Output", "How each output is found");
    table->style = SHEET_PROSE;
    for (size_t i = 0; i < study->output_count; i++) {
        const study_output *output = &study->outputs[i];
        g_autofree char *label = label_with_unit(output->name, output->unit);
        g_autofree char *rule = study_output_describe(study, i);
        sheet_add_row(table, label);
        sheet_put_text(table, "Taken as", rule);
        if (output->description) {
            sheet_put_text(table, "Description", output->description);
        }
    }
}

static void add_events(const study_spec *study, GPtrArray *sheets) {
    sheet *table = sheets_add(sheets, "Event", "What counts as failure");
    table->style = SHEET_PROSE;
    for (size_t e = 0; e < study->event_count; e++) {
        const study_event *event = &study->events[e];
        g_autofree char *label = event_label(study, e);
        g_autofree char *condition =
            is_limit_state(study, e)
                ? g_strconcat(
                      formula_text(
                          study->limit_states[event->event.output - study->output_count].formula),
                      " ≤ 0", NULL)
                : g_strdup(label);
        sheet_add_row(table, event->name);
        sheet_put_text(table, "Fails where", condition);
        if (event->has_target) {
            sheet_put(table, "", "Target β", numeral_digits(event->target_beta, 3).text);
            sheet_put(table, "", "Target " PF_SYMBOL, numeral_scientific(event->target_pf).text);
        }
    }
}

void problem_sheets(const report_data *found, GPtrArray *sheets) {
    add_model(found->study, sheets);
    add_outputs(found->study, sheets);
    add_events(found->study, sheets);
}

void run_sheets(const report_data *found, GPtrArray *sheets) {
    const GArray *runs = found->results->model_runs;
    uint64_t counts[OUTCOME_COLLAPSED + 1] = {0};
    FOR_EACH(run_row, run, runs) {
        counts[run->outcome]++;
    }
    sheet *table = sheets_add(sheets, "Event", "The %u runs behind the surrogates%s", runs->len,
                              runs->len == MOST_RUN_ROWS ? ", as far as they are plotted" : "");
    for (size_t e = 0; e < found->study->event_count && runs->len > 0; e++) {
        uint64_t failing = 0;
        uint64_t safe = 0;
        FOR_EACH(run_row, run, runs) {
            const double margin =
                tr_event_margin(&found->study->events[e].event, run->responses[e]);
            failing += run->outcome == OUTCOME_RESULT && margin <= 0;
            safe += run->outcome == OUTCOME_RESULT && margin > 0;
        }
        g_autofree char *label = event_label(found->study, e);
        sheet_add_row(table, label);
        sheet_put(table, "", "Safe", numeral_count(safe).text);
        sheet_put(table, "", "Failing", numeral_count(failing).text);
        sheet_put(table, "", "Collapsed", numeral_count(counts[OUTCOME_COLLAPSED]).text);
        sheet_put(table, "", "Without a result", numeral_count(counts[OUTCOME_NONE]).text);
        if (found->study->sizing.count > 0) {
            sheet_note(table, "The runs serve the whole range of designs, and not this one alone.");
        }
        if (safe + failing < counts[OUTCOME_RESULT]) {
            sheet_put(table, "", "Not judged",
                      numeral_count(counts[OUTCOME_RESULT] - safe - failing).text);
        }
    }
}

void record_sheets(const report_data *found, GPtrArray *sheets) {
    sheet *table = sheets_add(sheets, "", "How these results were made");
    table->style = SHEET_PROSE;
    g_autofree char *seed = g_strdup_printf("%" G_GUINT64_FORMAT, found->results->seed);
    g_autofree char *versions = g_strdup_printf("tailrank " TR_VERSION ", GSL %s, SQLite %s",
                                                gsl_version, sqlite3_libversion());
    put_fact(table, "Command", found->results->command);
    put_fact(table, "Seed", seed);
    put_fact(table, found->study->model.version ? "The model's version" : "The model's fingerprint",
             found->results->model_version);
    put_fact(table, "Versions", versions);
    if (found->study->sizing.kind == SIZING_OPTIMIZE) {
        int parts[3];
        nlopt_version(&parts[0], &parts[1], &parts[2]);
        g_autofree char *optimiser =
            g_strdup_printf("NLopt %d.%d.%d", parts[0], parts[1], parts[2]);
        put_fact(table, "Optimiser", optimiser);
    }
}
