#include "base/limits.h"
#include "study/sections.h"

#include <math.h>
#include <string.h>

#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>

enum {
    MAX_POSITION = 1000000000, /* of a line or column */
    PATTERN_MESSAGE_BYTES = 256
};

const char output_name_clash[] =
    "y is both an input and the default output; name the output, as in 'outputs: [u]'";

static GPtrArray *variable_names(const study_spec *study, bool is_limit_state) {
    GPtrArray *names = g_ptr_array_new();
    for (size_t i = 0; i < study->inputs.count; i++) {
        if (is_limit_state || study->inputs.all[i].in_model) {
            g_ptr_array_add(names, study->inputs.all[i].name);
        }
    }
    for (size_t i = 0; is_limit_state && i < study->output_count; i++) {
        g_ptr_array_add(names, study->outputs[i].name);
    }
    return names;
}

static formula *compile(const study_spec *study, const char *text, bool is_limit_state,
                        GError **error) {
    g_autoptr(GPtrArray) names = variable_names(study, is_limit_state);
    return formula_compile(text, names->len, (const char *const *)names->pdata, error);
}

formula *read_formula(const study_reader *reader, const node *value, bool is_limit_state) {
    g_autofree char *text = read_text(value);
    if (!text || !reader->inputs_named || (is_limit_state && !reader->outputs_named)) {
        return NULL;
    }
    g_autoptr(GError) error = NULL;
    formula *compiled = compile(reader->study, text, is_limit_state, &error);
    if (!compiled) {
        formula *wider = is_limit_state ? NULL : compile(reader->study, text, true, NULL);
        node_fault(value, "in the formula '%s': %s%s", node_shown(value), error->message,
                   wider
                       ? " (outputs, and inputs with 'in_model: false', are for limit states only)"
                       : "");
        formula_free(wider);
    } else if (is_limit_state) {
        const input_space *inputs = &reader->study->inputs;
        const study_input *namesake = input_space_find(inputs, reader->study->outputs[0].name);
        if (namesake && formula_uses(compiled, (size_t)(namesake - inputs->all))) {
            node_fault(value, "%s", output_name_clash);
        }
    }
    return compiled;
}

static char *read_pattern(const node *value) {
    char *pattern = read_text(value);
    if (pattern) {
        int cause = 0;
        PCRE2_SIZE offset = 0;
        pcre2_code *code = pcre2_compile((PCRE2_SPTR)pattern, PCRE2_ZERO_TERMINATED, PCRE2_UTF,
                                         &cause, &offset, NULL);
        if (!code) {
            PCRE2_UCHAR message[PATTERN_MESSAGE_BYTES];
            pcre2_get_error_message(cause, message, sizeof message);
            node_fault(value, "match is not a valid pattern: %s, at character %zu", (char *)message,
                       offset);
        }
        pcre2_code_free(code);
    }
    return pattern;
}

static void read_line(const node *value, study_output *output) {
    double line = 0;
    if (!read_number(value, &line)) {
        return;
    }
    if (line == 0 || line != floor(line) || fabs(line) > MAX_POSITION) {
        node_fault(value, "line counts from 1, or from -1 at the end, and cannot be %s",
                   node_shown(value));
        return;
    }
    output->text_line = (long)line;
}

/* [10, 18] or 10-18. */
static void read_columns(const node *value, study_output *output) {
    g_auto(GStrv) halves = g_strsplit(value->text, "-", 0);
    const bool listed = value->kind == NODE_LIST && value->count == 2;
    if (!listed && g_strv_length(halves) != 2) {
        node_fault(value, "columns takes the first and the last, as [10, 18] or 10-18");
        return;
    }
    node ends[2] = {*value, *value};
    for (size_t i = 0; i < 2; i++) {
        if (listed) {
            ends[i] = *value->items[i];
        } else {
            ends[i].text = g_strstrip(halves[i]);
        }
    }
    if (read_size(&ends[0], 1, MAX_POSITION, &output->first_column)) {
        read_size(&ends[1], output->first_column, MAX_POSITION, &output->last_column);
    }
}

static void read_output(const study_reader *reader, const node *entry, study_output *output) {
    if (!read_keys(entry, WORDS("unit", "description", "file", "match", "line", "columns"))) {
        return;
    }
    output->unit = read_text(node_get(entry, "unit"));
    output->file = read_run_path(node_get(entry, "file"));
    output->match = read_pattern(node_get(entry, "match"));
    read_line(node_get(entry, "line"), output);
    if (node_get(entry, "columns")) {
        read_columns(node_get(entry, "columns"), output);
    }
    const model_kind kind = reader->study->model.kind;
    if (output->match && (output->text_line || output->first_column)) {
        node_fault(entry, "%s is found either by match, or by line and columns", entry->label);
    } else if ((output->file || output->match || output->text_line || output->first_column) &&
               kind != MODEL_SINGLE && kind != MODEL_NONE) {
        node_fault(entry,
                   "%s: file, match, line and columns need a command with 'interface: single'",
                   entry->label);
    }
}

static study_output *find_output(const study_spec *study, const char *name) {
    for (size_t i = 0; i < study->output_count; i++) {
        if (g_str_equal(study->outputs[i].name, name)) {
            return &study->outputs[i];
        }
    }
    return NULL;
}

/* NULL after a fault. */
static study_output *add_output(study_reader *reader, const node *key) {
    study_spec *study = reader->study;
    g_autofree char *name = read_name(key);
    if (name && study->output_count == MAX_OUTPUTS) {
        node_fault(key, "there are more outputs than the limit of %d", MAX_OUTPUTS);
    } else if (name && (find_output(study, name) || input_space_find(&study->inputs, name))) {
        node_fault(key, "'%s' already names an %s; give the output another name", name,
                   find_output(study, name) ? "output" : "input");
    } else if (name) {
        study_output *output = &study->outputs[study->output_count++];
        *output = (study_output){.name = g_steal_pointer(&name), .line = key->line};
        return output;
    }
    reader->outputs_named = false;
    return NULL;
}

static void read_formulas(study_reader *reader, const node *formulas, const node *section) {
    study_spec *study = reader->study;
    if (formulas->kind != NODE_MAPPING) {
        if (study->output_count > 1) {
            node_fault(formulas,
                       "several outputs need a formula each, as 'formula: {%s: ..., %s: ...}'",
                       study->outputs[0].name, study->outputs[1].name);
        } else if (study->output_count == 1) {
            study->outputs[0].formula = read_formula(reader, formulas, false);
        }
        return;
    }
    for (size_t i = 0; i < MIN(formulas->count, MAX_OUTPUTS + 1); i++) {
        study_output *output = find_output(study, formulas->keys[i]->text);
        output = output ? output : add_output(reader, formulas->keys[i]);
        if (output) {
            output->formula = read_formula(reader, formulas->items[i], false);
        }
    }
    for (size_t i = 0; i < study->output_count; i++) {
        if (!node_get(formulas, study->outputs[i].name)) {
            node_fault(section ? section : formulas, "the output %s has no formula",
                       study->outputs[i].name);
        }
    }
}

void read_outputs(study_reader *reader) {
    const node *section = node_get(reader->root, "outputs");
    const node *formulas = node_get(node_get(reader->root, "model"), "formula");
    const bool mapped = section && section->kind == NODE_MAPPING;
    const size_t count =
        mapped ? MIN(section->count, MAX_OUTPUTS + 1) : read_items(section, MAX_OUTPUTS);
    reader->study->outputs = g_new0(study_output, MAX_OUTPUTS);
    reader->outputs_named = true;
    for (size_t i = 0; i < count; i++) {
        study_output *output =
            add_output(reader, mapped ? section->keys[i] : node_item(section, i));
        if (output && mapped) {
            read_output(reader, section->items[i], output);
        }
    }
    if (count == 0 && !(formulas && formulas->kind == NODE_MAPPING && formulas->count > 0)) {
        reader->study->outputs[reader->study->output_count++] =
            (study_output){.name = g_strdup("y"), .line = MAX(reader->study->model.line, 1)};
    }
    if (formulas) {
        read_formulas(reader, formulas, section);
    }
}

void study_output_clear(study_output *output) {
    g_free(output->name);
    g_free(output->unit);
    g_free(output->file);
    g_free(output->match);
    formula_free(output->formula);
}
