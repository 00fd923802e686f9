#include "solver/read_lines.h"

#include "base/fault.h"
#include "base/number.h"

#include <math.h>
#include <string.h>

typedef struct {
    const char *at, *end;
    bool commas_separate;
    const char *word;
    size_t length;
} word_reader;

/* In "1,5 2,5" the commas are decimal; in "1.5,2" and "1, 2" they are not. */
static word_reader words_of(const text_line *line) {
    const bool listed =
        memchr(line->text, ',', line->length) &&
        (memchr(line->text, '.', line->length) || memmem(line->text, line->length, ", ", 2));
    return (word_reader){line->text, line->text + line->length, listed, NULL, 0};
}

static bool separates(const word_reader *in, char letter) {
    return letter == ' ' || letter == '\t' || letter == ';' || letter == '=' || letter == '[' ||
           letter == ']' || (letter == ',' && in->commas_separate);
}

static bool next_word(word_reader *in) {
    while (in->at < in->end && separates(in, *in->at)) {
        in->at++;
    }
    in->word = in->at;
    while (in->at < in->end && !separates(in, *in->at)) {
        in->at++;
    }
    in->length = (size_t)(in->at - in->word);
    return in->length > 0;
}

static bool starts_like_number(const word_reader *in) {
    size_t at = in->length > 1 && (in->word[0] == '-' || in->word[0] == '+');
    at += at + 1 < in->length && in->word[at] == '.';
    return g_ascii_isdigit(in->word[at]) || finding_is_non_number(in->word, in->length);
}

/* As in "error in line 12", where "y = 12" would be a result. */
static bool is_count_in_prose(const word_reader *in, const text_line *line) {
    for (size_t i = 0; i < in->length; i++) {
        if (!g_ascii_isdigit(in->word[i])) {
            return false;
        }
    }
    return !memchr(line->text, '=', (size_t)(in->word - line->text));
}

/* Adds a line's numbers to the *seen before it. Keeps the first `count` in all. */
static bool take_numbers(const text_line *line, size_t count, parsed_value *found, size_t *seen,
                         GError **error) {
    if (line->cut) {
        return finding_refuse(line->text, line->length, line->number, "is too long a line", error);
    }
    bool has_words = false;
    for (word_reader in = words_of(line); !has_words && next_word(&in);) {
        has_words = !starts_like_number(&in);
    }
    for (word_reader in = words_of(line); next_word(&in);) {
        if (!starts_like_number(&in)) {
            continue;
        }
        parsed_value next = {.line = line->number};
        if (!parse_value(in.word, in.length, &next, error)) {
            return false;
        }
        if (has_words && is_count_in_prose(&in, line)) {
            return finding_refuse(line->text, line->length, line->number,
                                  "reads like a message; if it is a result, give the output a "
                                  "`match`",
                                  error);
        }
        if (*seen < count) {
            found[*seen] = next;
        }
        ++*seen;
    }
    return true;
}

bool read_numbers(FILE *file, size_t count, parsed_value *found, GError **error) {
    g_autoptr(text_stream) stream = text_stream_new(file);
    size_t seen = 0;
    for (text_line line; seen <= count && text_stream_next_line(stream, &line);) {
        if (!take_numbers(&line, count, found, &seen, error)) {
            return false;
        }
    }
    if (seen > count) {
        return FAULT(error, FAULT_MODEL,
                     "found more numbers than the %zu expected; say which to take with `match`, "
                     "or `line` and `columns`",
                     count);
    }
    return seen == count ||
           FAULT(error, FAULT_MODEL, "found %zu of the %zu expected numbers", seen, count);
}

/* The start of a column, counted in letters from 1, or the line's end. */
static const char *column_start(const text_line *line, size_t column) {
    const char *at = line->text;
    const char *const end = at + line->length;
    for (; column > 1 && at < end; column--) {
        at = g_utf8_next_char(at);
    }
    return MIN(at, end);
}

static bool read_line(const text_line *line, const study_output *output, parsed_value *found,
                      GError **error) {
    found->line = line->number;
    if (output->first_column == 0) {
        size_t seen = 0;
        return take_numbers(line, 1, found, &seen, error) &&
               (seen == 1 || finding_refuse(line->text, line->length, line->number,
                                            "does not hold exactly one number", error));
    }
    const char *start = column_start(line, output->first_column);
    const char *last = column_start(line, output->last_column);
    const bool is_short = last == line->text + line->length;
    if (is_short && (start == last || !line->ended || line->cut)) {
        return finding_refuse(line->text, line->length, line->number,
                              "ends before the output's last column", error);
    }
    const char *end = is_short ? last : column_start(line, output->last_column + 1);
    return parse_value(start, (size_t)(end - start), found, error);
}

/* Blank lines at the end do not count. */
static long count_lines(FILE *file) {
    g_autoptr(text_stream) stream = text_stream_new(file);
    long count = 0;
    for (text_line line; text_stream_next_line(stream, &line);) {
        count = strspn(line.text, " \t") < line.length ? line.number : count;
    }
    return count;
}

bool read_place(FILE *file, const study_output *output, parsed_value *found, GError **error) {
    const long given = output->text_line ? output->text_line : -1;
    const long wanted = given > 0 ? given : count_lines(file) + given + 1;
    g_autoptr(text_stream) stream = text_stream_new(file);
    for (text_line line; wanted > 0 && text_stream_next_line(stream, &line);) {
        if (line.number == wanted) {
            return read_line(&line, output, found, error);
        }
    }
    return FAULT(error, FAULT_MODEL, "there is no line %ld", given);
}

static bool read_row(const text_line *line, size_t width, double *y, GError **error) {
    size_t seen = 0;
    bool failed = false;
    for (word_reader in = words_of(line); seen <= width && next_word(&in); seen++) {
        parsed_value next = {.line = line->number};
        if (!number_parse(in.word, in.length, &next.value)) {
            if (finding_is_non_number(in.word, in.length)) {
                failed = true;
            } else if (!parse_value(in.word, in.length, &next, error)) {
                return false;
            }
        }
        y[MIN(seen, width - 1)] = next.value;
    }
    if (seen != width && !(failed && seen == 1)) {
        g_autofree char *why = g_strdup_printf("is not a row of %zu", width);
        return finding_refuse(line->text, line->length, line->number, why, error);
    }
    for (size_t i = 0; failed && i < width; i++) {
        y[i] = NAN;
    }
    return (line->ended && !line->cut) ||
           finding_refuse(line->text, line->length, line->number,
                          "has no line end, so it may be cut short", error);
}

bool read_rows(FILE *file, size_t width, size_t count, double *y, size_t *good_rows,
               GError **error) {
    g_autoptr(text_stream) stream = text_stream_new(file);
    *good_rows = 0;
    for (text_line line; text_stream_next_line(stream, &line);) {
        const size_t indent = strspn(line.text, " \t");
        if (indent >= line.length || line.text[indent] == '#') {
            continue;
        }
        if (*good_rows == count) {
            return FAULT(error, FAULT_MODEL, "found more rows than the %zu expected", count);
        }
        if (!read_row(&line, width, y + *good_rows * width, error)) {
            return false;
        }
        ++*good_rows;
    }
    return *good_rows == count ||
           FAULT(error, FAULT_MODEL, "found %zu of the %zu expected rows", *good_rows, count);
}
