/* Sheets as plain text, Markdown, HTML and LaTeX. */
#include "report/markup/sheet.h"

#include <string.h>

enum {
    LINE_WIDTH = 100,  /* of notes in plain text */
    HTML_ROWS = 40,    /* a longer sheet scrolls */
    LATEX_COLUMNS = 8, /* beside the labels: what fits across a page */
    LATEX_ROWS = 36    /* and down it */
};

/* A sheet with its text escaped. Column 0 holds the labels, and row 0 the heads. */
typedef struct {
    const sheet *table;
    markup language;
    size_t width, height;
    GPtrArray *cells;  /* row by row */
    GPtrArray *groups; /* width */
    GPtrArray *styles; /* height: NULL, "aside" or "doubtful" */
    size_t *widths;    /* width: of the columns on a screen */
    bool grouped;
} grid;

static void add_escaped(GPtrArray *texts, markup language, const char *phrase) {
    GString *text = g_string_new(NULL);
    phrase_append(text, language, phrase ? phrase : "");
    g_ptr_array_add(texts, g_string_free(text, FALSE));
}

static void add_grid_row(grid *laid, const sheet_row *row, const char *style) {
    add_escaped(laid->cells, laid->language, row->label);
    for (size_t c = 1; c < laid->width; c++) {
        add_escaped(laid->cells, laid->language,
                    g_hash_table_lookup(row->cells, laid->table->columns->pdata[c - 1]));
    }
    g_ptr_array_add(laid->styles, g_strdup(style));
    for (guint i = 0; i < row->asides->len; i++) {
        add_grid_row(laid, row->asides->pdata[i], "aside");
    }
}

/* Plain text and Markdown have one row of heads, so a group's name joins each of its heads. */
static void add_grid_heads(grid *laid) {
    const bool one_row = laid->language == MARKUP_PLAIN || laid->language == MARKUP_MARKDOWN;
    add_escaped(laid->cells, laid->language, laid->table->corner);
    add_escaped(laid->groups, laid->language, "");
    for (size_t c = 1; c < laid->width; c++) {
        const sheet_column *column = laid->table->columns->pdata[c - 1];
        g_autofree char *joined = g_strconcat(
            column->group, *column->group && *column->head ? ", " : "", column->head, NULL);
        add_escaped(laid->cells, laid->language, one_row ? joined : column->head);
        add_escaped(laid->groups, laid->language, column->group);
        laid->grouped = laid->grouped || *column->group;
    }
    g_ptr_array_add(laid->styles, NULL);
}

static const char *cell_at(const grid *laid, size_t row, size_t column) {
    return laid->cells->pdata[row * laid->width + column];
}

static bool is_text(const grid *laid, size_t column) {
    return column == 0 || ((const sheet_column *)laid->table->columns->pdata[column - 1])->is_text;
}

static bool is_aside(const grid *laid, size_t row) {
    return g_strcmp0(laid->styles->pdata[row], "aside") == 0;
}

/* How many columns from `first`, and before `end`, share its group. */
static size_t group_span(const grid *laid, size_t first, size_t end) {
    size_t next = first + 1;
    while (next < end && g_str_equal(laid->groups->pdata[next], laid->groups->pdata[first])) {
        next++;
    }
    return next - first;
}

static void append_between(GString *text, const grid *laid, const char *before, const char *phrase,
                           const char *after) {
    g_string_append(text, before);
    phrase_append(text, laid->language, phrase);
    g_string_append(text, after);
}

static void append_notes(GString *text, const grid *laid, const char *before, const char *after) {
    for (guint i = 0; i < laid->table->notes->len; i++) {
        append_between(text, laid, before, laid->table->notes->pdata[i], after);
    }
}

static size_t screen_width(const char *text) {
    size_t width = 0;
    for (const char *at = text; *at; at = g_utf8_next_char(at)) {
        const gunichar letter = g_utf8_get_char(at);
        width += g_unichar_iszerowidth(letter) ? 0 : 1 + (size_t)g_unichar_iswide(letter);
    }
    return width;
}

static void measure_columns(grid *laid) {
    for (size_t c = 0; c < laid->width; c++) {
        laid->widths[c] = laid->language == MARKUP_MARKDOWN ? strlen("---") : 0;
        for (size_t r = 0; r < laid->height; r++) {
            laid->widths[c] = MAX(laid->widths[c], screen_width(cell_at(laid, r, c)));
        }
    }
}

static void append_padded_row(GString *text, const grid *laid, size_t row, const char *separator) {
    for (size_t c = 0; c < laid->width; c++) {
        const char *cell = cell_at(laid, row, c);
        const int gap = (int)(laid->widths[c] - screen_width(cell));
        const int before = is_text(laid, c) && !is_aside(laid, row) ? 0 : gap;
        g_string_append_printf(text, "%s%*s%s%*s", c == 0 ? "" : separator, before, "", cell,
                               gap - before, "");
    }
}

static void append_wrapped(GString *text, const char *phrase) {
    g_autoptr(GString) plain = g_string_new(NULL);
    phrase_append(plain, MARKUP_PLAIN, phrase);
    g_auto(GStrv) words = g_strsplit(plain->str, " ", -1);
    size_t used = 0;
    for (char **word = words; *word; word++) {
        if (used > 0 && used + 1 + screen_width(*word) > LINE_WIDTH) {
            g_string_append_c(text, '\n');
            used = 0;
        }
        const char *gap = used == 0 ? "  " : " ";
        g_string_append_printf(text, "%s%s", gap, *word);
        used += strlen(gap) + screen_width(*word);
    }
    g_string_append_c(text, '\n');
}

static void append_plain(GString *text, const grid *laid) {
    append_between(text, laid, "", laid->table->caption, "\n");
    for (size_t r = 0; r < laid->height; r++) {
        g_string_append(text, "  ");
        append_padded_row(text, laid, r, "  ");
        g_string_truncate(text, strlen(g_strchomp(text->str)));
        g_string_append_c(text, '\n');
    }
    for (guint i = 0; i < laid->table->notes->len; i++) {
        append_wrapped(text, laid->table->notes->pdata[i]);
    }
    g_string_append_c(text, '\n');
}

static void append_markdown(GString *text, const grid *laid) {
    append_between(text, laid, "## ", laid->table->caption, "\n\n");
    for (size_t r = 0; r < laid->height; r++) {
        g_string_append(text, "| ");
        append_padded_row(text, laid, r, " | ");
        g_string_append(text, " |\n");
        for (size_t c = 0; r == 0 && c < laid->width; c++) {
            g_autofree char *rule = g_strnfill(laid->widths[c] - 1, '-');
            g_string_append_printf(text, "| %s%c %s", rule, is_text(laid, c) ? '-' : ':',
                                   c + 1 == laid->width ? "|\n" : "");
        }
    }
    append_notes(text, laid, "\n", "\n");
    g_string_append_c(text, '\n');
}

static void append_html_row(GString *text, const grid *laid, size_t row) {
    const char *style = laid->styles->pdata[row];
    g_string_append_printf(text, style ? "<tr class=\"%s\">" : "<tr%s>", style ? style : "");
    for (size_t c = 0; c < laid->width; c++) {
        const char *tag = row == 0 || c == 0 ? "th" : "td";
        const bool has_head =
            laid->table->style == SHEET_CARDS && row > 0 && c > 0 && *cell_at(laid, row, c);
        g_string_append_printf(text, "<%s%s>", tag, is_text(laid, c) ? " class=\"text\"" : "");
        if (has_head) {
            g_string_append_printf(text, "<span class=\"head\">%s </span>", cell_at(laid, 0, c));
        }
        g_string_append_printf(text, "%s</%s>", cell_at(laid, row, c), tag);
    }
    g_string_append(text, "</tr>\n");
}

static void append_html(GString *text, const grid *laid) {
    const bool is_long = laid->height > HTML_ROWS;
    static const char *const CLASSES[] = {
        [SHEET_FIGURES] = "", [SHEET_PROSE] = " prose", [SHEET_CARDS] = " cards"};
    g_string_append_printf(text, "<figure class=\"sheet%s%s\">\n", CLASSES[laid->table->style],
                           laid->height <= HTML_ROWS / 2 ? " short" : "");
    append_between(text, laid, "<figcaption>", laid->table->caption, "");
    if (is_long) {
        g_string_append_printf(text, " (%u rows)", laid->table->rows->len);
    }
    g_string_append_printf(
        text, "</figcaption>\n<div class=\"scroll%s\" tabindex=\"0\"><table>\n<thead>\n",
        is_long ? " long" : "");
    if (laid->grouped) {
        g_string_append(text, "<tr class=\"groups\">");
        for (size_t c = 0; c < laid->width; c += group_span(laid, c, laid->width)) {
            g_string_append_printf(text, "<th colspan=\"%zu\">%s</th>",
                                   group_span(laid, c, laid->width),
                                   (const char *)laid->groups->pdata[c]);
        }
        g_string_append(text, "</tr>\n");
    }
    for (size_t r = 0; r < laid->height; r++) {
        append_html_row(text, laid, r);
        g_string_append(text, r == 0 ? "</thead>\n<tbody>\n" : "");
    }
    g_string_append(text, "</tbody>\n</table></div>\n");
    append_notes(text, laid, "<p class=\"note\">", "</p>\n");
    g_string_append(text, "</figure>\n");
}

/* The part of a grid that one LaTeX table holds, beside the labels and heads. */
typedef struct {
    size_t top, bottom, left, right;
} window;

static void append_latex_row(GString *text, const grid *laid, size_t row, window part) {
    g_string_append_printf(text, is_aside(laid, row) ? "\\quad\\emph{%s}" : "%s",
                           cell_at(laid, row, 0));
    for (size_t c = part.left; c < part.right; c++) {
        g_string_append_printf(text, " & %s", cell_at(laid, row, c));
    }
    g_string_append(text, " \\\\\n");
}

static void append_latex_groups(GString *text, const grid *laid, window part) {
    for (size_t c = part.left; c < part.right; c += group_span(laid, c, part.right)) {
        const char *group = laid->groups->pdata[c];
        const char *rule = *group ? "\\tailrankrule" : "";
        g_string_append_printf(text, " & \\multicolumn{%zu}{c}{%s{ %s }%s}",
                               group_span(laid, c, part.right), rule, group, rule);
    }
    g_string_append(text, " \\\\\n");
}

static void append_latex_window(GString *text, const grid *laid, window part) {
    append_between(text, laid, "\\begin{table}[!ht]\n\\tailrankstyle\n\\caption{",
                   laid->table->caption, part.top > 1 || part.left > 1 ? " (continued)" : "");
    g_string_append(text, "}\n\\begin{tabular}{l");
    for (size_t c = part.left; c < part.right; c++) {
        g_string_append_c(text, is_text(laid, c) ? 'l' : 'c');
    }
    g_string_append(text, "}\n\\hline\n");
    if (laid->grouped) {
        append_latex_groups(text, laid, part);
    }
    append_latex_row(text, laid, 0, part);
    g_string_append(text, "\\hline\n");
    for (size_t r = part.top; r < part.bottom; r++) {
        append_latex_row(text, laid, r, part);
    }
    g_string_append(text, "\\hline\n\\end{tabular}\n");
    if (part.bottom == laid->height && part.right == laid->width) {
        append_notes(text, laid, "\\par\\smallskip{\\footnotesize ", "\\par}\n");
    }
    g_string_append(text, "\\end{table}\n\\tailrankflush\n\n");
}

/* Parts end between groups, unless one group alone is too wide. */
static size_t latex_part_end(const grid *laid, size_t left) {
    size_t right = left + group_span(laid, left, MIN(left + LATEX_COLUMNS, laid->width));
    while (right < laid->width &&
           right + group_span(laid, right, laid->width) <= left + LATEX_COLUMNS) {
        right += group_span(laid, right, laid->width);
    }
    return right;
}

static void append_latex(GString *text, const grid *laid) {
    for (size_t left = 1; left < laid->width; left = latex_part_end(laid, left)) {
        for (size_t top = 1; top < laid->height; top += LATEX_ROWS) {
            append_latex_window(text, laid,
                                (window){top, MIN(top + LATEX_ROWS, laid->height), left,
                                         latex_part_end(laid, left)});
        }
    }
}

static void append_sheet(GString *text, markup language, const sheet *table) {
    static void (*const APPEND[])(GString *, const grid *) = {[MARKUP_PLAIN] = append_plain,
                                                              [MARKUP_MARKDOWN] = append_markdown,
                                                              [MARKUP_HTML] = append_html,
                                                              [MARKUP_LATEX] = append_latex};
    g_autoptr(GPtrArray) cells = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GPtrArray) groups = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GPtrArray) styles = g_ptr_array_new_with_free_func(g_free);
    grid laid = {.table = table,
                 .language = language,
                 .width = 1 + (size_t)table->columns->len,
                 .cells = cells,
                 .groups = groups,
                 .styles = styles};
    add_grid_heads(&laid);
    for (guint i = 0; i < table->rows->len; i++) {
        const sheet_row *row = table->rows->pdata[i];
        add_grid_row(&laid, row, row->doubtful ? "doubtful" : NULL);
    }
    laid.height = styles->len;
    laid.widths = g_new(size_t, laid.width);
    measure_columns(&laid);
    APPEND[language](text, &laid);
    g_free(laid.widths);
}

void sheets_append(GString *text, markup language, const GPtrArray *sheets) {
    for (guint i = 0; i < sheets->len; i++) {
        const sheet *table = sheets->pdata[i];
        if (table->rows->len > 0) {
            append_sheet(text, language, table);
        }
    }
}
