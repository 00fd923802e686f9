#include "solver/parsed_value.h"

#include "base/fault.h"
#include "base/number.h"
#include "base/text.h"
#include "formats/decimal.h"

#include <string.h>

enum {
    QUOTED_BYTES = 200
};

bool finding_refuse(const char *text, size_t length, long line, const char *why, GError **error) {
    if (!error) {
        return false;
    }
    g_autofree char *start = g_utf8_make_valid(text, (gssize)MIN(length, QUOTED_BYTES));
    g_autofree char *shown = text_excerpt(start);
    return FAULT(error, FAULT_MODEL, "line %ld: '%s' %s", line, shown, why);
}

bool parse_value(const char *text, size_t length, parsed_value *found, GError **error) {
    for (; length > 0 && g_ascii_isspace(*text); length--) {
        text++;
    }
    while (length > 0 && g_ascii_isspace(text[length - 1])) {
        length--;
    }
    if (number_parse(text, length, &found->value)) {
        return true;
    }
    /* "12 345" and "1,234.5" may each be two numbers of a solver. */
    decimal number;
    const char *comma = memchr(text, ',', length);
    if (memchr(text, ' ', length) || memchr(text, '\0', length) ||
        (comma && (memchr(text, '.', length) || comma != memrchr(text, ',', length))) ||
        !decimal_parse(text, length, &number) || (!comma && number.mark == ',')) {
        return finding_refuse(text, length, found->line, "is not a finite number", error);
    }
    found->value = number.value;
    return !number.doubtful ||
           finding_refuse(text, length, found->line,
                          "may have a decimal comma or a comma between thousands; make the solver "
                          "print a decimal point, or more digits",
                          error);
}

bool finding_is_non_number(const char *word, size_t length) {
    static const char *const words[] = {"nan", "qnan", "snan", "nanq", "inf", "infinity", "na"};
    if (length > 1 && (*word == '-' || *word == '+')) {
        word++;
        length--;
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
