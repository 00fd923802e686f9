#include "solver/output/cut_number.h"

#include <math.h>
#include <string.h>

enum {
    LONGEST_REST = 40
};

/* Digits lost beyond this do no harm, and may be the next field's in a line without blanks. */
static const double HARMLESS_SHARE = 1e-5;

static bool is_digit_or_point(char letter) {
    return g_ascii_isdigit(letter) || letter == '.';
}

static bool is_sign(char letter) {
    return letter == '-' || letter == '+';
}

static bool is_exponent_letter(char letter) {
    return letter && strchr("eEdD", letter);
}

static const char *skip_back(const char *at, const char *limit) {
    while (at > limit && is_digit_or_point(at[-1])) {
        at--;
    }
    return at;
}

static const char *skip_ahead(const char *at, const char *limit) {
    while (at < limit && is_digit_or_point(*at)) {
        at++;
    }
    return at;
}

/* Goes back over the digits before `at`, and over the mantissa if those are an exponent. */
static const char *start_of_number(const char *at, const char *limit) {
    at = is_sign(*at) ? at : skip_back(at, limit);
    const char *letter = at - (at > limit && !is_sign(*at) && is_sign(at[-1]));
    if (letter - limit >= 2 && is_exponent_letter(letter[-1]) && is_digit_or_point(letter[-2])) {
        return skip_back(letter - 1, limit);
    }
    return at;
}

static const char *end_of_number(const char *at, const char *limit) {
    at = skip_ahead(at, limit);
    const char *digits = at + (at < limit && is_exponent_letter(*at));
    digits += digits < limit && is_sign(*digits);
    at = digits < limit && g_ascii_isdigit(*digits) ? skip_ahead(digits, limit) : at;
    return at;
}

static bool differs(const char *start, const char *end, double value, text_span *whole) {
    whole->text = start;
    whole->length = (size_t)(end - start);
    double other = 0;
    return parse_value(*whole, &other, NULL) && fabs(other - value) > HARMLESS_SHARE * fabs(other);
}

bool number_is_cut(text_span line, text_span part, double value, text_span *whole) {
    *whole = part = span_trim(part);
    const char *const part_end = part.text + part.length;
    const char *const low = part.text - MIN(part.text - line.text, LONGEST_REST);
    const char *const high = part_end + MIN(line.text + line.length - part_end, LONGEST_REST);
    if (part_end < high && (*part_end == '#' || (*part_end == '.' && part_end[1] == '#')) &&
        fabs(value) == 1) {
        while (whole->text + whole->length < high && !g_ascii_isspace(whole->text[whole->length])) {
            whole->length++;
        }
        return true;
    }
    const char *start = start_of_number(part.text, low);
    const char *end = end_of_number(part_end, high);
    /* A point alone may end a sentence or an abbreviation. */
    start += start + 1 == part.text && start > low && g_ascii_isalpha(start[-1]);
    return (end > part_end && differs(part.text, end, value, whole)) ||
           (start < part.text && differs(start, part_end, value, whole));
}

static bool has_exponent(const char *text, size_t length) {
    for (size_t i = 1; i < length; i++) {
        if (is_exponent_letter(text[i]) && g_ascii_isdigit(text[i - 1])) {
            return true;
        }
    }
    return false;
}

bool check_unended(selection *found, text_span number, const char *previous, GError **error) {
    number = span_trim(number);
    if (has_exponent(previous, strlen(previous)) && strchr(previous, '.') &&
        number.length + 1 < strlen(previous) && !has_exponent(number.text, number.length)) {
        return span_refuse(number, READ_MALFORMED,
                           "ends the file with no line end and no exponent, unlike the number "
                           "before it, so the file is cut short",
                           error);
    }
    if (*previous) {
        selection_doubt(found, DOUBT_UNENDED,
                        span_describe(number, "ends the file with no line end, so it may be cut "
                                              "short. Make the solver end its last line"));
    }
    return true;
}
