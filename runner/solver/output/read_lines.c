#include "solver/output/read_lines.h"

#include "base/number.h"
#include "solver/output/cut_number.h"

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
    return g_ascii_isdigit(in->word[at]) || is_non_number(in->word, in->length);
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

static text_span word_span(const word_reader *in, const text_line *line) {
    return (text_span){in->word, in->length, line->number};
}

static bool refuse_line(const text_line *line, const char *why, GError **error) {
    return span_refuse(text_line_span(line), READ_MALFORMED, why, error);
}

/* Keeps the line's last word if that is a number, to compare the end of the file with. */
static void remember_ending(const text_line *line, GString *previous) {
    const text_span filled = span_trim(text_line_span(line));
    word_reader in = words_of(line);
    size_t start = filled.length;
    while (start > 0 && !separates(&in, filled.text[start - 1])) {
        start--;
    }
    in.word = filled.text + start;
    in.length = filled.length - start;
    g_string_truncate(previous, 0);
    if (in.length > 0 && starts_like_number(&in)) {
        g_string_append_len(previous, in.word, (gssize)in.length);
    }
}

static bool keep_number(selection *found, const text_line *line, text_span number, double value,
                        const GString *previous, GError **error) {
    selection_add(found, value, 0);
    selection_show(found, text_line_span(line), number);
    return line->ended || number.text + number.length < line->text + line->length ||
           check_unended(found, number, previous->str, error);
}

/* Adds a line's numbers to the *seen before it. Keeps the first `count` in all. */
static bool take_numbers(const text_line *line, const GString *previous, size_t count,
                         selection *const *found, size_t *seen, GError **error) {
    if (line->cut) {
        return refuse_line(line, "is too long a line", error);
    }
    bool has_words = false;
    for (word_reader in = words_of(line); !has_words && next_word(&in);) {
        has_words = !starts_like_number(&in);
    }
    for (word_reader in = words_of(line); next_word(&in);) {
        if (!starts_like_number(&in)) {
            continue;
        }
        double value = 0;
        if (!parse_value(word_span(&in, line), &value, error)) {
            return false;
        }
        if (has_words && is_count_in_prose(&in, line)) {
            return refuse_line(
                line, "reads like a message; if it is a result, give the output a `match`", error);
        }
        if (*seen < count &&
            !keep_number(found[*seen], line, word_span(&in, line), value, previous, error)) {
            return false;
        }
        ++*seen;
    }
    return true;
}

bool read_numbers(FILE *file, size_t count, selection *const *found, GError **error) {
    g_autoptr(text_stream) stream = text_stream_new(file);
    g_autoptr(GString) previous = g_string_new(NULL);
    size_t seen = 0;
    for (text_line line; seen <= count && text_stream_next_line(stream, &line);) {
        if (!take_numbers(&line, previous, count, found, &seen, error)) {
            return false;
        }
        remember_ending(&line, previous);
    }
    if (seen > count) {
        return READ_FAULT(error, READ_MALFORMED,
                          "found more numbers than the %zu expected; say which to take with "
                          "`match`, `column`, `json`, or `line` and `columns`",
                          count);
    }
    return seen == count ||
           READ_FAULT(error, READ_MALFORMED, "found %zu of the %zu expected numbers", seen, count);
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

static bool check_columns(const text_line *line, text_span field, double value, GError **error) {
    text_span whole = {field.text - 1, field.length + 1, field.line};
    const bool lacks_sign = field.text > line->text && field.text[-1] == '-' &&
                            (g_ascii_isdigit(*field.text) || *field.text == '.') && value != 0;
    if (!lacks_sign && !number_is_cut(text_line_span(line), field, value, &whole)) {
        return true;
    }
    return is_non_number(whole.text, whole.length)
               ? span_refuse(whole, READ_NOT_FINITE, "is not a finite number", error)
               : span_refuse(whole, READ_MALFORMED,
                             "is cut by the output's columns; let them take all of it", error);
}

static bool read_line(const text_line *line, const GString *previous, selection *found,
                      GError **error) {
    const study_output *output = found->output;
    if (output->first_column == 0) {
        size_t seen = 0;
        return take_numbers(line, previous, 1, &found, &seen, error) &&
               (seen == 1 || refuse_line(line, "does not hold exactly one number", error));
    }
    const char *start = column_start(line, output->first_column);
    const char *last = column_start(line, output->last_column);
    const bool is_short = last == line->text + line->length;
    if (is_short && (start == last || !line->ended || line->cut)) {
        return refuse_line(line, "ends before the output's last column", error);
    }
    const char *end = is_short ? last : column_start(line, output->last_column + 1);
    const text_span field = {start, (size_t)(end - start), line->number};
    double value = 0;
    return parse_value(field, &value, error) && check_columns(line, field, value, error) &&
           keep_number(found, line, field, value, previous, error);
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

long find_line(FILE *file, const study_output *output) {
    const long given = output->text_line ? output->text_line : -1;
    const long wanted = given > 0 ? given : count_lines(file) + given + 1;
    return MAX(wanted, 0);
}

bool read_place(FILE *file, selection *found, GError **error) {
    const long wanted = find_line(file, found->output);
    g_autoptr(text_stream) stream = text_stream_new(file);
    g_autoptr(GString) previous = g_string_new(NULL);
    for (text_line line; wanted > 0 && text_stream_next_line(stream, &line);) {
        if (line.number == wanted) {
            return read_line(&line, previous, found, error);
        }
        if (line.number + 1 == wanted) {
            remember_ending(&line, previous);
        }
    }
    return READ_FAULT(error, READ_MALFORMED, "there is no line %ld",
                      found->output->text_line ? found->output->text_line : -1);
}

static bool read_row(const text_line *line, size_t width, double *numbers, bool *is_finite,
                     GError **error) {
    size_t seen = 0;
    *is_finite = true;
    for (word_reader in = words_of(line); seen <= width && next_word(&in); seen++) {
        double *next = &numbers[MIN(seen, width - 1)];
        if (number_parse(in.word, in.length, next)) {
            continue;
        }
        if (is_non_number(in.word, in.length)) {
            *is_finite = false;
        } else if (!parse_value(word_span(&in, line), next, error)) {
            return false;
        }
    }
    if (seen != width && (*is_finite || seen != 1)) {
        g_autofree char *why = g_strdup_printf("is not a row of %zu", width);
        return refuse_line(line, why, error);
    }
    return (line->ended && !line->cut) ||
           refuse_line(line, "has no line end, so it may be cut short", error);
}

bool read_rows(FILE *file, size_t width, size_t count, row_receiver *receive, void *context,
               size_t *good_rows, GError **error) {
    g_autoptr(text_stream) stream = text_stream_new(file);
    g_autofree double *numbers = g_new(double, width);
    *good_rows = 0;
    for (text_line line; text_stream_next_line(stream, &line);) {
        const size_t indent = strspn(line.text, " \t");
        if (indent >= line.length || line.text[indent] == '#') {
            continue;
        }
        if (*good_rows == count) {
            return READ_FAULT(error, READ_MALFORMED, "found more rows than the %zu expected",
                              count);
        }
        bool is_finite = true;
        if (!read_row(&line, width, numbers, &is_finite, error)) {
            return false;
        }
        receive(context, (*good_rows)++, &line, is_finite ? numbers : NULL);
    }
    return *good_rows == count ||
           READ_FAULT(error, READ_MALFORMED, "found %zu of the %zu expected rows", *good_rows,
                      count);
}
