#include "report/page/html.h"

#include <string.h>

static GString *body_of(html_page *page) {
    if (page->heading) {
        g_string_append_printf(page->body, "<h3>%s</h3>\n", page->heading);
        page->heading = NULL;
    }
    return page->body;
}

void html_add(html_page *page, const char *before, const char *phrase, const char *after) {
    g_string_append(body_of(page), before);
    phrase_append(page->body, MARKUP_HTML, phrase);
    g_string_append(page->body, after);
}

void html_add_lines(html_page *page, const char *before, const char *text, const char *after) {
    g_auto(GStrv) lines = g_strsplit(text, "\n", -1);
    g_string_append(body_of(page), before);
    for (char **line = lines; *line; line++) {
        html_add(page, "", g_strchomp(*line), line[1] ? "\n" : "");
    }
    g_string_append(page->body, after);
}

void html_add_sheets(html_page *page, layout *lay_out) {
    g_autoptr(GPtrArray) sheets = sheets_new();
    g_autoptr(GString) text = g_string_new(NULL);
    lay_out(page->found, sheets);
    sheets_append(text, MARKUP_HTML, sheets);
    if (text->len > 0) {
        g_string_append(body_of(page), text->str);
    }
}

static int width_of(const GString *svg) {
    static const char BOX[] = "viewBox=\"0 0 ";
    const char *box = strstr(svg->str, BOX);
    const gint64 width = box ? g_ascii_strtoll(box + strlen(BOX), NULL, 10) : 0;
    return (int)CLAMP(width, 100, 10000);
}

/* As an image, a picture can run no script, and its names cannot clash with the page's. The style
 * sheet scales all pictures alike, from their own widths. */
static void add_plot(html_page *page, const plot *figure) {
    if (figure->svg) {
        g_autofree char *encoded =
            g_base64_encode((const guchar *)figure->svg->str, figure->svg->len);
        g_string_append_printf(page->body, "<figure class=\"plot\" style=\"--width: %d\">\n",
                               width_of(figure->svg));
        html_add(page, "<div class=\"scroll\"><img alt=\"", figure->caption->str,
                 "\" src=\"data:image/svg+xml;base64,");
        g_string_append_printf(page->body, "%s\"></div>\n", encoded);
    }
    html_add(page, figure->svg ? "<figcaption>" : "<figure class=\"plot\">\n<figcaption>",
             figure->caption->str, "");
    if (!figure->svg) {
        html_add(page, " Not drawn: run <code>gnuplot plots/", figure->name, ".gp</code>.");
    }
    g_string_append(page->body, "</figcaption>\n</figure>\n");
}

void html_add_plots(html_page *page, plot_topic topic) {
    bool any = false;
    for (guint i = 0; i < page->plots->len; i++) {
        const plot *figure = page->plots->pdata[i];
        if (figure->topic == topic) {
            g_string_append(body_of(page), any ? "" : "<div class=\"plots\">\n");
            add_plot(page, figure);
            any = true;
        }
    }
    g_string_append(page->body, any ? "</div>\n" : "");
}

void html_heading(html_page *page, const char *title) {
    page->heading = title;
}

void html_end_section(html_page *page, const char *id, const char *title) {
    page->heading = NULL;
    if (page->body->len > 0) {
        g_string_append_printf(page->contents, "<a href=\"#%s\">%s</a>\n", id, title);
        g_string_append_printf(page->sections, "<section id=\"%s\">\n<h2>%s</h2>\n%s</section>\n",
                               id, title, page->body->str);
        g_string_truncate(page->body, 0);
    }
}
