#include "study/outputs/describe.h"

static void append_line(GString *text, long line) {
    if (line > 0) {
        g_string_append_printf(text, "line %ld", line);
    } else if (line < -1) {
        g_string_append_printf(text, "line %ld from the end", -line);
    } else {
        g_string_append(text, "the last line");
    }
}

static void append_rule(GString *text, const study_output *output) {
    static const char *const taken[] = {
        "the last", "the first", "the least", "the largest", "the largest absolute value",
        "the mean", "the sum"};
    const char *take = taken[output->take];
    if (output->match) {
        g_string_append_printf(text, "%s of the matches of '%s'", take, output->match);
    } else if (output->json) {
        g_string_append_printf(text, "%s%s at %s", output->has_take ? take : "the number",
                               output->has_take ? " of the numbers" : "",
                               *output->json ? output->json : "the top");
    } else if (output->column && !output->text_line) {
        g_string_append_printf(text, "%s of column %s", take, output->column);
    } else if (output->column) {
        g_string_append_printf(text, "column %s of ", output->column);
        append_line(text, output->text_line);
    } else if (output->first_column) {
        g_string_append_printf(text, "columns %zu to %zu of ", output->first_column,
                               output->last_column);
        append_line(text, output->text_line);
    } else if (output->text_line) {
        append_line(g_string_append(text, "the number on "), output->text_line);
    } else if (output->length > 1) {
        g_string_append_printf(text, "%s of %zu numbers", take, output->length);
    } else {
        g_string_append(text, "a number");
    }
}

char *study_output_describe(const study_spec *study, size_t index) {
    const study_output *output = &study->outputs[index];
    if (output->formula) {
        return g_strdup_printf("the formula %s", formula_text(output->formula));
    }
    if (study->model.kind == MODEL_NONE) {
        return g_strdup("its column in the file of runs");
    }
    GString *text = g_string_new(NULL);
    append_rule(text, output);
    g_string_append_printf(text, " in %s",
                           output->file                        ? output->file
                           : study->model.kind == MODEL_DAKOTA ? "the driver's results"
                                                               : "standard output");
    return g_string_free(text, FALSE);
}

char *collapse_rule_describe(const collapse_rule *rule) {
    if (rule->any || !collapse_rule_is_set(rule)) {
        return g_strdup(rule->any ? "the model ends by itself without a finite result" : NULL);
    }
    GString *text = g_string_new("the solver");
    for (size_t i = 0; i < rule->exit_count; i++) {
        g_string_append_printf(text, "%s %d", i == 0 ? " exits with status" : " or",
                               rule->exits[i]);
    }
    if (rule->match) {
        g_string_append_printf(text, "%s prints a match of '%s'%s%s",
                               rule->exit_count > 0 ? " and" : "", rule->match,
                               rule->file ? " in " : "", rule->file ? rule->file : "");
    }
    return g_string_free(text, FALSE);
}
