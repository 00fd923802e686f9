/* The file passes through a window. PCRE2's partial matching tells where a match may be under way
 * at the window's end, so the result is that of matching the whole file at once. */
#include "solver/read_match.h"

#include "base/fault.h"
#include "base/text.h"

#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>
#include <string.h>

enum {
    LOOKBEHIND_BYTES = 1 << 12,
    LONGEST_MATCH_MEGABYTES = 64,
    MATCH_HEAP_KILOBYTES = 1 << 16,
    LONGEST_CAPTURE = 1 << 10,
    MESSAGE_SIZE = 200
};

struct pattern {
    char *text;
    pcre2_code *code;
    pcre2_match_data *match;
    pcre2_match_context *limits;
    uint32_t group_count;
};

typedef struct {
    GString *window;
    size_t offset;  /* where the search goes on */
    size_t counted; /* how far `line` is known */
    long line;
    GString *capture; /* of the last match */
    long capture_line;
    bool stops_at_comma;
} search;

static bool refuse_code(int code, fault_kind kind, const char *context, GError **error) {
    PCRE2_UCHAR message[MESSAGE_SIZE];
    pcre2_get_error_message(code, message, sizeof message);
    return FAULT(error, kind, "%s: %s", context, (const char *)message);
}

pattern *pattern_compile(const char *text, GError **error) {
    int code = 0;
    size_t offset = 0;
    pcre2_code *compiled =
        pcre2_compile((PCRE2_SPTR)text, PCRE2_ZERO_TERMINATED,
                      PCRE2_UTF | PCRE2_MULTILINE | PCRE2_NEVER_BACKSLASH_C, &code, &offset, NULL);
    if (!compiled) {
        g_autofree char *where = g_strdup_printf("the pattern is wrong at character %zu", offset);
        refuse_code(code, FAULT_INPUT, where, error);
        return NULL;
    }
    pcre2_jit_compile(compiled, PCRE2_JIT_COMPLETE | PCRE2_JIT_PARTIAL_HARD);
    pattern *result = g_new(pattern, 1);
    *result = (pattern){.text = g_strdup(text),
                        .code = compiled,
                        .match = pcre2_match_data_create_from_pattern(compiled, NULL),
                        .limits = pcre2_match_context_create(NULL)};
    if (!result->match || !result->limits) {
        g_error("failed to allocate room for a pattern");
    }
    pcre2_set_heap_limit(result->limits, MATCH_HEAP_KILOBYTES);
    pcre2_pattern_info(compiled, PCRE2_INFO_CAPTURECOUNT, &result->group_count);
    return result;
}

void pattern_free(pattern *compiled) {
    if (compiled) {
        pcre2_match_context_free(compiled->limits);
        pcre2_match_data_free(compiled->match);
        pcre2_code_free(compiled->code);
        g_free(compiled->text);
        g_free(compiled);
    }
}

static void count_lines_to(search *in, size_t offset) {
    for (; in->counted < offset; in->counted++) {
        in->line += in->window->str[in->counted] == '\n';
    }
}

/* A group such as ([0-9.]+) stops short of the exponent in 1.5D+03 or 3.78-101. */
static size_t exponent_length(const char *after) {
    const bool lettered = *after && strchr("eEdDqQ", *after);
    const bool has_sign = after[lettered] == '+' || after[lettered] == '-';
    const size_t digits = strspn(after + lettered + has_sign, "0123456789");
    const size_t length = (size_t)lettered + has_sign + digits;
    return (lettered ? digits > 0 : has_sign && digits == 3 && after[length] != '.') ? length : 0;
}

static void remember(search *in, const pattern *compiled, int set_groups) {
    const size_t *span = pcre2_get_ovector_pointer(compiled->match);
    /* With alternatives, the first group that took part. */
    size_t group = compiled->group_count > 0 && set_groups > 1;
    while (span[2 * group] == PCRE2_UNSET) {
        group++;
    }
    const size_t start = span[2 * group];
    const size_t end = compiled->group_count > 0 && group == 0 ? start : span[2 * group + 1];
    const char *after = in->window->str + end;
    const size_t length = end > start ? end - start + exponent_length(after) : 0;
    const char *text = in->window->str + start;
    count_lines_to(in, start);
    in->capture_line = in->line;
    in->stops_at_comma = after[0] == ',' && g_ascii_isdigit(after[1]) && length > 0 &&
                         !memchr(text, '.', length) &&
                         after[1 + strspn(after + 1, "0123456789")] != '.' && span[1] == end &&
                         (start == 0 || text[-1] != ',');
    g_string_append_len(g_string_truncate(in->capture, 0), text,
                        (gssize)MIN(length, LONGEST_CAPTURE));
    if (length > LONGEST_CAPTURE) {
        g_string_append(in->capture, "...");
    }
}

static bool search_window(search *in, const pattern *compiled, bool more, GError **error) {
    uint32_t options = PCRE2_NO_UTF_CHECK | PCRE2_NOTEMPTY | (more ? PCRE2_PARTIAL_HARD : 0);
    const size_t *span = pcre2_get_ovector_pointer(compiled->match);
    for (;;) {
        const int code = pcre2_match(compiled->code, (PCRE2_SPTR)in->window->str, in->window->len,
                                     in->offset, options, compiled->match, compiled->limits);
        if (code == PCRE2_ERROR_NOMATCH || code == PCRE2_ERROR_PARTIAL) {
            in->offset = code == PCRE2_ERROR_PARTIAL ? span[0] : in->window->len;
            return true;
        }
        if (code == PCRE2_ERROR_JIT_STACKLIMIT) {
            options |= PCRE2_NO_JIT;
        } else if (code < 0) {
            return refuse_code(code, FAULT_MODEL, "the pattern is too hard to match", error);
        } else {
            remember(in, compiled, code);
            in->offset = span[1];
        }
    }
}

static void slide(search *in) {
    size_t dropped = in->offset - MIN(in->offset, LOOKBEHIND_BYTES);
    while ((in->window->str[dropped] & 0xC0) == 0x80) { /* inside a letter */
        dropped++;
    }
    count_lines_to(in, dropped);
    g_string_erase(in->window, 0, (gssize)dropped);
    in->offset -= dropped;
    in->counted -= dropped;
}

/* Doubles what is still to be searched, so that a long match takes linear time. */
static bool refill(search *in, text_stream *stream) {
    const size_t wanted = 2 * in->window->len - in->offset;
    bool more = true;
    while (more && in->window->len <= wanted) {
        more = text_stream_append(stream, in->window);
    }
    return more;
}

bool read_match(FILE *file, const pattern *compiled, parsed_value *found, GError **error) {
    g_autoptr(text_stream) stream = text_stream_new(file);
    g_autoptr(GString) window = g_string_new(NULL);
    g_autoptr(GString) capture = g_string_new(NULL);
    search in = {.window = window, .line = 1, .capture = capture};
    for (bool more = true; more; slide(&in)) {
        if (window->len >> 20 >= LONGEST_MATCH_MEGABYTES) {
            return FAULT(error, FAULT_MODEL, "a match would span more than %d MB",
                         LONGEST_MATCH_MEGABYTES);
        }
        more = refill(&in, stream);
        if (!search_window(&in, compiled, more, error)) {
            return false;
        }
    }
    found->line = in.capture_line;
    if (found->line == 0) {
        g_autofree char *shown = text_excerpt(compiled->text);
        return FAULT(error, FAULT_MODEL, NO_MATCH_CAUSE " '%s'", shown);
    }
    if (in.stops_at_comma) {
        return finding_refuse(capture->str, capture->len, found->line,
                              "is followed by what may be a decimal comma; let the pattern take "
                              "the comma, inside or after its group",
                              error);
    }
    return parse_value(capture->str, capture->len, found, error);
}
