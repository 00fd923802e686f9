/* A line of a log can look like a row, and a title like a header. So each line with numbers votes
 * for its shape, and the shape with most lines is the table's. Where a column goes by name, only
 * lines vote that fit a header above them. */
#include "solver/table/table_layout.h"

#include "base/text.h"
#include "formats/csv_record.h"

#include <string.h>

enum {
    DECISIVE_ROWS = 200,
    MOST_SHAPES = 64,
    KEPT_HEADERS = 4
};

typedef struct {
    table_layout layout;
    size_t rows, words;
    char *header;
} shape;

typedef struct {
    const char *name;
    char *folded_name;
    GArray *shapes;
    text_line headers[KEPT_HEADERS]; /* the latest lines with the name, the newest first */
    GString *header_texts[KEPT_HEADERS];
    table_line *row, *header;
    GString *last_text, *likely_header; /* for a message where the name is not found */
} survey;

static void clear_shape(void *data) {
    g_free(((shape *)data)->header);
}

static void survey_clear(survey *in) {
    g_free(in->folded_name);
    g_array_unref(in->shapes);
    for (size_t i = 0; i < KEPT_HEADERS && in->header_texts[i]; i++) {
        g_string_free(in->header_texts[i], TRUE);
    }
    table_line_free(in->row);
    table_line_free(in->header);
    g_string_free(in->last_text, TRUE);
    g_string_free(in->likely_header, TRUE);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(survey, survey_clear)

const char *table_header_name(const study_output *output) {
    return output->column_number == 0  ? output->column
           : output->along_number == 0 ? output->along
                                       : NULL;
}

static bool has_name(const survey *in, const text_line *line) {
    g_autofree char *text = g_utf8_make_valid(line->text, (gssize)line->length);
    g_autofree char *folded = text_fold(text);
    return strstr(folded, in->folded_name) != NULL;
}

static void keep_header(survey *in, const text_line *line) {
    GString *text = in->header_texts[KEPT_HEADERS - 1];
    text = text ? g_string_truncate(text, 0) : g_string_new(NULL);
    memmove(in->headers + 1, in->headers, (KEPT_HEADERS - 1) * sizeof(text_line));
    memmove(in->header_texts + 1, in->header_texts, (KEPT_HEADERS - 1) * sizeof(GString *));
    in->header_texts[0] = g_string_append_len(text, line->text, (gssize)line->length);
    in->headers[0] = *line;
    in->headers[0].text = text->str;
}

static table_layout layout_of(const table_line *row) {
    return (table_layout){.delimiter = row->delimiter,
                          .width = row->cells->len,
                          .empty = table_line_count_empty(row),
                          .starts_with_number = table_line_has_number(row, 0),
                          .first_row = row->number};
}

static const text_line *find_header(survey *in) {
    const table_layout layout = layout_of(in->row);
    for (size_t i = 0; i < KEPT_HEADERS && in->header_texts[i]; i++) {
        size_t position = 0;
        if (table_line_split_header(in->header, &in->headers[i], layout.delimiter, layout.width,
                                    layout.empty) &&
            csv_find_name(in->header->cells, in->name, &position) > 0 &&
            (layout.starts_with_number || table_line_has_number(in->row, position))) {
            return &in->headers[i];
        }
    }
    return NULL;
}

/* Not 1,234, whose comma may stand between thousands. */
static bool shows_decimal_comma(const table_line *row) {
    for (guint i = 0; i < row->cells->len; i++) {
        const text_span cell = table_line_cell(row, i);
        double value = 0;
        if (memchr(cell.text, ',', cell.length) && parse_value(cell, &value, NULL)) {
            return true;
        }
    }
    return row->delimiter == ';';
}

static shape *find_shape(const survey *in, const table_layout *layout) {
    for (guint i = 0; i < in->shapes->len; i++) {
        shape *known = &g_array_index(in->shapes, shape, i);
        if (known->layout.delimiter == layout->delimiter && known->layout.width == layout->width &&
            known->layout.starts_with_number == layout->starts_with_number) {
            return known;
        }
    }
    return NULL;
}

/* How many rows now have the shape of in->row; 0 if it fits no header. */
static size_t vote(survey *in) {
    const table_layout layout = layout_of(in->row);
    shape *known = find_shape(in, &layout);
    if (!known) {
        const text_line *header = in->name ? find_header(in) : NULL;
        if ((in->name && !header) ||
            (in->shapes->len >= MOST_SHAPES && !layout.starts_with_number) ||
            in->shapes->len == 2 * MOST_SHAPES) {
            return 0;
        }
        shape next = {.layout = layout,
                      .words = layout.width - layout.empty - table_line_count_numbers(in->row),
                      .header = header ? g_strndup(header->text, header->length) : NULL};
        next.layout.header = header ? header->number : 0;
        g_array_append_val(in->shapes, next);
        known = &g_array_index(in->shapes, shape, in->shapes->len - 1);
    }
    known->layout.has_decimal_comma =
        known->layout.has_decimal_comma || shows_decimal_comma(in->row);
    known->rows++;
    return layout.starts_with_number || layout.delimiter != ' ' ? known->rows : 1;
}

/* True once the table is beyond doubt. */
static bool survey_line(survey *in, const text_line *line) {
    const bool has_numbers = !is_remark(line) && table_line_split_best(in->row, line);
    const bool is_row = has_numbers && table_line_has_number(in->row, 0);
    if (!is_row && strcspn(line->text, G_CSET_a_2_z G_CSET_A_2_Z "\n") < line->length) {
        g_string_append_len(g_string_truncate(in->last_text, 0), line->text, (gssize)line->length);
    } else if (is_row && in->likely_header->len == 0) {
        g_string_assign(in->likely_header, in->last_text->str);
    }
    size_t rows = has_numbers ? vote(in) : 0;
    /* Under a lone name, the comma of 1,5 is a decimal mark. */
    if (has_numbers && rows == 0 && in->row->delimiter == ',' && in->row->cells->len == 2) {
        table_line_split(in->row, line, ';');
        rows = table_line_has_number(in->row, 0) ? vote(in) : 0;
    }
    if (in->name && (!is_row || rows == 0) && has_name(in, line)) {
        keep_header(in, line);
    }
    return rows >= DECISIVE_ROWS;
}

/* Words and numbers between blanks are a log, unless there is nothing better. */
static bool is_prose(const shape *found) {
    return found->layout.delimiter == ' ' && found->words > 0 && !found->layout.starts_with_number;
}

static const shape *best_shape(const GArray *shapes) {
    const shape *best = NULL;
    for (guint i = 0; i < shapes->len; i++) {
        const shape *next = &g_array_index(shapes, shape, i);
        if (!best || (is_prose(next) != is_prose(best) ? is_prose(best)
                      : next->rows != best->rows       ? next->rows > best->rows
                                                       : next->words < best->words)) {
            best = next;
        }
    }
    return best;
}

static bool place_name(const table_line *header, const char *name, size_t *position,
                       GError **error) {
    const size_t count = csv_find_name(header->cells, name, position);
    const text_span line =
        span_trim((text_span){header->text->str, strlen(header->text->str), header->number});
    g_autofree char *why =
        count == 1
            ? NULL
            : g_strdup_printf(count == 0 ? "has no column %s"
                                         : "names several columns %s; give the number of one",
                              name);
    return !why || span_refuse(line, READ_NO_MATCH, why, error);
}

static void doubt_unit(const table_line *header, size_t position, selection *found) {
    const study_output *output = found->output;
    const text_span cell = table_line_cell(header, position);
    g_autofree char *title = g_strndup(cell.text, cell.length);
    const char *unit = csv_unit_of(output->column) ? NULL : csv_unit_of(title);
    if (unit && output->unit && !csv_is_unit(unit, output->unit)) {
        g_autofree char *remark = g_strdup_printf(
            "is not in %s, and units are not converted; a derived output can do that",
            output->unit);
        selection_doubt(found, DOUBT_UNIT, span_describe(cell, remark));
    }
}

bool table_layout_place(table_layout *layout, const table_line *header, selection *found,
                        GError **error) {
    const study_output *output = found->output;
    if (output->column_number == 0) {
        if (!place_name(header, output->column, &layout->value, error)) {
            return false;
        }
        doubt_unit(header, layout->value, found);
    }
    return !output->along || output->along_number > 0 ||
           place_name(header, output->along, &layout->along, error);
}

static bool refuse_absent(const survey *in, GError **error) {
    if (!in->name) {
        return READ_FAULT(error, READ_NO_MATCH, "no line is a row of numbers");
    }
    if (in->header_texts[0]) {
        g_autofree char *why = g_strdup_printf(
            "is not followed by rows with a cell for each name, and one for %s; try the column's "
            "number",
            in->name);
        return span_refuse(span_trim(text_line_span(&in->headers[0])), READ_NO_MATCH, why, error);
    }
    g_autofree char *shown = text_excerpt(g_strstrip(in->likely_header->str));
    return READ_FAULT(error, READ_NO_MATCH, "no header names the column %s; %s%s%s", in->name,
                      *shown ? "the line above the numbers is '" : "give its number instead", shown,
                      *shown ? "'" : "");
}

bool table_layout_find(FILE *file, selection *found, table_layout *layout, GError **error) {
    const study_output *output = found->output;
    const char *name = table_header_name(output);
    g_auto(survey) in = {.name = name,
                         .folded_name = name ? text_fold(name) : NULL,
                         .shapes = g_array_new(FALSE, FALSE, sizeof(shape)),
                         .row = table_line_new(),
                         .header = table_line_new(),
                         .last_text = g_string_new(NULL),
                         .likely_header = g_string_new(NULL)};
    g_array_set_clear_func(in.shapes, clear_shape);
    g_autoptr(text_stream) stream = text_stream_new(file);
    for (text_line line; text_stream_next_line(stream, &line) && !survey_line(&in, &line);) {
    }
    const shape *best = best_shape(in.shapes);
    if (!best) {
        return refuse_absent(&in, error);
    }
    *layout = best->layout;
    if (MAX(output->column_number, output->along_number) > layout->width) {
        return READ_FAULT(error, READ_NO_MATCH,
                          "the table that starts on line %ld has %zu column%s", layout->first_row,
                          layout->width, layout->width == 1 ? "" : "s");
    }
    layout->value = MAX(output->column_number, 1) - 1;
    layout->along = MAX(output->along_number, 1) - 1;
    if (!name) {
        return true;
    }
    const text_line header = {best->header, strlen(best->header), layout->header, true, false};
    table_line_split_header(in.header, &header, layout->delimiter, layout->width, layout->empty);
    return table_layout_place(layout, in.header, found, error);
}
