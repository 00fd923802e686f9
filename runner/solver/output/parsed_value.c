#include "solver/output/parsed_value.h"

#include "base/number.h"
#include "base/text.h"
#include "formats/decimal.h"

#include <string.h>

enum {
    QUOTED_BYTES = 200,
    LONGEST_COMPACT_NUMBER = 32
};

void read_fault_set(GError **error, read_outcome outcome, const char *format, ...) {
    if (error) {
        va_list arguments;
        va_start(arguments, format);
        g_propagate_error(error, g_error_new_valist(g_quark_from_static_string("tailrank-read"),
                                                    (int)outcome, format, arguments));
        va_end(arguments);
    }
}

char *span_describe(text_span span, const char *remark) {
    g_autofree char *start = g_utf8_make_valid(span.text, (gssize)MIN(span.length, QUOTED_BYTES));
    g_autofree char *shown = text_excerpt(start);
    return g_strdup_printf("line %ld: '%s' %s", span.line, shown, remark);
}

bool span_refuse(text_span span, read_outcome outcome, const char *why, GError **error) {
    g_autofree char *message = error ? span_describe(span, why) : NULL;
    return message && READ_FAULT(error, outcome, "%s", message);
}

text_span span_trim(text_span span) {
    for (; span.length > 0 && g_ascii_isspace(*span.text); span.length--) {
        span.text++;
    }
    while (span.length > 0 && g_ascii_isspace(span.text[span.length - 1])) {
        span.length--;
    }
    return span;
}

/* Nastran and its kin save a column by leaving out the exponent's letter: -5.8-15, .70+1. */
static bool parse_compact(text_span span, double *value) {
    size_t sign = span.length;
    while (sign > 0 && g_ascii_isdigit(span.text[sign - 1])) {
        sign--;
    }
    if (span.length >= LONGEST_COMPACT_NUMBER || sign-- == 0 || span.length - sign > 3 ||
        (span.text[sign] != '-' && span.text[sign] != '+') || !memchr(span.text, '.', sign)) {
        return false;
    }
    char lettered[LONGEST_COMPACT_NUMBER];
    memcpy(lettered, span.text, sign);
    lettered[sign] = 'e';
    memcpy(lettered + sign + 1, span.text + sign, span.length - sign);
    return number_parse(lettered, span.length + 1, value);
}

static bool parse(text_span span, bool trusts_comma, double *value, GError **error) {
    span = span_trim(span);
    const char *text = span.text;
    const size_t length = span.length;
    if (number_parse(text, length, value) || parse_compact(span, value)) {
        return true;
    }
    /* "12 345" and "1,234.5" may each be two numbers of a solver. */
    decimal number;
    const char *comma = memchr(text, ',', length);
    if (memchr(text, ' ', length) || memchr(text, '\0', length) ||
        (comma && (memchr(text, '.', length) || comma != memrchr(text, ',', length))) ||
        !decimal_parse(text, length, &number) || (!comma && number.mark == ',')) {
        return span_refuse(span, is_non_number(text, length) ? READ_NOT_FINITE : READ_MALFORMED,
                           "is not a finite number", error);
    }
    *value = number.value;
    return !number.doubtful || trusts_comma ||
           span_refuse(span, READ_MALFORMED,
                       "may have a decimal comma or a comma between thousands; make the solver "
                       "print a decimal point, or more digits",
                       error);
}

bool parse_value(text_span span, double *value, GError **error) {
    return parse(span, false, value, error);
}

bool parse_value_with_comma(text_span span, double *value, GError **error) {
    return parse(span, true, value, error);
}

bool is_non_number(const char *word, size_t length) {
    static const char *const words[] = {"nan", "qnan", "snan", "nanq", "inf", "infinity", "na"};
    if (length > 1 && (*word == '-' || *word == '+')) {
        word++;
        length--;
    }
    if (length >= 3 && memcmp(word, "1.#", 3) == 0) { /* Microsoft's 1.#INF and 1.#IND */
        return true;
    }
    const char *payload = memchr(word, '(', length);
    const size_t stem = payload ? (size_t)(payload - word) : length;
    for (size_t i = 0; i < G_N_ELEMENTS(words); i++) {
        if (stem == strlen(words[i]) && g_ascii_strncasecmp(word, words[i], stem) == 0) {
            return true;
        }
    }
    size_t stars = 0;
    while (stars < length && word[stars] == '*') {
        stars++;
    }
    return stars > 0 && stars == length;
}
