/* Stores hold these texts: to reword one is to orphan stored runs. */
#include "solver/output/rule_text.h"

#include "executor/job.h"
#include "solver/output/read_dakota.h"
#include "study/outputs/derived.h"

const char *output_file(const study_spec *study, size_t output) {
    const char *file = study->outputs[output].file;
    return file ? file : study->model.kind == MODEL_DAKOTA ? DAKOTA_RESULTS : JOB_STDOUT;
}

const char *output_source(const study_spec *study, size_t output) {
    const char *file = output_file(study, output);
    return g_str_equal(file, JOB_STDOUT) ? "standard output" : file;
}

static bool is_listed(const study_output *output) {
    return !output->is_derived && !output->match && !output->column && !output->json &&
           output->text_line == 0 && output->first_column == 0;
}

bool outputs_listed_together(const study_spec *study, size_t output, size_t other) {
    return is_listed(&study->outputs[output]) && is_listed(&study->outputs[other]) &&
           g_str_equal(output_file(study, output), output_file(study, other));
}

/* How many numbers the first `end` outputs have in the same list as this one. */
static size_t count_listed(const study_spec *study, size_t output, size_t end) {
    size_t count = 0;
    for (size_t other = 0; other < end; other++) {
        count += outputs_listed_together(study, output, other)
                     ? MAX(study->outputs[other].length, 1)
                     : 0;
    }
    return count;
}

static void append_column(GString *text, const char *key, const char *name, size_t number) {
    g_string_append_printf(text, number > 0 ? "%s %s" : "%s '%s'", key, name);
}

static void append_place(GString *text, const study_spec *study, size_t index) {
    const study_output *output = &study->outputs[index];
    if (output->match) {
        g_string_append_printf(text, "match %s", output->match);
    } else if (output->json) {
        g_string_append_printf(text, "json '%s'", output->json);
    } else if (output->column) {
        append_column(text, "column", output->column, output->column_number);
        g_string_append_printf(text, ", line %ld", output->text_line);
    } else if (!is_listed(output)) {
        g_string_append_printf(text, "line %ld, columns %zu to %zu", output->text_line,
                               output->first_column, output->last_column);
    } else if (study->model.kind == MODEL_DAKOTA) {
        g_string_append_printf(text, "function %zu, %s", count_listed(study, index, index) + 1,
                               output->name);
    } else {
        g_string_append_printf(text, "number %zu of %zu", count_listed(study, index, index) + 1,
                               count_listed(study, index, outputs_measured(study)));
    }
}

char *output_rule_text(const study_spec *study, size_t index) {
    const study_output *output = &study->outputs[index];
    if (output->formula) {
        return g_strdup_printf("formula %s", formula_text(output->formula));
    }
    /* The newer keys come first, since a pattern may end with any text. */
    GString *text = g_string_new(NULL);
    if (output->take != TAKE_LAST) {
        g_string_append_printf(text, "/%s ", take_names[output->take]);
    }
    if (output->length > 1) {
        g_string_append_printf(text, "/%zu long ", output->length);
    }
    if (output->along) {
        append_column(text, "/along", output->along, output->along_number);
    }
    g_string_append_printf(text, "%s: ", output_file(study, index));
    append_place(text, study, index);
    return g_string_free(text, FALSE);
}
