#include "report/report.h"

#include "analysis/results/rows.h"
#include "base/console.h"
#include "base/files.h"
#include "report/answer.h"
#include "report/markup/fill.h"
#include "report/page/alternatives.h"
#include "report/page/importance_sheets.h"
#include "report/page/input_sheets.h"
#include "report/page/optimum_sheets.h"
#include "report/page/page.h"
#include "report/page/sweep_sheets.h"
#include "report/plots/figures.h"
#include "report/plots/importance_plot.h"
#include "report/plots/input_plots.h"
#include "report/plots/optimum_plot.h"
#include "report/plots/sweep_plot.h"
#include "report/tables/csv_tables.h"
#include "report/tables/importance_tables.h"
#include "report/tables/optimum_table.h"
#include "report/tables/series_sheets.h"
#include "report/tables/sweep_table.h"

static const struct {
    const char *name;
    records *(*record)(const study_results *results); /* NULL where the study has no such table */
    layout *lay_out;
} TABLES[] = {
    {"answer", answer_records, answer_layout},
    {"reliability", reliability_records, reliability_sheets},
    {"sweep", sweep_records, sweep_sheets},
    {"optimum", optimum_records, optimum_sheets},
    {"importance", importance_records, importance_sheets},
    {"regions", region_records, region_sheets},
    {"modes", mode_records, mode_sheets},
    {"surrogates", surrogate_records, surrogate_sheets},
    {"conditional_errors", conditional_records, conditional_sheets},
    {"design_points", design_point_records, design_point_sheets},
    {"moments", moment_records, moment_sheets},
    {"sensitivity", sensitivity_records, sensitivity_sheets},
    {"quantiles", quantile_records, quantile_sheets},
    {"adaptive", adaptive_records, adaptive_sheets},
    {"series", series_records, series_sheets},
    {"alternatives", alternative_records, alternative_sheets},
    {"inputs", input_table_records, input_sheets},
};

static bool write_surrogates(const study_results *results, results_folder *folder, GError **error) {
    FOR_EACH(surrogate_row, row, results->surrogates) {
        if (row->is_over_designs) {
            continue;
        }
        const study_output *output = &results->study->outputs[row->output];
        g_autofree char *stem = files_safe_name(output->name);
        g_autofree char *name =
            g_strdup_printf("%s-%s-%zu", stem, source_name(row->source.kind), row->source.n);
        g_autoptr(GString) text = saved_surrogate_format(
            &results->study->inputs, output, &row->surrogate, row->source.n, row->err_design);
        if (!results_folder_put(folder, "surrogates", name, "yaml", text, error)) {
            return false;
        }
    }
    return true;
}

static GString *format_for_reading(const GPtrArray *sheets, markup language) {
    GString *text = g_string_new(NULL);
    sheets_append(text, language, sheets);
    return text->len > 0 ? text : g_string_append(text, "This study has no such results.\n");
}

static bool write_table(results_folder *folder, const char *name, const records *table,
                        const GPtrArray *sheets, GError **error) {
    g_autoptr(GString) csv = records_csv(table);
    g_autoptr(GString) markdown = format_for_reading(sheets, MARKUP_MARKDOWN);
    g_autoptr(GString) tables = format_for_reading(sheets, MARKUP_LATEX);
    g_autoptr(GString) latex =
        fill_template("table.tex", (const char *[]){"tables", tables->str, NULL});
    return results_folder_put(folder, "tables", name, "csv", csv, error) &&
           results_folder_put(folder, "tables", name, "md", markdown, error) &&
           results_folder_put(folder, "tables", name, "tex", latex, error);
}

static bool write_comparison(const report_data *found, results_folder *folder, GError **error) {
    g_autoptr(records) table = comparison_records(found->study, found->comparison);
    g_autoptr(GPtrArray) sheets = sheets_new();
    comparison_sheets(found->study, found->comparison, sheets);
    return write_table(folder, "comparison", table, sheets, error);
}

static bool write_tables(const report_data *found, results_folder *folder, GError **error) {
    for (size_t i = 0; i < G_N_ELEMENTS(TABLES); i++) {
        g_autoptr(records) table = TABLES[i].record(found->results);
        if (!table) {
            continue;
        }
        g_autoptr(GPtrArray) sheets = sheets_new();
        TABLES[i].lay_out(found, sheets);
        if (!write_table(folder, TABLES[i].name, table, sheets, error)) {
            return false;
        }
    }
    g_autoptr(records) timings = timing_records(found->results);
    g_autoptr(GString) csv = records_csv(timings);
    return results_folder_put(folder, ".", "timings", "csv", csv, error) &&
           (!found->study->published || write_comparison(found, folder, error));
}

static bool write_plots_and_page(const report_data *found, results_folder *folder, GError **error) {
    g_autoptr(GPtrArray) plots = plots_new();
    add_sweep_plots(found->results, plots);
    add_optimum_plot(found->results, plots);
    add_importance_plots(found->results, plots);
    add_probability_plots(found->ranks, plots);
    add_adaptive_plot(found->ranks, plots);
    add_run_plots(found->results, plots);
    add_series_plots(found->results, plots);
    add_response_plots(found->results, plots);
    add_input_plots(found->study, plots);
    add_own_figures(found->study, plots);
    if (!plots_write(plots, folder, error)) {
        return false;
    }
    g_autoptr(GString) page = page_format(found, plots);
    return results_folder_put(folder, ".", "report", "html", page, error);
}

static void append_summary(const report_data *found, const char *folder, GString *summary) {
    g_autoptr(GPtrArray) answer = sheets_new();
    surrogate_summary(found->results, answer);
    importance_summary(found, answer);
    answer_summary(found->results, answer);
    sweep_summary(found, answer);
    optimum_sheets(found, answer);
    if (found->results->answers->len == 0) {
        moment_sheets(found, answer);
    }
    sheets_append(summary, MARKUP_PLAIN, answer);

    const guint warnings = console_warnings()->len;
    if (warnings > 0) {
        g_string_append_printf(
            summary, "Before you use these figures, read the %s, which the report repeats.\n",
            warnings > 1 ? "warnings" : "warning");
    }
    g_autofree char *page = g_build_filename(folder, "report.html", NULL);
    g_string_append_printf(
        summary, "The report is %s; tables/, plots/ and surrogates/ are beside it.\n", page);

    g_autoptr(GPtrArray) comparison = sheets_new();
    comparison_summary(found->study, found->comparison, comparison);
    g_string_append_c(summary, '\n');
    sheets_append(summary, MARKUP_PLAIN, comparison);
    /* Every part ends with an empty line, which the last one does not need. */
    g_string_truncate(summary, summary->len - 1);
}

bool report_check(const study_spec *study, GError **error) {
    g_autoptr(GArray) published = published_load(study, error);
    return published != NULL;
}

bool report_write(const study_results *results, const char *folder, GString *summary, bool *agrees,
                  GError **error) {
    g_autoptr(results_folder) files = results_folder_open(folder, error);
    if (!files || !write_surrogates(results, files, error)) {
        return false;
    }
    g_autoptr(GArray) published = published_load(results->study, error);
    if (!published) {
        return false;
    }
    g_autoptr(GArray) comparison = compare_published(results->ranks, published);
    const report_data found = {results->study, results, results->ranks, comparison};
    if (!write_tables(&found, files, error) || !write_plots_and_page(&found, files, error) ||
        !results_folder_sweep(files, error)) {
        return false;
    }
    append_summary(&found, folder, summary);
    *agrees = true;
    FOR_EACH(compared_value, compared, comparison) {
        *agrees = *agrees && !is_miss(compared);
    }
    return true;
}
