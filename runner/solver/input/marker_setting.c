#include "solver/input/marker_setting.h"

#include <string.h>

enum {
    LOOKED_BACK_BYTES = 200
};

/* A blank or a word must follow some marks of a comment, since Nastran continues a card after *,
 * and C has #define. */
static const char remark[] = "(?i)\\n\\h*(?:[#$%!]+\\h|\\*\\*|//|[/.]?title[\\h,=:])[^\\n]*\\z"
                             "|\\n\\*\\h+[a-z]+\\h+[a-z=][^\\n]*\\z"
                             "|\\h[#!]\\h+[a-z][^\\n'\"]*\\z"
                             "|\\n\\*heading\\h*\\r?\\n[^*\\n]*\\z";

static bool is_in_remark(const char *start, const char *open) {
    static GRegex *pattern;
    if (g_once_init_enter(&pattern)) {
        g_once_init_leave(&pattern, g_regex_new(remark, G_REGEX_RAW, 0, NULL));
    }
    const char *from = open - MIN(open - start, LOOKED_BACK_BYTES);
    g_autoptr(GString) before = g_string_new(from == start ? "\n" : "");
    g_string_append_len(before, from, open - from);
    return g_regex_match_full(pattern, before->str, (gssize)before->len, 0, 0, NULL, NULL);
}

static bool is_separator(char letter) {
    return !g_ascii_isalnum(letter) && !strchr("{}.", letter);
}

static bool is_one_of(char letter, const char *letters) {
    return letter && strchr(letters, letter);
}

static bool is_delimited(const char *start, const char *open, const char *after, const char *end) {
    while (open > start && open[-1] == ' ') {
        open--;
    }
    return (open > start && is_one_of(open[-1], ",;=:([>\t")) ||
           (after < end && is_one_of(*after, ",;)]<\t"));
}

marker_setting find_setting(const char *start, const char *open, const char *after, const char *end,
                            bool is_command) {
    if (!is_command && is_in_remark(start, open)) {
        return IN_REMARK;
    }
    if ((open > start && !is_separator(open[-1]) && open[-1] != '{') ||
        (after < end && !is_separator(*after) && *after != '}')) {
        return TOUCHING;
    }
    return is_delimited(start, open, after, end) ? DELIMITED : AMONG_BLANKS;
}
