#include "formats/csv_record.h"

#include <string.h>

static const char no_break_space[] = "\xC2\xA0";

static bool is_padding(char letter, char delimiter) {
    return letter == ' ' || (letter == '\t' && delimiter != '\t');
}

static const char *skip_padding(const char *at, char delimiter) {
    while (is_padding(*at, delimiter)) {
        at++;
    }
    return at;
}

static csv_cell trim(const char *start, const char *end, bool quoted) {
    const size_t wide = strlen(no_break_space);
    while (start < end) {
        if (g_ascii_isspace(*start)) {
            start++;
        } else if (g_ascii_isspace(end[-1])) {
            end--;
        } else if (end - start > 1 && memcmp(start, no_break_space, wide) == 0) {
            start += wide;
        } else if (end - start > 1 && memcmp(end - wide, no_break_space, wide) == 0) {
            end -= wide;
        } else {
            break;
        }
    }
    return (csv_cell){start, (size_t)(end - start), quoted};
}

/* NULL if there is none. */
static const char *closing_quote(const char *at, int *line) {
    for (; *at; at++) {
        if (*at == '"' && *++at != '"') {
            return at - 1;
        }
        *line += *at == '\n';
    }
    return NULL;
}

const char *csv_split(csv_cursor *cursor, GArray *cells) {
    const char delimiter = cursor->delimiter;
    const bool by_spaces = delimiter == ' ';
    const char stops[] = {delimiter, '\n', by_spaces ? '\t' : '\0', '\0'};
    const char *at = skip_padding(cursor->at, delimiter);
    g_array_set_size(cells, 0);
    for (bool more = true; more;) {
        const bool quoted = *at == '"';
        const char *start = at + quoted;
        const char *end = quoted ? closing_quote(start, &cursor->line) : at + strcspn(at, stops);
        if (!end) {
            return "a quote opens here and is never closed";
        }
        if (cells->len == MAX_CSV_CELLS) {
            return "the row has more than the limit of 1000000 cells";
        }
        const csv_cell cell = trim(start, end, quoted);
        g_array_append_val(cells, cell);
        end += quoted;
        at = skip_padding(end, delimiter);
        more = *at != '\n' && *at != '\0';
        if (more && (by_spaces ? at == end : *at != delimiter)) {
            return "text follows a closing quote; write a quote inside a quoted cell as \"\"";
        }
        at = more && !by_spaces ? skip_padding(at + 1, delimiter) : at;
    }
    cursor->at = at + (*at == '\n');
    cursor->line++;
    return NULL;
}

const char *csv_cell_text(csv_cell cell, GString *scratch) {
    g_string_truncate(scratch, 0);
    for (size_t i = 0; i < cell.length; i++) {
        g_string_append_c(scratch, cell.start[i]);
        i += cell.quoted && cell.start[i] == '"';
    }
    return scratch->str;
}
