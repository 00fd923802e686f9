#include "report/page/page.h"

#include "base/console.h"
#include "report/answer.h"
#include "report/markup/fill.h"
#include "report/plots/plot.h"

typedef struct {
    const report_data *found;
    GString *contents, *sections;
    GString *body; /* of the section being written */
} page;

static void add_phrase(page *html, const char *before, const char *phrase, const char *after) {
    g_string_append(html->body, before);
    phrase_append(html->body, MARKUP_HTML, phrase);
    g_string_append(html->body, after);
}

static void add_sheets(page *html, layout *lay_out) {
    g_autoptr(GPtrArray) sheets = sheets_new();
    lay_out(html->found, sheets);
    sheets_append(html->body, MARKUP_HTML, sheets);
}

/* An empty section is left out. */
static void end_section(page *html, const char *id, const char *title) {
    if (html->body->len > 0) {
        g_string_append_printf(html->contents, "<a href=\"#%s\">%s</a>\n", id, title);
        g_string_append_printf(html->sections, "<section id=\"%s\">\n<h2>%s</h2>\n%s</section>\n",
                               id, title, html->body->str);
        g_string_truncate(html->body, 0);
    }
}

/* With no event, the moments are what the study found. */
static void lay_out_answer(const report_data *found, GPtrArray *sheets) {
    if (found->results->answers->len > 0) {
        answer_sheets(found->results, sheets);
    } else {
        moment_sheets(found, sheets);
    }
}

static void lay_out_comparison(const report_data *found, GPtrArray *sheets) {
    comparison_summary(found->study, found->comparison, sheets);
    comparison_sheets(found->study, found->comparison, sheets);
}

static void add_answer(page *html) {
    add_sheets(html, lay_out_answer);
    if (html->found->results->answers->len == 0) {
        g_string_append(html->body, "<p>The study gave no failure probability.</p>\n");
    }
    const guint warnings = console_warnings()->len;
    if (warnings > 0) {
        g_string_append_printf(html->body,
                               "<p class=\"alert\">Read the <a href=\"#warnings\">warning%s</a> "
                               "before you use these figures.</p>\n",
                               warnings > 1 ? "s" : "");
    }
}

/* As an image, a picture can run no script, and its names cannot clash with the page's. */
static void add_plot(page *html, const plot *figure) {
    g_string_append_printf(html->body, "<figure class=\"plot%s\">\n",
                           figure->is_wide ? " wide" : "");
    if (figure->svg) {
        g_autofree char *encoded =
            g_base64_encode((const guchar *)figure->svg->str, figure->svg->len);
        add_phrase(html, "<img alt=\"", figure->caption->str,
                   "\" src=\"data:image/svg+xml;base64,");
        g_string_append_printf(html->body, "%s\">\n", encoded);
    }
    add_phrase(html, "<figcaption>", figure->caption->str, "");
    if (!figure->svg) {
        add_phrase(html, " Not drawn: run <code>gnuplot plots/", figure->name, ".gp</code>.");
    }
    g_string_append(html->body, "</figcaption>\n</figure>\n");
}

static void add_plots(page *html, const GPtrArray *plots) {
    for (guint i = 0; i < plots->len; i++) {
        g_string_append(html->body, i == 0 ? "<div class=\"plots\">\n" : "");
        add_plot(html, plots->pdata[i]);
        g_string_append(html->body, i + 1 == plots->len ? "</div>\n" : "");
    }
}

static void add_warnings(page *html) {
    const GPtrArray *warnings = console_warnings();
    g_string_append(html->body, warnings->len > 0 ? "<ul>\n" : "<p>None.</p>\n");
    for (guint i = 0; i < warnings->len; i++) {
        g_auto(GStrv) lines = g_strsplit(warnings->pdata[i], "\n", -1);
        for (char **line = lines; *line; line++) {
            add_phrase(html, line == lines ? "<li>" : "\n", *line, line[1] ? "" : "</li>\n");
        }
    }
    g_string_append(html->body, warnings->len > 0 ? "</ul>\n" : "");
}

static void add_sections(page *html, const GPtrArray *plots) {
    add_answer(html);
    end_section(html, "answer", "Answer");

    if (html->found->study->description) {
        add_phrase(html, "<p>", html->found->study->description, "</p>\n");
    }
    add_sheets(html, input_sheets);
    end_section(html, "inputs", "Inputs");

    add_sheets(html, surrogate_sheets);
    add_sheets(html, conditional_sheets);
    if (html->body->len > 0) {
        g_string_append(html->body, "<p class=\"note\">A relative error is the mean squared error "
                                    "over the variance of the model's responses. A small error "
                                    "overall does not promise a small error in the tail.</p>\n");
    }
    end_section(html, "surrogates", "Surrogates");

    add_plots(html, plots);
    end_section(html, "plots", "Plots");

    add_sheets(html, reliability_sheets);
    end_section(html, "probabilities", "All probabilities");

    add_sheets(html, moment_sheets);
    add_sheets(html, quantile_sheets);
    add_sheets(html, sensitivity_sheets);
    end_section(html, "statistics", "Statistics");

    add_sheets(html, design_point_sheets);
    end_section(html, "design-points", "Design points");

    add_sheets(html, lay_out_comparison);
    end_section(html, "comparison", "Published values");

    add_warnings(html);
    end_section(html, "warnings", "Warnings");
}

GString *page_format(const report_data *found, const GPtrArray *plots) {
    g_autoptr(GString) contents = g_string_new(NULL);
    g_autoptr(GString) sections = g_string_new(NULL);
    g_autoptr(GString) body = g_string_new(NULL);
    add_sections(&(page){found, contents, sections, body}, plots);

    g_autoptr(GString) name = g_string_new(NULL);
    phrase_append(name, MARKUP_HTML, found->study->name);
    g_autofree char *seed = g_strdup_printf("%" G_GUINT64_FORMAT, found->results->seed);
    return fill_template(
        "report.html", (const char *[]){"name", name->str, "contents", contents->str, "sections",
                                        sections->str, "version", TR_VERSION, "seed", seed, NULL});
}
