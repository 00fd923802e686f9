#include "solver/input/dakota_parameters.h"

#include "base/fault.h"
#include "base/number.h"
#include "study/outputs/derived.h"

#include <inttypes.h>
#include <string.h>

enum {
    VALUE_BYTES = 32
};

static bool check_name(const study_spec *study, const char *name, int line, GError **error) {
    double number = 0;
    const char *why = strpbrk(name, " \t")                        ? "has a space in it"
                      : number_parse(name, strlen(name), &number) ? "reads as a number"
                                                                  : NULL;
    return !why || FAULT(error, FAULT_INPUT,
                         "%s:%d: the name '%s' %s, which Dakota's files do not allow; rename it",
                         study->path, line, name, why);
}

bool dakota_check_names(const study_spec *study, GError **error) {
    bool allowed = true;
    for (size_t i = 0; allowed && i < study->inputs.count; i++) {
        const study_input *input = &study->inputs.all[i];
        allowed = !input->in_model || input->is_parameter ||
                  check_name(study, input->name, input->line, error);
    }
    for (size_t i = 0, count = outputs_measured(study); allowed && i < count; i++) {
        allowed = check_name(study, study->outputs[i].name, study->outputs[i].line, error);
    }
    return allowed;
}

typedef struct {
    GString *text;
    bool is_aprepro;
} parameters_file;

static void append_entry(const parameters_file *file, const char *tag, const char *value) {
    if (file->is_aprepro) {
        g_string_append_printf(file->text, "%20s{ %-15s = %22s }\n", "", tag, value);
    } else {
        g_string_append_printf(file->text, "%43s %s\n", value, tag);
    }
}

static void append_count(const parameters_file *file, const char *tag, const char *aprepro_tag,
                         uint64_t count) {
    char value[VALUE_BYTES];
    g_snprintf(value, sizeof value, "%" PRIu64, count);
    append_entry(file, file->is_aprepro ? aprepro_tag : tag, value);
}

static void append_request(const parameters_file *file, const char *vector, size_t position,
                           const char *name, uint64_t value) {
    g_autofree char *tag = g_strdup_printf("%s_%zu:%s", vector, position, name);
    append_count(file, tag, tag, value);
}

/* Dakota numbers the elements of a vector as k_1, k_2. */
static char *variable_name(const study_input *row) {
    return row->whole ? g_strdup_printf("%s_%zu", row->whole->name, row->element + 1)
                      : g_strdup(row->name);
}

GString *dakota_parameters(const study_spec *study, const double *point, const GPtrArray *functions,
                           uint64_t evaluation) {
    const input_space *inputs = &study->inputs;
    const parameters_file file = {g_string_new(NULL), study->model.aprepro};
    size_t count = inputs->model_count;
    while (count > 0 && inputs->of_model[count - 1]->is_parameter) {
        count--;
    }
    append_count(&file, "variables", "DAKOTA_VARS", count);
    for (size_t i = 0; i < count; i++) {
        char value[VALUE_BYTES];
        g_snprintf(value, sizeof value, "%.15e", point[i]);
        g_autofree char *name = variable_name(inputs->of_model[i]);
        append_entry(&file, name, value);
    }
    append_count(&file, "functions", "DAKOTA_FNS", functions->len);
    for (guint i = 0; i < functions->len; i++) {
        append_request(&file, "ASV", i + 1, functions->pdata[i], 1);
    }
    append_count(&file, "derivative_variables", "DAKOTA_DER_VARS", count);
    for (size_t i = 0; i < count; i++) {
        g_autofree char *name = variable_name(inputs->of_model[i]);
        append_request(&file, "DVV", i + 1, name, i + 1);
    }
    append_count(&file, "analysis_components", "DAKOTA_AN_COMPS", 0);
    append_count(&file, "eval_id", "DAKOTA_EVAL_ID", evaluation);
    append_count(&file, "metadata", "DAKOTA_METADATA", 0);
    return file.text;
}
