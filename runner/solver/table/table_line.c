#include "solver/table/table_line.h"

#include "formats/csv_record.h"

#include <string.h>

/* In a tie the first wins. */
static const char delimiters[] = ";\t|, ";
static const char comment_marks[] = "#%!/@";

table_line *table_line_new(void) {
    table_line *row = g_new(table_line, 1);
    *row = (table_line){.text = g_string_new(NULL),
                        .cells = g_array_new(FALSE, FALSE, sizeof(csv_cell))};
    return row;
}

void table_line_free(table_line *row) {
    g_string_free(row->text, TRUE);
    g_array_unref(row->cells);
    g_free(row);
}

bool is_remark(const text_line *line) {
    const text_span filled = span_trim(text_line_span(line));
    return strspn(filled.text, "-=+|_~:,; \t") >= filled.length ||
           (*filled.text && strchr(comment_marks, *filled.text));
}

static void split_text(table_line *row, char delimiter) {
    csv_cursor cursor = {.at = row->text->str, .delimiter = delimiter};
    row->delimiter = delimiter;
    if (csv_split(&cursor, row->cells)) {
        g_array_set_size(row->cells, 0);
    }
    /* A table drawn with bars has one before its first column. */
    if (delimiter == '|' && row->cells->len > 0 && table_line_cell(row, 0).length == 0) {
        g_array_remove_index(row->cells, 0);
    }
}

static void copy_line(table_line *row, const text_line *line) {
    g_string_append_len(g_string_truncate(row->text, 0), line->text, (gssize)line->length);
    row->number = line->number;
    /* What follows a zero byte must not vanish. */
    for (char *at = row->text->str; (at += strlen(at)) < row->text->str + row->text->len;) {
        *at = '?';
    }
}

void table_line_split(table_line *row, const text_line *line, char delimiter) {
    copy_line(row, line);
    /* OpenFOAM writes a vector as (1 2 3), but MSVC's nan(ind) is one word. */
    for (char *at = row->text->str; delimiter == ' ' && (at = strpbrk(at, "()\f")); at++) {
        if (*at == '(' && at > row->text->str && g_ascii_isalpha(at[-1])) {
            at += strcspn(at, ") \t") - 1;
            at += at[1] == ')';
        } else {
            *at = ' ';
        }
    }
    split_text(row, delimiter);
}

bool table_line_split_best(table_line *row, const text_line *line) {
    char best = ' ';
    size_t most_numbers = 0;
    size_t fewest_words = 0;
    for (const char *delimiter = delimiters; *delimiter; delimiter++) {
        if (*delimiter != ' ' && !memchr(line->text, *delimiter, line->length)) {
            continue;
        }
        table_line_split(row, line, *delimiter);
        const size_t numbers = table_line_count_numbers(row);
        const size_t words = row->cells->len - numbers - table_line_count_empty(row);
        /* Tabs count as blanks, unless they keep an empty cell or a label in its place. */
        const bool is_plainer = words < fewest_words ||
                                (best == '\t' && *delimiter == ' ' && words + fewest_words == 0);
        if (numbers > most_numbers || (numbers == most_numbers && is_plainer)) {
            best = *delimiter;
            most_numbers = numbers;
            fewest_words = words;
        }
    }
    table_line_split(row, line, best);
    return most_numbers > 0;
}

/* Between blanks, "Time (s)" is one name. */
static void join_units(table_line *header) {
    for (guint i = header->cells->len; i-- > 1;) {
        const csv_cell cell = g_array_index(header->cells, csv_cell, i);
        csv_cell *before = &g_array_index(header->cells, csv_cell, i - 1);
        if (!cell.quoted && !before->quoted && cell.length > 0 && strchr("([", *cell.start)) {
            before->length = (size_t)(cell.start - before->start) + cell.length;
            g_array_remove_index(header->cells, i);
        }
    }
}

/* Names with spaces in them stand further apart than their words. */
static void split_at_gaps(table_line *header) {
    char *text = g_strstrip(header->text->str);
    for (char *at = text; *at;) {
        const size_t gap = strspn(at, " \t");
        if (gap > 1) {
            memset(at, ' ', gap);
            *at = '\t';
        }
        at += MAX(gap, 1);
    }
    split_text(header, '\t');
}

static bool has_width(const table_line *header, size_t width, size_t empty) {
    const size_t named = header->cells->len - table_line_count_empty(header);
    return named > 0 && named <= width && named + empty >= width;
}

/* CalculiX lists the names in a title, "displacements (vx,vy,vz) for set TIP", and leaves out that
 * of the node's number. The first cell is left empty, so that all such titles start alike. */
static bool split_calculix_title(table_line *header, size_t width) {
    char *const text = header->text->str;
    char *const close = strstr(text, ") for set ");
    char *const open = close ? memchr(text, '(', (size_t)(close - text)) : NULL;
    if (!open) {
        return false;
    }
    const bool names_element = g_str_has_prefix(open, "(elem");
    const size_t start = (size_t)(open - text) + 1;
    g_string_erase(g_string_truncate(header->text, (size_t)(close - text)), 0, (gssize)start);
    split_text(header, ',');
    if (!names_element && header->cells->len + 1 == width) {
        const csv_cell node = {.start = header->text->str};
        g_array_prepend_val(header->cells, node);
    } else if (names_element && header->cells->len > 0) {
        g_array_index(header->cells, csv_cell, 0).length = 0;
    }
    return true;
}

bool table_line_split_header(table_line *header, const text_line *line, char delimiter,
                             size_t width, size_t empty) {
    copy_line(header, line);
    if (split_calculix_title(header, width)) {
        return header->cells->len == width;
    }
    const size_t indent = strspn(header->text->str, " \t\f");
    memset(header->text->str, ' ', strspn(header->text->str, "\f"));
    memset(header->text->str + indent, ' ', strspn(header->text->str + indent, comment_marks));
    split_text(header, delimiter);
    for (const char *other = delimiters; *other && !has_width(header, width, empty); other++) {
        split_text(header, *other);
    }
    if (!has_width(header, width, empty)) {
        join_units(header);
    }
    if (!has_width(header, width, empty)) {
        split_at_gaps(header);
    }
    return has_width(header, width, empty);
}

text_span table_line_cell(const table_line *row, size_t position) {
    if (position >= row->cells->len) {
        return (text_span){row->text->str + row->text->len, 0, row->number};
    }
    const csv_cell cell = g_array_index(row->cells, csv_cell, position);
    return (text_span){cell.start, cell.length, row->number};
}

bool table_line_has_number(const table_line *row, size_t position) {
    const text_span cell = table_line_cell(row, position);
    double value = 0;
    return parse_value_with_comma(cell, &value, NULL) || is_non_number(cell.text, cell.length);
}

size_t table_line_count_numbers(const table_line *row) {
    size_t count = 0;
    for (guint i = 0; i < row->cells->len; i++) {
        count += table_line_has_number(row, i);
    }
    return count;
}

size_t table_line_count_empty(const table_line *row) {
    size_t count = 0;
    while (count < row->cells->len &&
           table_line_cell(row, row->cells->len - 1 - count).length == 0) {
        count++;
    }
    return count;
}
