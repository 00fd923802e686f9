#include "formats/decimal.h"

#include "base/number.h"

#include <string.h>

enum {
    LONGEST_NUMBER = 400, /* 1e308 in full, with its marks */
    GROUP_DIGITS = 3
};

static const char digits[] = "0123456789";

/* Copies the text, with typographers' signs and spaces as their ASCII fellows. */
static void to_ascii(const char *text, size_t length, char *ascii) {
    static const struct {
        const char *wide;
        char plain;
    } fellows[] = {
        {"\u2212", '-'}, {"\u00A0", ' '}, {"\u202F", ' '}, {"\u2009", ' '}, {"\u2019", '\''}};
    for (size_t at = 0; at < length; ascii++) {
        size_t width = 1;
        *ascii = text[at];
        for (size_t i = 0; (unsigned char)text[at] > 0x7F && i < G_N_ELEMENTS(fellows); i++) {
            const size_t wide = strlen(fellows[i].wide);
            if (at + wide <= length && memcmp(text + at, fellows[i].wide, wide) == 0) {
                *ascii = fellows[i].plain;
                width = wide;
            }
        }
        at += width;
    }
    *ascii = '\0';
}

/* How many groups of thousands follow the first digits, all after the same mark. */
static size_t count_groups(const char *start, size_t leading) {
    const char *at = start + leading;
    const char mark = *at;
    size_t groups = 0;
    if (leading == 0 || leading > GROUP_DIGITS || *start == '0' || !mark || !strchr(".,' ", mark)) {
        return 0;
    }
    for (; *at == mark && strspn(at + 1, digits) == GROUP_DIGITS; at += GROUP_DIGITS + 1) {
        groups++;
    }
    return groups;
}

static bool is_mark(char letter) {
    return letter == '.' || letter == ',';
}

bool decimal_parse(const char *text, size_t length, decimal *number) {
    char plain[LONGEST_NUMBER + 1];
    if (length > LONGEST_NUMBER) {
        return false;
    }
    to_ascii(text, length, plain);
    char *start = plain + (plain[0] == '-' || plain[0] == '+');
    char *end = start + strspn(start, digits); /* of the whole part */
    size_t groups = count_groups(start, (size_t)(end - start));
    const char *after = end + groups * (GROUP_DIGITS + 1);
    *number = (decimal){0};
    if (groups == 1 && is_mark(*end) && !is_mark(*after)) {
        number->doubtful = *after == '\0';
        groups = 0;
    }
    if (groups > 0 && is_mark(*end)) {
        number->mark = *end == '.' ? ',' : '.';
        number->grouped = true;
    }
    for (; groups > 0; groups--, end += GROUP_DIGITS) {
        memmove(end, end + 1, strlen(end));
    }
    if (is_mark(*end)) {
        if (number->mark && number->mark != *end) {
            return false;
        }
        number->mark = *end;
        *end = '.';
    } else if (*end == '-' || *end == '+') {
        return false; /* a date or a range, not one of Fortran's exponents */
    }
    return number_parse(plain, strlen(plain), &number->value);
}
