#include "solver/pattern/hidden_values.h"

#include <string.h>

enum {
    WORD_BYTES = 32,
    /* A file of nothing but such words must not fill the memory while no match comes. */
    MOST_PENDING = 1 << 20
};

/* A longer run of asterisks is a rule under a heading, not a field that has overflowed. */
#define NON_NUMBER                                                                                 \
    "(?i)[-+]?(?:(?<![\\w.])(?:[qs]?nanq?(?:\\(\\w{0,12}\\))?|inf(?:inity)?)(?!\\.?\\w)|∞|"      \
    "1\\.#[a-z]{3,4}\\d{0,12}(?:e[-+]\\d{2,3})?)|(?<!\\*)\\*{3,24}(?!\\*)"
/* Any log has these, so they count only for a pattern that names what it looks for. */
#define MISSING_VALUE "[=:][ \\t]{0,40}\\K(?:none|null|n/?a|undefined|failed)(?!\\w)"

typedef struct {
    uint64_t offset; /* in the rewritten text */
    char word[WORD_BYTES];
} replacement;

typedef struct {
    const pattern *words;
    take_rule take;
    const char *sample;
    GArray *replacements; /* those from `passed` on lie ahead */
    guint passed;
    size_t count;
    GError *fault;
} second_search;

/* Whether the pattern has a letter of its own, outside its escapes and classes. */
static bool has_label(const char *text) {
    for (bool in_class = false; *text; text++) {
        if (*text == '\\' && text[1]) {
            text++;
        } else if (in_class || *text == '[') {
            in_class = *text != ']';
        } else if (g_ascii_isalpha(*text) && !strchr("eEdD", *text)) {
            return true;
        }
    }
    return false;
}

/* Each is compiled once: that takes longer than reading a small file. */
const pattern *non_numbers_for(const char *match) {
    static const char *const texts[] = {NON_NUMBER, NON_NUMBER "|" MISSING_VALUE};
    static pattern *compiled[G_N_ELEMENTS(texts)];
    const size_t kind = has_label(match);
    compiled[kind] = compiled[kind] ? compiled[kind] : pattern_compile(texts[kind], NULL);
    return compiled[kind];
}

/* As in "*** JOB DONE ***". */
static bool is_in_banner(const GString *text, size_t start) {
    enum {
        SEARCHED_BYTES = 200
    };
    const char *at = text->str + start;
    while (at > text->str && at[-1] != '\n' && text->str + start - at < SEARCHED_BYTES) {
        at--;
    }
    at += strspn(at, " \t");
    const size_t stars = strspn(at, "* \t");
    return text->str[start] == '*' && *at == '*' && g_ascii_isalpha(at[stars]);
}

static bool find_non_number(const pattern *words, const GString *text, size_t *start, size_t *end) {
    for (; pattern_find(words, text, start, end); *start = *end) {
        if (!is_in_banner(text, *start)) {
            return true;
        }
    }
    return false;
}

bool text_has_non_number(const pattern *words, const GString *text) {
    size_t start = 0;
    size_t end = 0;
    return find_non_number(words, text, &start, &end);
}

static void replace_words(void *context, GString *piece, uint64_t offset) {
    second_search *search = context;
    const guint ahead = search->replacements->len - search->passed;
    g_array_remove_range(search->replacements, 0,
                         search->passed + (ahead > MOST_PENDING ? ahead / 2 : 0));
    search->passed = 0;
    g_autoptr(GString) rewritten = g_string_sized_new(piece->len);
    size_t copied = 0;
    for (size_t start = 0, end = 0; find_non_number(search->words, piece, &start, &end);
         start = copied = end) {
        g_string_append_len(rewritten, piece->str + copied, (gssize)(start - copied));
        /* Asterisks fill the blank that sets a field apart. */
        if (piece->str[start] == '*' && start > 0 && !g_ascii_isspace(piece->str[start - 1])) {
            g_string_append_c(rewritten, ' ');
        }
        replacement next = {.offset = offset + rewritten->len};
        memcpy(next.word, piece->str + start, MIN(end - start, WORD_BYTES - 1));
        g_array_append_val(search->replacements, next);
        g_string_append(rewritten, search->sample);
    }
    g_string_append_len(rewritten, piece->str + copied, (gssize)(piece->len - copied));
    g_string_append_len(g_string_truncate(piece, 0), rewritten->str, (gssize)rewritten->len);
}

static void check_match(void *context, const pattern_match *match) {
    second_search *search = context;
    const replacement *next = NULL;
    for (; !next && search->passed < search->replacements->len; search->passed += !next) {
        next = &g_array_index(search->replacements, replacement, search->passed);
        next = next->offset + strlen(search->sample) > match->offset ? next : NULL;
    }
    if (search->take == TAKE_LAST) {
        g_clear_error(&search->fault);
    }
    const bool is_taken = search->count++ == 0 || search->take != TAKE_FIRST;
    if (is_taken && !search->fault && next && next->offset < match->offset + match->group.length) {
        span_refuse((text_span){next->word, strlen(next->word), match->group.line}, READ_NOT_FINITE,
                    "stands where the pattern looks for a number", &search->fault);
    }
}

bool check_hidden_values(FILE *file, const pattern *compiled, const study_output *output,
                         const char *sample, GError **error) {
    g_autoptr(GArray) replacements = g_array_new(FALSE, FALSE, sizeof(replacement));
    second_search search = {.words = non_numbers_for(output->match),
                            .take = output->take,
                            .sample = sample,
                            .replacements = replacements};
    const pattern_visitor visitor = {&search, check_match, replace_words};
    pattern_search(compiled, file, &visitor, NULL);
    if (search.fault) {
        g_propagate_error(error, search.fault);
    }
    return !search.fault;
}
