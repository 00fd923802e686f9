#include "study/inputs/parameters.h"

#include "base/limits.h"
#include "base/text.h"
#include "study/inputs/readers.h"

#include <math.h>
#include <string.h>

bool is_plain_number(const char *text) {
    const char *digits = text + (text[0] == '-');
    char *end = NULL;
    g_ascii_strtod(text, &end);
    /* To some languages, 010 is eight. */
    return strspn(digits, "0123456789.") > 0 && !*end &&
           !digits[strspn(digits, "0123456789.eE+-")] &&
           !(digits[0] == '0' && g_ascii_isdigit(digits[1]));
}

static char *plain_number_text(const char *text) {
    return text && is_plain_number(text) ? g_strdup(text) : NULL;
}

bool read_constant_value(const node *value, const parameter_list *parameters, study_input *input) {
    input->is_constant = true;
    if (!read_number(value, &input->value)) {
        return false;
    }
    const char *text = value->text;
    for (size_t i = 0; i < parameters->scope.count; i++) {
        if (g_str_equal(value->text, parameters->scope.names[i])) {
            text = parameters->constants[i].text;
        }
    }
    input->text = plain_number_text(text);
    return true;
}

bool *parameters_take_used(const parameter_list *parameters) {
    const size_t count = parameters->scope.count;
    bool *taken = NULL;
    for (size_t i = 0; i < count; i++) {
        if (parameters->scope.used[i]) {
            taken = taken ? taken : g_new0(bool, parameters->room);
            for (size_t j = 0; j <= i; j++) {
                taken[j] = taken[j] || input_moves_with(&parameters->constants[i], j);
            }
        }
        parameters->scope.used[i] = false;
    }
    return taken;
}

static bool check_name(const node *key) {
    if (!g_regex_match_simple("^(?!\\d)\\w+\\z", key->text, 0, 0)) {
        return REFUSE(key,
                      "the name of a parameter is letters, digits and underscores, and does not "
                      "start with a digit; '%s' is not",
                      node_shown(key));
    }
    return !g_strv_contains(WORDS("inf", "infinity", "study", "objective"), key->text) ||
           REFUSE(key, "'%s' has a meaning of its own; give the parameter another name", key->text);
}

static void read_parameter(const node *key, const node *entry, size_t setting_count,
                           const parameter_setting *settings, parameter_list *parameters) {
    const size_t index = parameters->scope.count;
    study_input *constant = &parameters->constants[index];
    *constant = (study_input){.name = read_name(key),
                              .line = key->line,
                              .is_parameter = true,
                              .fractile = NAN,
                              .characteristic = NAN};
    if (!constant->name || !check_name(key)) {
        g_clear_pointer(&constant->name, g_free);
        return;
    }
    const node *value = entry;
    if (entry->kind == NODE_MAPPING && read_keys(entry, WORDS("value", "unit", "description"))) {
        value = node_require(entry, "value");
        constant->unit = read_text(node_get(entry, "unit"));
        constant->description = read_remark(node_get(entry, "description"));
    }
    read_constant_value(value, parameters, constant);
    constant->moves_with = parameters_take_used(parameters);
    for (size_t i = 0; i < setting_count; i++) {
        if (g_str_equal(settings[i].name, constant->name)) {
            g_clear_pointer(&constant->moves_with, g_free);
            g_free(constant->text);
            constant->text = plain_number_text(settings[i].text);
            constant->value = settings[i].value;
            constant->is_replaced = true;
            constant->is_set = constant->is_set || settings[i].by_command;
        }
    }
    if (!constant->moves_with) {
        constant->moves_with = g_new0(bool, parameters->room);
    }
    constant->moves_with[index] = true;
    parameters->scope.names[index] = constant->name;
    parameters->scope.values[index] = constant->value;
    parameters->scope.count++;
}

static void check_setting(const node *where, const char *name, const number_scope *scope) {
    for (size_t i = 0; i < scope->count; i++) {
        if (g_str_equal(name, scope->names[i])) {
            return;
        }
    }
    g_autofree char *shown = text_excerpt(name);
    const char *near = text_suggest(shown, scope->count, scope->names);
    g_autofree char *advice =
        near ? g_strdup_printf("did you mean '%s'?", near)
             : g_strdup_printf("declare it, as in 'parameters: {%s: 1}', and use it", shown);
    node_fault(where, "--set names '%s', which is no parameter of the study; %s", shown, advice);
}

void read_parameters(const node *root, size_t setting_count, const parameter_setting *settings,
                     parameter_list *parameters) {
    const size_t faults = document_fault_count(root->owner);
    const node *section = node_get(root, "parameters");
    size_t count = section && section->kind == NODE_MAPPING ? section->count : 0;
    if (section && section->kind != NODE_MAPPING && section->kind != NODE_EMPTY) {
        node_fault(section, "parameters must give each name its number, such as 'h0: 0.3'");
    } else if (count > MAX_PARAMETERS) {
        node_fault(section, "there are more parameters than the limit of %d", MAX_PARAMETERS);
        count = 0;
    }
    *parameters = (parameter_list){.scope = {.names = g_new0(const char *, count),
                                             .values = g_new0(double, count),
                                             .used = g_new0(bool, count)},
                                   .constants = g_new0(study_input, count),
                                   .room = count};
    /* A parameter may be a formula of those before it. */
    document_set_scope(root->owner, &parameters->scope);
    for (size_t i = 0; i < count; i++) {
        read_parameter(section->keys[i], section->items[i], setting_count, settings, parameters);
    }
    document_set_scope(root->owner, NULL);
    parameters->sound = document_fault_count(root->owner) == faults;
    for (size_t i = 0; i < setting_count && parameters->sound; i++) {
        check_setting(section ? section : root, settings[i].name, &parameters->scope);
    }
}

void parameter_list_clear(parameter_list *parameters) {
    for (size_t i = 0; i < parameters->scope.count && !parameters->taken; i++) {
        study_input_clear(&parameters->constants[i]);
    }
    g_free(parameters->constants);
    g_free(parameters->scope.names);
    g_free(parameters->scope.values);
    g_free(parameters->scope.used);
}

static void find_in_formula(const char *text, parameter_list *parameters) {
    g_autoptr(GPtrArray) names = formula_names(text);
    for (guint n = 0; n < names->len; n++) {
        g_autofree char *name = g_utf8_normalize(names->pdata[n], -1, G_NORMALIZE_ALL);
        for (size_t i = 0; i < parameters->scope.count; i++) {
            study_input *constant = &parameters->constants[i];
            g_autofree char *normal = g_str_is_ascii(constant->name)
                                          ? NULL
                                          : g_utf8_normalize(constant->name, -1, G_NORMALIZE_ALL);
            constant->in_model =
                constant->in_model || g_strcmp0(name, normal ? normal : constant->name) == 0;
        }
    }
}

static void find_in_markers(const char *text, size_t length, parameter_list *parameters) {
    const char *end = text + length;
    for (const char *at = text; (at = memmem(at, (size_t)(end - at), "{{", 2));) {
        at += strspn(at, "{");
        const char *close = at + strcspn(at, "{}\n");
        const char *format = memchr(at, '%', (size_t)(close - at));
        if (g_str_has_prefix(close, "}}")) {
            g_autofree char *inside = g_strndup(at, (size_t)((format ? format : close) - at));
            find_in_formula(inside, parameters);
        }
        at = close;
    }
}

/* A template that cannot be read is reported when it is parsed. */
static void find_in_template(const char *path, parameter_list *parameters) {
    g_autofree char *bytes = NULL;
    size_t length = 0;
    if (g_file_test(path, G_FILE_TEST_IS_REGULAR) &&
        g_file_get_contents(path, &bytes, &length, NULL)) {
        g_autofree char *text = text_decode(bytes, &length);
        if (text) {
            find_in_markers(text, length, parameters);
        }
    }
}

void parameters_find_in_model(const node *section, const study_model *model, bool paths_resolved,
                              parameter_list *parameters) {
    if (parameters->scope.count == 0) {
        return;
    }
    const node *formulas = node_get(section, "formula");
    const bool several = formulas && formulas->kind == NODE_MAPPING;
    for (size_t i = 0; formulas && i < (several ? formulas->count : 1); i++) {
        find_in_formula(several ? formulas->items[i]->text : formulas->text, parameters);
    }
    if (model->command) {
        find_in_markers(model->command, strlen(model->command), parameters);
    }
    for (size_t i = 0; i < model->template_count; i++) {
        const char *source = model->templates[i].source;
        if (source) {
            g_autofree char *path =
                paths_resolved ? g_strdup(source) : document_path(section->owner, source);
            find_in_template(path, parameters);
        }
    }
}
