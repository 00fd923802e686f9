#include "solver/output/read_dakota.h"

#include "solver/output/text_stream.h"

#include <string.h>

typedef struct {
    const GPtrArray *functions;
    GHashTable *names;       /* the same, as a set */
    selection *const *found; /* from the output that gets the next value */
    size_t seen;
    size_t depth; /* of brackets */
    bool label_may_follow;
} results_reader;

static bool take_label(results_reader *in, const char *label, text_span word, GError **error) {
    in->label_may_follow = false;
    return g_str_equal(label, in->functions->pdata[in->seen - 1]) ||
           !g_hash_table_contains(in->names, label) ||
           span_refuse(word, READ_MALFORMED,
                       "is out of place: list the outputs in the driver's order", error);
}

/* 2nd_mode is one; 1.5E and 2,5 are broken numbers. */
static bool is_label(const results_reader *in, const char *word) {
    return in->label_may_follow &&
           (g_str_equal(word, in->functions->pdata[in->seen - 1]) ||
            (!is_non_number(word, strlen(word)) &&
             (g_ascii_isalpha(*word) || word[strspn(word, "+-.,0123456789eEdD")]) &&
             !parse_value((text_span){word, strlen(word), 0}, &(double){0}, NULL)));
}

static bool take_word(results_reader *in, const text_line *line, text_span word, GError **error) {
    g_autofree char *text = g_strndup(word.text, word.length);
    if (in->seen == 0 && g_ascii_strncasecmp(text, "fail", strlen("fail")) == 0) {
        return span_refuse(word, READ_NOT_FINITE, "marks a run without a result", error);
    }
    if (is_label(in, text)) {
        return take_label(in, text, word, error);
    }
    if (in->seen == in->functions->len) {
        return span_refuse(word, READ_MALFORMED, "follows the value of the last output", error);
    }
    double value = 0;
    if (!parse_value(word, &value, error)) {
        return false;
    }
    selection *found = *in->found;
    if (selection_add(found, value, 0)) {
        selection_show(found, text_line_span(line), word);
    }
    in->found += found->count >= found->output->length;
    in->seen++;
    in->label_may_follow = true;
    return true;
}

static bool take_line(results_reader *in, const text_line *line, GError **error) {
    if (line->cut || memchr(line->text, '\0', line->length)) {
        return READ_FAULT(error, READ_MALFORMED, "line %ld is not a line of text", line->number);
    }
    for (const char *at = line->text; at < line->text + line->length;) {
        size_t length = 1;
        if (*at == '[' || (*at == ']' && in->depth > 0)) {
            in->depth = *at == '[' ? in->depth + 1 : in->depth - 1;
            in->label_may_follow = false;
        } else if (in->depth == 0 && *at != ' ' && *at != '\t') {
            /* A label may have brackets of its own, as u[2] has. */
            length = strcspn(at, g_ascii_isalpha(*at) ? " \t\n" : " \t\n[");
            if (!take_word(in, line, (text_span){at, length, line->number}, error)) {
                return false;
            }
        }
        at += length;
    }
    return true;
}

bool read_dakota(FILE *file, const GPtrArray *functions, selection *const *found, GError **error) {
    g_autoptr(text_stream) stream = text_stream_new(file);
    g_autoptr(GHashTable) names = g_hash_table_new(g_str_hash, g_str_equal);
    for (guint i = 0; i < functions->len; i++) {
        g_hash_table_add(names, functions->pdata[i]);
    }
    results_reader in = {.functions = functions, .names = names, .found = found};
    for (text_line line; text_stream_next_line(stream, &line);) {
        if (!take_line(&in, &line, error)) {
            return false;
        }
    }
    if (in.depth > 0) {
        return READ_FAULT(error, READ_MALFORMED, "a [ is never closed, so the file is cut short");
    }
    return in.seen == functions->len ||
           READ_FAULT(error, READ_MALFORMED, "found %zu of the %u expected values", in.seen,
                      functions->len);
}
