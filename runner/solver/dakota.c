#include "solver/dakota.h"

#include "base/fault.h"

#include <inttypes.h>
#include <string.h>

GString *dakota_parameters(const input_space *inputs, const double *point, size_t count,
                           const char *const *functions, uint64_t evaluation) {
    GString *text = g_string_new(NULL);
    g_string_append_printf(text, "%43zu variables\n", inputs->model_count);
    for (size_t i = 0; i < inputs->model_count; i++) {
        g_string_append_printf(text, "%43.15e %s\n", point[i], inputs->of_model[i]->name);
    }
    g_string_append_printf(text, "%43zu functions\n", count);
    for (size_t i = 0; i < count; i++) {
        g_string_append_printf(text, "%43d ASV_%zu:%s\n", 1, i + 1, functions[i]);
    }
    g_string_append_printf(text, "%43zu derivative_variables\n", inputs->model_count);
    for (size_t i = 0; i < inputs->model_count; i++) {
        g_string_append_printf(text, "%43zu DVV_%zu:%s\n", i + 1, i + 1, inputs->of_model[i]->name);
    }
    g_string_append_printf(text, "%43d analysis_components\n%43" PRIu64 " eval_id\n%43d metadata\n",
                           0, evaluation, 0);
    return text;
}

typedef struct {
    size_t count, seen;
    const char *const *functions;
    parsed_value *found;
    bool label_may_follow;
} results_reader;

static bool take_label(results_reader *in, const char *word, long line, GError **error) {
    in->label_may_follow = false;
    for (size_t i = 0; i < in->count; i++) {
        if (i + 1 != in->seen && g_str_equal(word, in->functions[i])) {
            return finding_refuse(word, strlen(word), line,
                                  "is out of place: list the outputs in the driver's order", error);
        }
    }
    return true;
}

static bool take_word(results_reader *in, const char *word, long line, GError **error) {
    const size_t length = strlen(word);
    if (in->seen == 0 && g_ascii_strncasecmp(word, "fail", strlen("fail")) == 0) {
        return finding_refuse(word, length, line, "marks a failed run", error);
    }
    if (in->label_may_follow && !strchr("+-.0123456789[", *word) &&
        (!finding_is_non_number(word, length) || g_str_equal(word, in->functions[in->seen - 1]))) {
        return take_label(in, word, line, error);
    }
    if (in->seen == in->count) {
        return finding_refuse(word, length, line, "follows the value of the last output", error);
    }
    parsed_value *next = &in->found[in->seen++];
    next->line = line;
    in->label_may_follow = true;
    return parse_value(word, length, next, error);
}

bool dakota_read_results(FILE *file, size_t count, const char *const *functions,
                         parsed_value *found, GError **error) {
    g_autoptr(text_stream) stream = text_stream_new(file);
    results_reader in = {.count = count, .functions = functions, .found = found};
    for (text_line line; text_stream_next_line(stream, &line);) {
        if (line.cut || memchr(line.text, '\0', line.length)) {
            return FAULT(error, FAULT_MODEL, "line %ld is not a line of text", line.number);
        }
        g_autofree char *words = g_strndup(line.text, line.length);
        char *rest = words;
        for (const char *word; (word = strsep(&rest, " \t"));) {
            if (*word && !take_word(&in, word, line.number, error)) {
                return false;
            }
        }
    }
    return in.seen == count ||
           FAULT(error, FAULT_MODEL, "found %zu of the %zu expected values", in.seen, count);
}
