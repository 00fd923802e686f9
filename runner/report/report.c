#include "report/report.h"

#include "base/files.h"
#include "report/answer.h"
#include "report/csv_tables.h"
#include "report/folder.h"
#include "report/rows.h"

static const struct {
    const char *name;
    records *(*make)(const study_results *results);
} TABLES[] = {
    {"reliability", reliability_records},
    {"surrogates", surrogate_records},
    {"conditional_errors", conditional_records},
    {"design_points", design_point_records},
    {"moments", moment_records},
    {"sensitivity", sensitivity_records},
    {"quantiles", quantile_records},
    {"adaptive", adaptive_records},
    {"inputs", input_records},
};

static bool put_csv(results_folder *folder, const char *part, const char *name, records *owned,
                    GError **error) {
    g_autoptr(records) table = owned;
    g_autoptr(GString) text = records_csv(table);
    return results_folder_put(folder, part, name, "csv", text, error);
}

static bool save_surrogates(const study_results *results, results_folder *folder, GError **error) {
    FOR_EACH(surrogate_row, row, results->surrogates) {
        const study_output *output = &results->plan->outputs[row->output];
        g_autofree char *stem = files_safe_name(output->name);
        g_autofree char *name =
            g_strdup_printf("%s-%s-%zu", stem, source_name(row->source.kind), row->source.n);
        g_autoptr(GString) text = saved_surrogate_format(
            &results->plan->inputs, output, &row->surrogate, row->source.n, row->err_design);
        if (!results_folder_put(folder, "surrogates", name, "yaml", text, error)) {
            return false;
        }
    }
    return true;
}

bool report_check(const study *plan, GError **error) {
    (void)plan;
    (void)error;
    return true;
}

bool report_write(const study_results *results, const char *folder, GString *summary, bool *agrees,
                  GError **error) {
    g_autoptr(results_folder) files = results_folder_open(folder, error);
    if (!files || !save_surrogates(results, files, error) ||
        !put_csv(files, ".", "timings", timing_records(results), error)) {
        return false;
    }
    for (size_t i = 0; i < G_N_ELEMENTS(TABLES); i++) {
        if (!put_csv(files, "tables", TABLES[i].name, TABLES[i].make(results), error)) {
            return false;
        }
    }
    g_autoptr(ranking) ranks = ranking_new(results);
    g_autoptr(GPtrArray) sheets = sheets_new();
    summary_sheets(ranks, sheets);
    sheets_append(summary, MARKUP_PLAIN, sheets);
    g_string_append_printf(summary, "Results are in %s\n", folder);
    *agrees = true;
    return results_folder_sweep(files, error);
}
