#include "base/csv_write.h"

#include "base/number.h"

#include <math.h>
#include <string.h>

void csv_append_text(GString *line, const char *text) {
    /* Semicolons and tabs separate cells in some spreadsheets' settings. */
    const bool quoted = strpbrk(text, ",;\t\"\r\n") != NULL;
    const char first = text[strspn(text, " \t\r\n")];
    if (quoted) {
        g_string_append_c(line, '"');
    }
    if (first != '\0' && strchr("=+-@", first)) {
        g_string_append_c(line, '\'');
    }
    for (const char *at = text; *at; at++) {
        if (*at == '"') {
            g_string_append_c(line, '"');
        }
        g_string_append_c(line, *at);
    }
    if (quoted) {
        g_string_append_c(line, '"');
    }
}

void csv_append_number(GString *line, double value) {
    if (isfinite(value)) {
        number_append(line, value);
    }
}
