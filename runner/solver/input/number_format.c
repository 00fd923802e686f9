#include "solver/input/number_format.h"

#include "base/fault.h"
#include "base/number.h"
#include "base/text.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

enum {
    LONGEST_PLAIN_NUMBER = 20, /* CalculiX reads no further */
    USUAL_PRECISION = 6,
    FORMAT_BYTES = 16
};

bool number_format_parse(const char *text, number_format *format, GError **error) {
    if (!g_regex_match_simple(
            "^%([-+ 0#]{0,4}+[0-9]{0,2}(\\.[0-9]{0,2})?l?[eEfFgG]|[-+ 0]{0,4}+[0-9]{0,2}[di])\\z",
            text, G_REGEX_RAW, 0)) {
        g_autofree char *shown = text_excerpt(text);
        return FAULT(error, FAULT_INPUT,
                     "'%s' is not a format for a number; write one such as %%12.5E, %%.3f or %%g",
                     shown);
    }
    const size_t flag_count = MIN(strspn(text + 1, "-+ 0#"), 4);
    const char conversion = text[strlen(text) - 1];
    const bool is_whole = conversion == 'd' || conversion == 'i';
    char *rest = NULL;
    *format = (number_format){.conversion = (char)(is_whole ? 'd' : conversion),
                              .width = (int)strtol(text + 1 + flag_count, &rest, 10)};
    format->precision = is_whole       ? 0
                        : *rest == '.' ? (int)strtol(rest + 1, NULL, 10)
                                       : USUAL_PRECISION;
    memcpy(format->flags, text + 1, flag_count);
    return true;
}

static void append_converted(GString *text, const number_format *format, int precision,
                             bool keeps_point, double value) {
    char conversion[FORMAT_BYTES];
    g_snprintf(conversion, sizeof conversion, "%%%s%s*.*%c", format->flags, keeps_point ? "#" : "",
               format->conversion == 'd' ? 'f' : format->conversion);
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wformat-nonliteral" /* number_format_parse has checked it */
    g_string_append_printf(text, conversion, format->width, precision, value);
#pragma GCC diagnostic pop
}

static bool is_general(const number_format *format) {
    return g_ascii_tolower(format->conversion) == 'g';
}

bool number_format_is_always_wider(const number_format *format) {
    g_autoptr(GString) one = g_string_new(NULL);
    append_converted(one, format, format->precision, false, 1);
    return one->len > (size_t)format->width ||
           (is_general(format) && format->width <= format->precision);
}

static void insert_point(GString *text, size_t start) {
    if (!strchr(text->str + start, '.')) {
        g_string_insert(text, (gssize)(start + strcspn(text->str + start, "e")), ".0");
    }
}

void number_write_plain(GString *text, double value, bool may_be_whole) {
    const size_t start = text->len;
    number_append(text, value);
    for (int digits = DBL_DECIMAL_DIG;; digits--) {
        if (!may_be_whole || strchr(text->str + start, 'e')) {
            insert_point(text, start);
        }
        if (text->len - start <= LONGEST_PLAIN_NUMBER) {
            return;
        }
        g_string_append_printf(g_string_truncate(text, start), "%.*g", digits, value);
    }
}

int number_write(GString *text, const number_format *format, double value, bool may_be_whole) {
    const size_t start = text->len;
    const int fewest = is_general(format) ? MIN(format->precision, 1) : 0;
    for (int precision = format->precision; precision >= fewest; precision--) {
        const bool is_narrowed = precision < format->precision;
        append_converted(g_string_truncate(text, start), format, precision,
                         is_narrowed && !is_general(format), value);
        /* %g drops the point wherever the decimals happen to be zeros, and a width is a sign of a
         * solver that reads columns. */
        if (is_general(format) && format->width > 0 && !may_be_whole &&
            !strchr(text->str + start, '.')) {
            append_converted(g_string_truncate(text, start), format, precision, true, value);
        }
        if (format->width == 0 || text->len - start <= (size_t)format->width) {
            return format->precision - precision;
        }
    }
    return -1;
}
