#include "report/markup/phrase.h"

#include "report/markup/latex.h"

#include <math.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

enum {
    LONGEST_PLAIN_INTEGER = 6 /* digits */
};

static void append_plain(GString *text, gunichar letter) {
    g_string_append_unichar(text, letter);
}

static void append_markdown(GString *text, gunichar letter) {
    if (letter == '<' || letter == '&') {
        g_string_append(text, letter == '<' ? "&lt;" : "&amp;");
        return;
    }
    /* Only what could start markup is escaped, so that the file also reads well as it is. */
    const char before = text->str[text->len > 0 ? text->len - 1 : 0];
    if ((letter < 0x80 && strchr("\\`*>|$~#", (int)letter)) ||
        (letter == '_' && !g_ascii_isalnum(before)) ||
        (before == ']' && (letter == '(' || letter == ':'))) {
        g_string_append_c(text, '\\');
    }
    g_string_append_unichar(text, letter);
}

static void append_html(GString *text, gunichar letter) {
    char bytes[8];
    g_autofree char *escaped = g_markup_escape_text(bytes, g_unichar_to_utf8(letter, bytes));
    g_string_append(text, escaped);
}

static void append_gnuplot(GString *text, gunichar letter) {
    static const gunichar WORD_JOINER = 0x2060;
    if (letter < 0x80 && strchr("\"\\`@&]", (int)letter)) {
        /* gnuplot reads four octal digits after a zero, and otherwise three. */
        g_string_append_printf(text, letter < 0100 ? "\\%04o" : "\\%03o", letter);
    } else {
        g_string_append_unichar(text, letter);
    }
    /* Its SVG terminal lets "&#x" and "]]>" through, which XML does not allow. */
    if (letter == '&' || letter == ']') {
        g_string_append_unichar(text, WORD_JOINER);
    }
}

static const struct {
    void (*append)(GString *text, gunichar letter);
    const char *power[2], *subscript[2]; /* before and after */
} LANGUAGES[] = {
    [MARKUP_PLAIN] = {append_plain, {"e", ""}, {"", ""}},
    [MARKUP_MARKDOWN] = {append_markdown, {"e", ""}, {"", ""}},
    [MARKUP_HTML] = {append_html, {"×10<sup>", "</sup>"}, {"<sub>", "</sub>"}},
    [MARKUP_LATEX] = {latex_append_letter, {"$\\cdot10^{", "}$"}, {"$_{\\mathrm{", "}}$"}},
    [MARKUP_GNUPLOT] = {append_gnuplot, {"e", ""}, {"", ""}},
};

/* Returns where the marked word ends. */
static const char *append_marked(GString *text, const char *const around[2], const char *word) {
    const char *end = word + (*word == '-');
    while (g_ascii_isalnum(*end)) {
        end++;
    }
    g_string_append_printf(text, "%s%.*s%s", around[0], (int)(end - word), word, around[1]);
    return end;
}

void phrase_append(GString *text, markup language, const char *phrase) {
    g_autofree char *valid = g_utf8_make_valid(phrase, -1);
    for (const char *at = valid; *at;) {
        const gunichar letter = g_utf8_get_char(at);
        at = g_utf8_next_char(at);
        if (letter == (gunichar)POWER_OF_TEN[0]) {
            at = append_marked(text, LANGUAGES[language].power, at);
        } else if (letter == (gunichar)SUBSCRIPT[0]) {
            at = append_marked(text, LANGUAGES[language].subscript, at);
        } else {
            LANGUAGES[language].append(text, g_unichar_isprint(letter) ? letter : ' ');
        }
    }
}

G_GNUC_PRINTF(2, 3) static numeral print_numeral(double value, const char *format, ...) {
    numeral shown = {NO_FIGURE};
    if (!isfinite(value)) {
        return shown;
    }
    va_list arguments;
    va_start(arguments, format);
    g_vsnprintf(shown.text, sizeof shown.text, format, arguments);
    va_end(arguments);
    char *power = strchr(shown.text, 'e');
    if (power) {
        g_snprintf(power, sizeof shown.text - (size_t)(power - shown.text), POWER_OF_TEN "%ld",
                   strtol(power + 1, NULL, 10));
    }
    return shown;
}

numeral numeral_scientific(double value) {
    if (value == 0) {
        return (numeral){"0"};
    }
    return print_numeral(value, fabs(value) >= 1 && fabs(value) < 10 ? "%.2f" : "%.2e", value);
}

numeral numeral_digits(double value, int digits) {
    const double size = log10(fabs(value));
    if (size >= digits && size < LONGEST_PLAIN_INTEGER) {
        return numeral_decimals(value, 0);
    }
    return print_numeral(value, "%.*g", digits, value);
}

numeral numeral_decimals(double value, int decimals) {
    if (log10(fabs(value)) >= LONGEST_PLAIN_INTEGER) {
        return numeral_scientific(value);
    }
    const bool rounds_to_zero = fabs(value) * pow(10, decimals) < 0.5;
    return print_numeral(value, "%.*f", decimals, rounds_to_zero ? 0 : value);
}

numeral numeral_count(uint64_t count) {
    const numeral digits = print_numeral(0, "%" G_GUINT64_FORMAT, count);
    numeral grouped = {""};
    char *end = grouped.text;
    for (const char *at = digits.text; *at; at++) {
        if (at != digits.text && strlen(at) % 3 == 0) {
            *end++ = ',';
        }
        *end++ = *at;
    }
    return grouped;
}

numeral numeral_change(double fraction) {
    const double percent = 100 * fraction;
    if (fabs(percent) >= 1e4) {
        return print_numeral(percent, "×%.3g", 1 + fraction);
    }
    return print_numeral(percent, "%+.*f%%", fabs(percent) < 10, percent);
}
