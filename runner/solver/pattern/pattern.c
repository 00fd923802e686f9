/* The file passes through a window. PCRE2's partial matching tells where a match may be under way
 * at the window's end, so the result is that of matching the whole file at once. */
#include "solver/pattern/pattern.h"

#include "base/fault.h"
#include "solver/output/text_stream.h"

#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>
#include <string.h>

enum {
    LOOKBEHIND_BYTES = 1 << 12,
    LONGEST_MATCH_MEGABYTES = 64,
    MATCH_HEAP_KILOBYTES = 1 << 16,
    LOOKAHEAD_BYTES = 64,
    MESSAGE_SIZE = 200
};

struct pattern {
    pcre2_code *code;
    pcre2_match_data *match;
    pcre2_match_context *limits;
    uint32_t group_count;
};

typedef struct {
    const pattern *compiled;
    const pattern_visitor *visitor;
    GString *window;
    uint64_t dropped; /* bytes before the window */
    size_t offset;    /* where the search goes on */
    size_t counted;   /* how far `line` is known */
    long line;
} search;

static char *describe_code(int code) {
    PCRE2_UCHAR message[MESSAGE_SIZE];
    pcre2_get_error_message(code, message, sizeof message);
    return g_strdup((const char *)message);
}

pattern *pattern_compile(const char *text, GError **error) {
    int code = 0;
    size_t offset = 0;
    pcre2_code *compiled =
        pcre2_compile((PCRE2_SPTR)text, PCRE2_ZERO_TERMINATED,
                      PCRE2_UTF | PCRE2_MULTILINE | PCRE2_NEVER_BACKSLASH_C, &code, &offset, NULL);
    if (!compiled) {
        g_autofree char *cause = describe_code(code);
        fault_set(error, FAULT_INPUT, "the pattern is wrong at character %zu: %s", offset, cause);
        return NULL;
    }
    pcre2_jit_compile(compiled, PCRE2_JIT_COMPLETE | PCRE2_JIT_PARTIAL_HARD);
    pattern *result = g_new(pattern, 1);
    *result = (pattern){.code = compiled,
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
        g_free(compiled);
    }
}

static void count_lines_to(search *in, size_t offset) {
    for (; in->counted < offset; in->counted++) {
        in->line += in->window->str[in->counted] == '\n';
    }
}

bool pattern_find(const pattern *compiled, const GString *text, size_t *start, size_t *end) {
    const int code = pcre2_match(compiled->code, (PCRE2_SPTR)text->str, text->len, *start,
                                 PCRE2_NO_UTF_CHECK | PCRE2_NOTEMPTY, compiled->match, NULL);
    if (code > 0) {
        *start = pcre2_get_ovector_pointer(compiled->match)[0];
        *end = pcre2_get_ovector_pointer(compiled->match)[1];
    }
    return code > 0;
}

static void report(search *in, int set_groups, bool more) {
    const pattern *compiled = in->compiled;
    const size_t *span = pcre2_get_ovector_pointer(compiled->match);
    /* With alternatives, the first group that took part. */
    size_t group = compiled->group_count > 0 && set_groups > 1;
    while (span[2 * group] == PCRE2_UNSET) {
        group++;
    }
    const size_t start = span[2 * group];
    const size_t end = compiled->group_count > 0 && group == 0 ? start : span[2 * group + 1];
    const char *text = in->window->str;
    count_lines_to(in, start);
    size_t low = start;
    size_t high = end;
    while (low > 0 && text[low - 1] != '\n' && start - low < LOOKAHEAD_BYTES) {
        low--;
    }
    while (high < in->window->len && text[high] != '\n' && high - end < LOOKAHEAD_BYTES) {
        high++;
    }
    const pattern_match match = {.group = {text + start, end - start, in->line},
                                 .around = {text + low, high - low, in->line},
                                 .offset = in->dropped + start,
                                 .end = text + span[1],
                                 .ends_file = !more && high == in->window->len};
    in->visitor->visit(in->visitor->context, &match);
}

/* Whether what follows the match in its line has yet to come into the window. */
static bool lacks_context(const search *in, size_t end) {
    return in->window->len - end < LOOKAHEAD_BYTES && in->window->str[in->window->len - 1] != '\n';
}

static bool search_window(search *in, bool more, GError **error) {
    const pattern *compiled = in->compiled;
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
            g_autofree char *cause = describe_code(code);
            return READ_FAULT(error, READ_MALFORMED, "the pattern is too hard to match: %s", cause);
        } else if (more && lacks_context(in, span[1])) {
            in->offset = pcre2_get_startchar(compiled->match);
            return true;
        } else {
            in->offset = span[1];
            report(in, code, more);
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
    in->dropped += dropped;
    in->offset -= dropped;
    in->counted -= dropped;
}

/* Doubles what is still to be searched, so that a long match takes linear time. */
static bool refill(search *in, text_stream *stream) {
    const size_t wanted = 2 * in->window->len - in->offset;
    g_autoptr(GString) piece = g_string_new(NULL);
    bool more = true;
    while (more && in->window->len <= wanted) {
        more = text_stream_append(stream, g_string_truncate(piece, 0));
        if (in->visitor->rewrite) {
            in->visitor->rewrite(in->visitor->context, piece, in->dropped + in->window->len);
        }
        g_string_append_len(in->window, piece->str, (gssize)piece->len);
    }
    return more;
}

bool pattern_search(const pattern *compiled, FILE *file, const pattern_visitor *visitor,
                    GError **error) {
    g_autoptr(text_stream) stream = text_stream_new(file);
    g_autoptr(GString) window = g_string_new(NULL);
    search in = {.compiled = compiled, .visitor = visitor, .window = window, .line = 1};
    for (bool more = true; more; slide(&in)) {
        if (window->len >> 20 >= LONGEST_MATCH_MEGABYTES) {
            return READ_FAULT(error, READ_MALFORMED, "a match would span more than %d MB",
                              LONGEST_MATCH_MEGABYTES);
        }
        more = refill(&in, stream);
        if (!search_window(&in, more, error)) {
            return false;
        }
    }
    return true;
}

static void note_match(void *occurs, const pattern_match *match) {
    (void)match;
    *(bool *)occurs = true;
}

bool pattern_occurs(const pattern *compiled, FILE *file) {
    bool occurs = false;
    pattern_search(compiled, file, &(pattern_visitor){.context = &occurs, .visit = note_match},
                   NULL);
    return occurs;
}
