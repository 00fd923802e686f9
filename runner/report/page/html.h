/* Writes the page's sections. Every text is a phrase, and is escaped. */
#ifndef RUNNER_REPORT_PAGE_HTML_H
#define RUNNER_REPORT_PAGE_HTML_H

#include "report/page/layouts.h"
#include "report/plots/plot.h"

typedef struct {
    const report_data *found;
    const GPtrArray *plots;
    GString *contents, *sections;
    GString *body;       /* of the section being written */
    const char *heading; /* waits until something stands under it */
} html_page;

/* `before` and `after` are markup. */
void html_add(html_page *page, const char *before, const char *phrase, const char *after);
/* The same for text whose line ends are kept. */
void html_add_lines(html_page *page, const char *before, const char *text, const char *after);
void html_add_sheets(html_page *page, layout *lay_out);
void html_add_plots(html_page *page, plot_topic topic);

/* A heading or a section with nothing in it is left out. */
void html_heading(html_page *page, const char *title);
void html_end_section(html_page *page, const char *id, const char *title);

#endif
