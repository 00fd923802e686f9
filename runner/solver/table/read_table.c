/* No line with numbers is passed over in silence, unless it belongs to another table. */
#include "solver/table/read_table.h"

#include "formats/csv_summary.h"
#include "solver/output/cut_number.h"
#include "solver/output/read_lines.h"
#include "solver/table/table_layout.h"

#include <math.h>
#include <string.h>

typedef struct {
    selection *found;
    table_layout layout;
    const char *name; /* that the header has; NULL if the columns go by number */
    table_line *row, *header;
    GString *first_name; /* of the header */
    GString *above;      /* the last line of text above the first row */
    GString *previous;   /* the last value, as printed */
    bool follows_text;
    bool in_other_table;
    long skipped_line;  /* with numbers of another table, or else a broken row if ours goes on */
    char *interruption; /* to warn of, if more rows follow */
} table_reader;

static void table_reader_clear(table_reader *in) {
    table_line_free(in->row);
    table_line_free(in->header);
    g_string_free(in->first_name, TRUE);
    g_string_free(in->above, TRUE);
    g_string_free(in->previous, TRUE);
    g_free(in->interruption);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(table_reader, table_reader_clear)

static void keep_text(GString *kept, text_span span) {
    g_string_append_len(g_string_truncate(kept, 0), span.text, (gssize)span.length);
}

static bool is_same_text(const GString *kept, text_span span) {
    return kept->len == span.length && memcmp(kept->str, span.text, span.length) == 0;
}

static bool read_cell(const table_reader *in, size_t position, double *value, GError **error) {
    const text_span cell = table_line_cell(in->row, position);
    if (cell.length == 0) {
        return READ_FAULT(error, READ_NOT_FINITE, "line %ld: column %zu is empty", cell.line,
                          position + 1);
    }
    return in->layout.has_decimal_comma ? parse_value_with_comma(cell, value, error)
                                        : parse_value(cell, value, error);
}

/* The first column is most often the time. */
static double guess_position(const table_reader *in) {
    double position = NAN;
    return in->layout.starts_with_number && in->layout.value > 0 &&
                   read_cell(in, 0, &position, NULL)
               ? position
               : (double)NAN;
}

static void take_row(table_reader *in, const text_line *line) {
    selection *found = in->found;
    const text_span cell = table_line_cell(in->row, in->layout.value);
    const text_span printed = {line->text + (cell.text - in->row->text->str), cell.length,
                               cell.line};
    const bool is_unended = !line->ended && selection_wants_more(found) &&
                            printed.text + printed.length == line->text + line->length;
    double value = 0;
    double along = 0;
    GError *fault = NULL;
    if (!read_cell(in, in->layout.value, &value, &fault) ||
        (found->output->along && !read_cell(in, in->layout.along, &along, &fault)) ||
        (is_unended && !check_unended(found, cell, in->previous->str, &fault))) {
        selection_add_fault(found, fault);
        return;
    }
    if (in->interruption && selection_wants_more(found)) {
        selection_doubt(found, DOUBT_TEXT_IN_TABLE, g_steal_pointer(&in->interruption));
    }
    if (selection_add(found, value, found->output->along ? along : guess_position(in))) {
        selection_show(found, text_line_span(line), printed);
    }
    keep_text(in->previous, cell);
}

static void refuse_row(const table_reader *in, const text_line *line) {
    g_autofree char *why = line->cut ? g_strdup("is too long a line")
                                     : g_strdup_printf("is not a row of %zu cells, like line %ld",
                                                       in->layout.width, in->layout.first_row);
    GError *fault = NULL;
    span_refuse(text_line_span(line), READ_MALFORMED, why, &fault);
    selection_add_fault(in->found, fault);
}

/* A header may come again, as on each page that ngspice prints, and between two of its pages may
 * stand those of other columns. True if the line is a header. */
static bool follow_header(table_reader *in, const text_line *line) {
    table_layout *layout = &in->layout;
    size_t position = 0;
    if (!in->name || !table_line_split_header(in->header, line, layout->delimiter, layout->width,
                                              layout->empty)) {
        return false;
    }
    if (csv_find_name(in->header->cells, in->name, &position) == 1 &&
        (line->number == layout->header || table_line_count_numbers(in->header) == 0 ||
         is_same_text(in->first_name, table_line_cell(in->header, 0))) &&
        (!is_remark(line) || line->number == layout->header ||
         is_same_text(in->first_name, table_line_cell(in->header, 0)))) {
        table_layout placed = *layout;
        in->in_other_table = !table_layout_place(&placed, in->header, in->found, NULL);
        *layout = in->in_other_table ? *layout : placed;
        keep_text(in->first_name, table_line_cell(in->header, 0));
        in->skipped_line = 0;
        return true;
    }
    const bool is_other =
        layout->starts_with_number && is_same_text(in->first_name, table_line_cell(in->header, 0));
    in->in_other_table = in->in_other_table || is_other;
    return is_other;
}

static void take_text(table_reader *in, const text_line *line) {
    const text_span filled = span_trim(text_line_span(line));
    in->follows_text = true;
    if (follow_header(in, line) || is_same_text(in->above, filled)) {
        g_clear_pointer(&in->interruption, g_free);
    } else if (!in->interruption && in->found->count > 0) {
        in->interruption = span_describe(
            filled, "is not a row, but rows follow it, and they are taken too. If they are another "
                    "table, use `match` or `line`");
    }
}

static bool starts_like_number(text_span cell) {
    const size_t lead = strspn(cell.text, "+-.");
    return lead < cell.length && g_ascii_isdigit(cell.text[lead]);
}

static bool is_row(const table_reader *in) {
    const table_layout *layout = &in->layout;
    const size_t width = in->row->cells->len;
    const bool has_width =
        width == layout->width || (width + layout->empty >= layout->width &&
                                   width - table_line_count_empty(in->row) <= layout->width);
    return has_width &&
           (layout->starts_with_number ? table_line_has_number(in->row, 0)
                                       : table_line_has_number(in->row, layout->value));
}

/* As where two fields touch, a flag follows the row, or the file ends early; not as in "12
 * warnings". */
static bool is_broken_row(const table_reader *in) {
    const table_line *row = in->row;
    bool all_numeric = true;
    const size_t width = in->layout.starts_with_number && in->layout.width > 1
                             ? MIN(row->cells->len, in->layout.width)
                             : row->cells->len;
    for (size_t i = !in->layout.starts_with_number; i < width; i++) {
        const text_span cell = table_line_cell(row, i);
        all_numeric = all_numeric && (cell.length == 0 || starts_like_number(cell) ||
                                      table_line_has_number(row, i));
    }
    if (!in->layout.starts_with_number) {
        return row->cells->len > 1 &&
               (all_numeric || (row->delimiter != ' ' && row->cells->len == in->layout.width &&
                                table_line_count_numbers(row) > 0));
    }
    return (all_numeric && row->cells->len > 0) ||
           (row->delimiter != ' ' && row->cells->len > 1 && table_line_has_number(row, 0));
}

/* Of a line that would be a row but for its first cell, and is not mostly words. Above the rows of
 * a table that goes by number, whole numbers are the names of its columns, as of nodes. */
static void doubt_labelled_row(table_reader *in, const text_line *line) {
    const text_span cell = table_line_cell(in->row, in->layout.value);
    const bool may_be_header = !in->name && line->number < in->layout.first_row &&
                               strspn(cell.text, G_CSET_DIGITS) >= cell.length;
    if (in->layout.starts_with_number && in->row->cells->len == in->layout.width &&
        2 * table_line_count_numbers(in->row) + table_line_count_empty(in->row) >=
            in->layout.width &&
        !may_be_header && !in->in_other_table && table_line_has_number(in->row, in->layout.value) &&
        !follow_header(in, line)) {
        selection_doubt(in->found, DOUBT_TEXT_IN_TABLE,
                        span_describe(span_trim(text_line_span(line)),
                                      "is left out, since it does not start with a number"));
    }
}

/* A line above the first row. */
static void take_preamble(table_reader *in, const text_line *line) {
    const size_t width = in->row->cells->len;
    const text_span filled = span_trim(text_line_span(line));
    if (width < 2 || width == in->layout.width || !is_broken_row(in)) {
        doubt_labelled_row(in, line);
        keep_text(in->above, filled);
    } else if (in->name) {
        refuse_row(in, line);
    } else {
        selection_doubt(
            in->found, DOUBT_TEXT_IN_TABLE,
            span_describe(filled, "is left out, since most rows have another number of cells"));
    }
}

/* Under rows with labels, a total looks like one more. It may be just what `last` is to take. */
static bool leaves_out_total(const table_reader *in, const text_line *line) {
    selection *found = in->found;
    const take_rule take = found->output->take;
    if (in->layout.starts_with_number || take == TAKE_LAST || take == TAKE_FIRST ||
        found->count == 0 || !is_total_label(g_array_index(in->row->cells, csv_cell, 0))) {
        return false;
    }
    selection_doubt(found, DOUBT_TEXT_IN_TABLE,
                    span_describe(span_trim(text_line_span(line)),
                                  "is left out, since it sums up the rows above"));
    return true;
}

static void take_line(table_reader *in, const text_line *line) {
    if (is_remark(line) || line->number == in->layout.header) {
        if (follow_header(in, line)) {
            g_clear_pointer(&in->interruption, g_free);
        }
        return;
    }
    table_line_split(in->row, line, in->layout.delimiter);
    const bool fits = !line->cut && is_row(in);
    if (line->number < in->layout.first_row && !(fits && in->layout.starts_with_number)) {
        take_preamble(in, line);
    } else if (!fits && !line->cut && !is_broken_row(in)) {
        doubt_labelled_row(in, line);
        take_text(in, line);
    } else if (!fits && in->name && in->follows_text) {
        in->skipped_line = in->skipped_line ? in->skipped_line : line->number;
    } else if (!in->in_other_table) {
        in->follows_text = false;
        if (in->skipped_line) {
            GError *fault = NULL;
            read_fault_set(&fault, READ_MALFORMED,
                           "line %ld is not a row of %zu cells, like those around it",
                           in->skipped_line, in->layout.width);
            selection_add_fault(in->found, fault);
            in->skipped_line = 0;
        }
        if (!fits) {
            refuse_row(in, line);
        } else if (!leaves_out_total(in, line)) {
            take_row(in, line);
        }
    }
}

/* The output's `line` need not be in any table if its column goes by number. */
static bool take_one_line(table_reader *in, const text_line *line, GError **error) {
    if (in->name) {
        table_line_split(in->row, line, in->layout.delimiter);
    } else {
        table_line_split_best(in->row, line);
        in->layout.value = in->found->output->column_number - 1;
        in->layout.has_decimal_comma = in->row->delimiter == ';';
    }
    if (line->cut || in->layout.value >= in->row->cells->len ||
        (in->name && (in->row->cells->len != in->layout.width || in->in_other_table))) {
        return span_refuse(text_line_span(line), READ_MALFORMED, "is not a row with that column",
                           error);
    }
    take_row(in, line);
    return true;
}

bool read_table(FILE *file, selection *found, GError **error) {
    const study_output *output = found->output;
    g_auto(table_reader) in = {.found = found,
                               .name = table_header_name(output),
                               .row = table_line_new(),
                               .header = table_line_new(),
                               .first_name = g_string_new(NULL),
                               .above = g_string_new(NULL),
                               .previous = g_string_new(NULL)};
    if ((in.name || !output->text_line) && !table_layout_find(file, found, &in.layout, error)) {
        return false;
    }
    const long wanted = output->text_line ? find_line(file, output) : 0;
    g_autoptr(text_stream) stream = text_stream_new(file);
    for (text_line line; text_stream_next_line(stream, &line);) {
        if (line.number == wanted) {
            return take_one_line(&in, &line, error);
        }
        if (line.number < in.layout.header) {
            continue;
        }
        if (output->text_line) {
            follow_header(&in, &line);
        } else {
            take_line(&in, &line);
        }
    }
    if (output->text_line) {
        return READ_FAULT(error, READ_MALFORMED, "there is no line %ld", output->text_line);
    }
    return found->count > 0 || READ_FAULT(error, READ_NO_MATCH, "the column has no numbers");
}
