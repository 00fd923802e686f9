#include "base/limits.h"
#include "base/text.h"
#include "study/outputs/derived.h"
#include "study/outputs/read_rule.h"

const char output_name_clash[] =
    "y is both an input and the default output; name the output, as in 'outputs: [u]'";

static GPtrArray *variable_names(const study_spec *study, bool is_limit_state) {
    GPtrArray *names = g_ptr_array_new();
    const input_space *inputs = &study->inputs;
    for (size_t i = 0; i < (is_limit_state ? inputs->count : inputs->model_count); i++) {
        g_ptr_array_add(names, is_limit_state ? inputs->all[i].name : inputs->of_model[i]->name);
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

/* Before the keys have their proper spelling. */
static bool has_formula(const node *entry) {
    for (size_t i = 0; entry->kind == NODE_MAPPING && i < entry->count; i++) {
        g_autofree char *key = text_fold(entry->keys[i]->text);
        if (g_str_equal(key, "formula")) {
            return true;
        }
    }
    return false;
}

/* Adds the entries of a mapping that have a formula, or those that have none. */
static void read_entries(study_reader *reader, const node *section, bool derived) {
    for (size_t i = 0; i < MIN(section->count, MAX_OUTPUTS + 1); i++) {
        study_output *output =
            has_formula(section->items[i]) == derived ? add_output(reader, section->keys[i]) : NULL;
        if (output) {
            read_output_rule(section->items[i], reader->study->model.kind, output);
        }
    }
}

static void check_row_length(const study_spec *study, const node *section) {
    if (outputs_row_length(study) > MAX_SERIES_LENGTH) {
        node_fault(section, "the outputs' lengths add up to more than the limit of %d",
                   MAX_SERIES_LENGTH);
    }
}

void read_outputs(study_reader *reader) {
    study_spec *study = reader->study;
    const node *section = node_get(reader->root, "outputs");
    const node *formulas = node_get(node_get(reader->root, "model"), "formula");
    const bool mapped = section && section->kind == NODE_MAPPING;
    study->outputs = g_new0(study_output, MAX_OUTPUTS);
    reader->outputs_named = true;
    if (mapped) {
        read_entries(reader, section, false);
    }
    for (size_t i = 0, count = mapped ? 0 : read_items(section, MAX_OUTPUTS); i < count; i++) {
        add_output(reader, node_item(section, i));
    }
    if (study->output_count == 0 && reader->outputs_named &&
        !(formulas && formulas->kind == NODE_MAPPING && formulas->count > 0)) {
        study->outputs[study->output_count++] =
            (study_output){.name = g_strdup("y"), .line = MAX(study->model.line, 1)};
    }
    if (formulas) {
        read_formulas(reader, formulas, section);
    }
    if (mapped) {
        read_entries(reader, section, true);
        read_derived_formulas(reader, section);
        check_row_length(study, section);
    }
}

void study_output_clear(study_output *output) {
    g_free(output->name);
    g_free(output->unit);
    g_free(output->description);
    g_free(output->file);
    g_free(output->match);
    g_free(output->column);
    g_free(output->json);
    g_free(output->along);
    formula_free(output->formula);
}
