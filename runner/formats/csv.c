#include "formats/csv.h"

#include "base/fault.h"
#include "base/limits.h"
#include "base/text.h"
#include "formats/csv_record.h"
#include "formats/csv_summary.h"
#include "formats/decimal.h"

#include <math.h>
#include <string.h>

enum {
    THOUSAND = 1000
};

struct csv_reader {
    const char *path;
    size_t count;
    const csv_column *columns;
    size_t *positions; /* count */
    char *text;
    csv_cursor cursor;
    GArray *header, *cells; /* of csv_cell */
    size_t named_cells;     /* up to the last that the header names */
    size_t rows;
    int line;
    GString *scratch;
    /* The first number with a decimal mark, which the others must share. */
    decimal first;
    csv_cell first_cell;
    int first_line;
    /* Where the search for marks between thousands starts, until it has been made, and its result.
     */
    csv_cursor unsearched;
    bool grouped;
    csv_cursor first_row;
    summary_labels *summaries;
};

static csv_cell cell_at(const GArray *cells, size_t position) {
    return position < cells->len ? g_array_index(cells, csv_cell, position)
                                 : (csv_cell){"", 0, false};
}

/* How many cells there are, up to the last that is not empty. */
static size_t filled_cells(const GArray *cells) {
    size_t count = cells->len;
    while (count > 0 && cell_at(cells, count - 1).length == 0) {
        count--;
    }
    return count;
}

csv_reader *csv_open(const char *path, size_t count, const csv_column *columns, GError **error) {
    size_t length = 0;
    char *text = text_load(path, MAX_DATA_MEGABYTES, &length, error);
    if (!text) {
        return NULL;
    }
    g_autoptr(csv_reader) reader = g_new(csv_reader, 1);
    *reader = (csv_reader){.path = g_str_equal(path, "-") ? "standard input" : path,
                           .count = count,
                           .columns = columns,
                           .positions = g_new0(size_t, count),
                           .text = text,
                           .cursor = {.at = text, .line = 1},
                           .header = g_array_new(FALSE, FALSE, sizeof(csv_cell)),
                           .cells = g_array_new(FALSE, FALSE, sizeof(csv_cell)),
                           .scratch = g_string_new(NULL),
                           .summaries = summary_labels_new()};
    if (strspn(text, " \t\n") == length) {
        fault_set(error, FAULT_INPUT, "%s:1: the file is empty", reader->path);
        return NULL;
    }
    if (!csv_find_header(reader->path, count, columns, &reader->cursor, reader->header,
                         reader->positions, error)) {
        return NULL;
    }
    reader->unsearched = reader->first_row = reader->cursor;
    reader->named_cells = reader->header->len > 0 ? filled_cells(reader->header) : count;
    return g_steal_pointer(&reader);
}

void csv_close(csv_reader *reader) {
    if (reader) {
        g_free(reader->positions);
        g_free(reader->text);
        g_array_unref(reader->header);
        g_array_unref(reader->cells);
        g_string_free(reader->scratch, TRUE);
        summary_labels_free(reader->summaries);
        g_free(reader);
    }
}

bool csv_has(const csv_reader *reader, size_t column) {
    return reader->positions[column] != CSV_ABSENT;
}

size_t csv_rank(const csv_reader *reader, size_t column) {
    size_t rank = 0;
    for (size_t c = 0; c < reader->count; c++) {
        rank += reader->positions[c] < reader->positions[column];
    }
    return rank;
}

size_t csv_position(const csv_reader *reader, size_t column) {
    return reader->positions[column];
}

size_t csv_width(const csv_reader *reader) {
    return reader->named_cells;
}

const char *csv_title(csv_reader *reader, size_t position) {
    return csv_cell_text(cell_at(reader->header, position), reader->scratch);
}

const char *csv_cell_at(csv_reader *reader, size_t position) {
    return csv_cell_text(cell_at(reader->cells, position), reader->scratch);
}

bool csv_is_summary(csv_reader *reader) {
    for (size_t i = 0; i < reader->cells->len; i++) {
        if (summary_labels_find(reader->summaries, reader->first_row, i,
                                cell_at(reader->cells, i))) {
            return true;
        }
    }
    return false;
}

size_t csv_row_bound(const csv_reader *reader) {
    size_t rows = 0;
    for (const char *at = reader->text; *at; at += strspn(at, "\n")) {
        at = strchrnul(at, '\n');
        rows++;
    }
    return rows;
}

int csv_line(const csv_reader *reader) {
    return reader->line;
}

const char *csv_text(csv_reader *reader, size_t column) {
    return csv_cell_text(cell_at(reader->cells, reader->positions[column]), reader->scratch);
}

const char *csv_label(csv_reader *reader) {
    for (size_t i = 0; i < reader->cells->len; i++) {
        bool is_label = cell_at(reader->cells, i).length > 0;
        for (size_t c = 0; is_label && c < reader->count; c++) {
            is_label = reader->positions[c] != i;
        }
        if (is_label) {
            return csv_cell_text(cell_at(reader->cells, i), reader->scratch);
        }
    }
    return "";
}

/* As where two files were joined. */
static bool repeats_header(const csv_reader *reader) {
    for (size_t i = 0; i < MAX(reader->header->len, reader->cells->len); i++) {
        const csv_cell ours = cell_at(reader->cells, i);
        const csv_cell theirs = cell_at(reader->header, i);
        if (ours.length != theirs.length || memcmp(ours.start, theirs.start, ours.length) != 0) {
            return false;
        }
    }
    return true;
}

static bool is_blank(const char *text) {
    static const char *const blanks[] = {"",     "nan",  "-nan", "na", "n/a",
                                         "#n/a", "null", "none", "-"};
    for (size_t i = 0; i < G_N_ELEMENTS(blanks); i++) {
        if (g_ascii_strcasecmp(text, blanks[i]) == 0) {
            return true;
        }
    }
    return false;
}

/* Whether the row holds no number, and nothing against a unit that is known. A lone word counts
 * only if it is that unit or stands in brackets, as it may be a value gone wrong. */
static bool gives_units(csv_reader *reader) {
    size_t units = 0;
    size_t words = 0;
    for (size_t c = 0; c < reader->count; c++) {
        const char *text = csv_text(reader, c);
        const char *unit = reader->columns[c].unit;
        decimal number;
        if (!text[0]) {
            continue;
        }
        const bool is_dash = g_str_equal(text, "-") || g_str_equal(text, "\u2013");
        if (decimal_parse(text, strlen(text), &number) ||
            (unit && !is_dash && !csv_is_unit(text, unit))) {
            return false;
        }
        units += unit || is_dash || (strchr("[(", text[0]) && !g_ascii_isdigit(text[1]));
        words += !is_blank(text) && !strchr("+-.0123456789", text[0]);
    }
    return units > 0 || words > 1;
}

/* More cells than names, or fewer where no delimiter marks the gap, would shift the columns. */
static bool check_width(const csv_reader *reader, GError **error) {
    const size_t filled = filled_cells(reader->cells);
    const char delimiter = reader->cursor.delimiter;
    const bool is_remark = filled <= reader->header->len &&
                           !g_ascii_isdigit(cell_at(reader->cells, filled - 1).start[0]);
    if (filled > reader->named_cells ? is_remark
                                     : filled == reader->named_cells || delimiter != ' ') {
        return true;
    }
    return FAULT(error, FAULT_INPUT, "%s:%d: the row has %zu cells, but there are %zu columns%s",
                 reader->path, reader->line, filled, reader->named_cells,
                 delimiter == ',' ? "; with decimal commas, separate the cells by semicolons" : "");
}

static char usual_mark(const csv_reader *reader) {
    return reader->cursor.delimiter == ';' && reader->named_cells > 1 ? ',' : '.';
}

/* Semicolons go with decimal commas, and every other delimiter with points. The other mark is taken
 * on trust only if some number, such as 0,5, shows that it does not stand between thousands. */
static void check_doubt(csv_reader *reader, GError **error) {
    if (reader->first.doubtful && reader->first.mark != usual_mark(reader)) {
        fault_set(
            error, FAULT_INPUT,
            "%s:%d: '%s' is ambiguous: its '%c' may be a decimal mark or stand between "
            "thousands; save the numbers without marks between thousands, or with more decimals",
            reader->path, reader->first_line, csv_cell_text(reader->first_cell, reader->scratch),
            reader->first.mark);
    }
}

/* Not every # starts a comment: #N/A and #12 are cells. */
static bool is_comment(const csv_cursor *cursor) {
    const char *at = cursor->at;
    const char stops[] = {cursor->delimiter, '\n', '\0'};
    return at[0] == '#' && (at[1] == ' ' || at[strcspn(at, stops)] != cursor->delimiter);
}

bool csv_next(csv_reader *reader, GError **error) {
    csv_cursor *cursor = &reader->cursor;
    while (*cursor->at) {
        reader->line = cursor->line;
        if (is_comment(cursor)) {
            cursor->at = strchrnul(cursor->at, '\n'); /* what is left is an empty row */
        }
        const char *fault = csv_split(cursor, reader->cells);
        if (fault) {
            return FAULT(error, FAULT_INPUT, "%s:%d: %s", reader->path, reader->line, fault);
        }
        if (filled_cells(reader->cells) > 0 && !repeats_header(reader) &&
            !(reader->rows++ == 0 && gives_units(reader))) {
            return check_width(reader, error);
        }
    }
    check_doubt(reader, error);
    return false;
}

/* Whether some number of the file, such as 1,234.5, has the unusual mark between thousands. */
static bool groups_thousands(csv_reader *reader) {
    g_autoptr(GArray) cells =
        reader->unsearched.at ? g_array_new(FALSE, FALSE, sizeof(csv_cell)) : NULL;
    while (cells && !reader->grouped && *reader->unsearched.at &&
           !csv_split(&reader->unsearched, cells)) {
        for (size_t c = 0; c < reader->count; c++) {
            const csv_cell cell = cell_at(cells, reader->positions[c]);
            decimal number;
            reader->grouped =
                reader->grouped || (decimal_parse(cell.start, cell.length, &number) &&
                                    number.grouped && number.mark == usual_mark(reader));
        }
    }
    reader->unsearched.at = NULL;
    return reader->grouped;
}

static bool check_mark(csv_reader *reader, size_t column, decimal number, GError **error) {
    if (!reader->first.mark) {
        reader->first = number;
        reader->first_cell = cell_at(reader->cells, reader->positions[column]);
        reader->first_line = reader->line;
    }
    reader->first.doubtful = reader->first.doubtful && number.doubtful;
    return number.mark == reader->first.mark ||
           FAULT(error, FAULT_INPUT,
                 "%s:%d: '%s' in column %s and '%.*s' on line %d mix points and commas; use one "
                 "decimal mark, and no mark between thousands",
                 reader->path, reader->line, csv_text(reader, column), reader->columns[column].name,
                 (int)reader->first_cell.length, reader->first_cell.start, reader->first_line);
}

bool csv_number(csv_reader *reader, size_t column, double *value, GError **error) {
    const csv_cell cell = cell_at(reader->cells, reader->positions[column]);
    decimal number;
    if (decimal_parse(cell.start, cell.length, &number)) {
        if (number.doubtful && number.mark != usual_mark(reader) && groups_thousands(reader)) {
            *value = round(number.value * THOUSAND);
            return true;
        }
        *value = number.value;
        return !number.mark || check_mark(reader, column, number, error);
    }
    *value = NAN;
    g_autofree char *shown = text_excerpt(csv_text(reader, column));
    return is_blank(shown) ||
           FAULT(error, FAULT_INPUT, "%s:%d: '%s' in column %s is not a finite number",
                 reader->path, reader->line, shown, reader->columns[column].name);
}
