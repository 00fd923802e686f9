#include "report/page/page.h"

#include "analysis/results/rows.h"
#include "base/console.h"
#include "base/text.h"
#include "report/labels.h"
#include "report/markup/fill.h"
#include "report/page/alternatives.h"
#include "report/page/html.h"
#include "report/page/importance_sheets.h"
#include "report/page/optimum_sheets.h"
#include "report/page/sweep_sheets.h"
#include "study/sizing_design.h"

#include <string.h>

enum {
    TEMPLATE_MEGABYTES = 20, /* of a template that is shown */
    TEMPLATE_LINES = 40
};

/* One sentence for a reader who reads nothing else. */
static void add_headline(html_page *page) {
    size_t verdicts[TARGET_UNDECIDED + 1] = {0};
    size_t doubtful = 0;
    const GArray *answers = page->found->results->answers;
    FOR_EACH(answer_row, answer, answers) {
        verdicts[answer->verdict]++;
        doubtful += !is_ok(answer->row) || answer->row->evidence != EVIDENCE_BOUNDED;
    }
    const size_t targets = answers->len - verdicts[TARGET_NONE];
    g_autoptr(GString) text = g_string_new(NULL);
    if (page->found->study->sizing.count > 0) {
        g_autofree char *design = sizing_describe_design(page->found->study);
        g_string_append_printf(text, "The design is %s. ", design);
    }
    if (targets == 1) {
        g_string_append(text, verdicts[TARGET_MET] ? "The target is met. "
                              : verdicts[TARGET_MISSED]
                                  ? "The target is missed. "
                                  : "It is undecided whether the target is met. ");
    } else if (targets > 1) {
        g_string_append_printf(text, "Of %zu targets: %zu met, %zu missed, %zu undecided. ",
                               targets, verdicts[TARGET_MET], verdicts[TARGET_MISSED],
                               verdicts[TARGET_UNDECIDED]);
    }
    if (answers->len == 1) {
        g_string_append(text, doubtful
                                  ? "The probability has no error bound to rely on: see the notes."
                                  : "The probability has converged, and its error is bounded.");
    } else if (doubtful > 0) {
        g_string_append_printf(
            text,
            "There is no error bound to rely on for %zu of the %u probabilities: see the notes.",
            doubtful, answers->len);
    } else {
        g_string_append(text, "Every probability has converged, and its error is bounded.");
    }
    const bool all_well = doubtful == 0 && verdicts[TARGET_MET] == targets;
    html_add(page,
             verdicts[TARGET_MISSED] ? "<p class=\"headline missed\">"
             : all_well              ? "<p class=\"headline\">"
                                     : "<p class=\"headline doubtful\">",
             text->str, "</p>\n");
}

static void add_verdict(html_page *page) {
    const study_results *results = page->found->results;
    if (results->answers->len > 0) {
        add_headline(page);
        html_add_sheets(page, optimum_sheets);
        html_add_sheets(page, answer_layout);
    } else {
        html_add(page, "<p>", "The study gave no failure probability.", "</p>\n");
        html_add_sheets(page, moment_sheets);
    }
    html_heading(page, "Warnings");
    const GPtrArray *warnings = console_warnings();
    for (guint i = 0; i < warnings->len; i++) {
        html_add_lines(page, "<p class=\"alert\">", warnings->pdata[i], "</p>\n");
    }
    if (warnings->len == 0) {
        html_add(page, "<p>", "None.", "</p>\n");
    }
    html_heading(page, "Over the designs");
    html_add_plots(page, TOPIC_VERDICT);
    html_add_sheets(page, sweep_sheets);
    html_heading(page, "If the data followed another family");
    html_add_sheets(page, alternative_sheets);
    html_end_section(page, "answer", "Verdict");
}

static void add_drivers(html_page *page) {
    html_add_plots(page, TOPIC_DRIVERS);
    html_add_sheets(page, importance_sheets);
    html_add_sheets(page, mode_sheets);
    html_add_sheets(page, region_sheets);
    html_add_sheets(page, design_point_sheets);
    html_add_sheets(page, sensitivity_sheets);
    html_end_section(page, "drivers", "What drives the result");
}

/* A whole deck may fill a book, so the page shows the lines that change from run to run. */
static void add_template(html_page *page, const model_file *template) {
    size_t length = 0;
    g_autoptr(GError) unread = NULL;
    g_autofree char *text = text_load(template->source, TEMPLATE_MEGABYTES, &length, &unread);
    g_auto(GStrv) lines = g_strsplit(text ? text : "", "\n", -1);
    g_autoptr(GString) marked = g_string_new(NULL);
    size_t count = 0;
    for (size_t i = 0; lines[i]; i++) {
        if (strstr(lines[i], "{{") && count++ < TEMPLATE_LINES) {
            g_string_append_printf(marked, "%5zu  %s\n", i + 1, lines[i]);
        }
    }
    if (count > TEMPLATE_LINES) {
        g_string_append_printf(marked, "and %zu more", count - TEMPLATE_LINES);
    }
    if (count > 0) {
        html_add(page, "<figure class=\"sheet\"><figcaption>The lines with markers in ",
                 template->target, "</figcaption>\n");
        html_add_lines(page, "<pre>", marked->str, "</pre></figure>\n");
    }
}

static void add_problem(html_page *page) {
    if (page->found->study->description) {
        html_add(page, "<p>", page->found->study->description, "</p>\n");
    }
    html_add_plots(page, TOPIC_DRAWINGS);
    html_heading(page, "Inputs");
    html_add_sheets(page, input_sheets);
    html_add_plots(page, TOPIC_INPUTS);
    html_heading(page, "Model and events");
    html_add_sheets(page, problem_sheets);
    for (size_t i = 0; i < page->found->study->model.template_count; i++) {
        add_template(page, &page->found->study->model.templates[i]);
    }
    html_end_section(page, "problem", "The problem");
}

static void lay_out_comparison(const report_data *found, GPtrArray *sheets) {
    comparison_summary(found->study, found->comparison, sheets);
    comparison_sheets(found->study, found->comparison, sheets);
}

static void add_evidence(html_page *page) {
    html_heading(page, "Runs and surrogates");
    html_add_sheets(page, run_sheets);
    html_add_plots(page, TOPIC_RUNS);
    html_add_sheets(page, surrogate_sheets);
    html_add_sheets(page, conditional_sheets);
    if (page->found->results->surrogates->len > 0) {
        html_add(page, "<p class=\"note\">",
                 "A relative error is the mean squared error over the variance of the model's "
                 "responses. A small error overall does not promise a small error in the tail.",
                 "</p>\n");
    }
    html_heading(page, "All estimates");
    html_add_plots(page, TOPIC_ESTIMATES);
    /* Tables that set the estimates side by side need more than one of each event. */
    const bool several = page->found->results->reliability->len > page->found->study->event_count;
    html_add_sheets(page, several ? reliability_sheets : estimate_sheets);
    html_heading(page, "Distributions of the outputs");
    html_add_plots(page, TOPIC_RESPONSES);
    html_add_sheets(page, moment_sheets);
    html_add_sheets(page, quantile_sheets);
    html_heading(page, "Published values");
    html_add_sheets(page, lay_out_comparison);
    html_end_section(page, "evidence", "The evidence");
}

static void add_record(html_page *page) {
    html_add_sheets(page, record_sheets);
    html_add(page, "<h3>", page->found->study->path, "</h3>\n");
    html_add_lines(page, "<pre>", page->found->study->text, "</pre>\n");
    html_end_section(page, "record", "The study file and versions");
}

GString *page_format(const report_data *found, const GPtrArray *plots) {
    g_autoptr(GString) contents = g_string_new(NULL);
    g_autoptr(GString) sections = g_string_new(NULL);
    g_autoptr(GString) body = g_string_new(NULL);
    html_page page = {found, plots, contents, sections, body, NULL};
    add_verdict(&page);
    add_drivers(&page);
    add_problem(&page);
    add_evidence(&page);
    add_record(&page);

    g_autoptr(GString) name = g_string_new(NULL);
    phrase_append(name, MARKUP_HTML, found->study->name);
    g_autoptr(GDateTime) now = g_date_time_new_now_local();
    g_autofree char *date = g_date_time_format(now, "%F %R %:z");
    return fill_template("report.html",
                         (const char *[]){"name", name->str, "date", date, "contents",
                                          contents->str, "sections", sections->str, NULL});
}
