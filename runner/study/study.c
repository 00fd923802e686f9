#include "base/fault.h"
#include "base/limits.h"
#include "base/number.h"
#include "base/text.h"
#include "study/sections.h"

#include <stdlib.h>
#include <string.h>

/* Shared by a study and its versions at other parameter values, with a count of references. */
struct study_source {
    document *file;
    bool for_sampling;
};

/* Through the file system, since .. after a symbolic link is not the folder before it. */
static char *absolute_folder(const char *path) {
    g_autofree char *folder = g_path_get_dirname(path);
    char resolved[PATH_MAX];
    return realpath(folder, resolved) ? g_strdup(resolved) : g_canonicalize_filename(folder, NULL);
}

/* The file's stem, or its folder's name for study.yaml. */
static char *default_name(const char *path, const char *folder) {
    g_autofree char *stem = g_path_get_basename(path);
    char *ending = strrchr(stem, '.');
    if (ending && ending != stem) {
        *ending = '\0';
    }
    g_autofree char *parent = g_path_get_basename(folder);
    return g_utf8_make_valid(
        g_str_equal(stem, "study") && !g_str_equal(parent, "/") ? parent : stem, -1);
}

static void read_quantiles(const node *list, study_spec *study) {
    static const double usual[] = {0.001, 0.01, 0.05, 0.5, 0.95, 0.99, 0.999};
    study->quantile_count = list ? read_items(list, MAX_LIST_ITEMS) : G_N_ELEMENTS(usual);
    study->quantiles =
        list ? g_new0(double, study->quantile_count) : g_memdup2(usual, sizeof usual);
    for (size_t i = 0; list && i < study->quantile_count; i++) {
        read_fraction(node_item(list, i), &study->quantiles[i]);
    }
}

static void read_figures(const node *list, study_spec *study) {
    study->figure_count = read_items(list, MAX_LIST_ITEMS);
    study->figures = g_new0(study_figure, study->figure_count);
    for (size_t i = 0; i < study->figure_count; i++) {
        const node *entry = node_item(list, i);
        if (read_keys(entry, WORDS("script", "caption", "data"))) {
            study->figures[i] =
                (study_figure){.script = read_path(node_require(entry, "script"), false),
                               .caption = read_text(node_get(entry, "caption")),
                               .data_command = read_text(node_get(entry, "data")),
                               .line = entry->line};
        }
    }
}

/* A key such as x-steel holds anchors, and means nothing itself. */
static node without_extensions(const node *root, GPtrArray *keys, GPtrArray *items) {
    node rest = *root;
    if (root->kind == NODE_MAPPING) {
        for (size_t i = 0; i < root->count; i++) {
            if (!g_str_has_prefix(root->keys[i]->text, "x-")) {
                g_ptr_array_add(keys, root->keys[i]);
                g_ptr_array_add(items, root->items[i]);
            }
        }
        rest.count = keys->len;
        rest.keys = (node **)keys->pdata;
        rest.items = (node **)items->pdata;
    }
    rest.label = "a study";
    return rest;
}

static void check_limit_states(const study_reader *reader) {
    const study_spec *study = reader->study;
    for (size_t e = 0; e < study->event_count && study->inputs.has_field; e++) {
        const size_t output = study->events[e].event.output;
        const formula *limit_state =
            output < study->output_count
                ? NULL
                : study->limit_states[output - study->output_count].formula;
        for (size_t i = 0; limit_state && i < study->inputs.count; i++) {
            if (study->inputs.all[i].field && formula_uses(limit_state, i)) {
                node_fault(&(node){.owner = reader->root->owner, .line = study->events[e].line},
                           "%s is a field, with a value at each point, so a limit state cannot "
                           "name it; let the model give the value that matters as an output",
                           study->inputs.all[i].name);
            }
        }
    }
}

/* `original` is the study that this one varies, if any. */
static void read_problem(study_reader *reader, const study_spec *original,
                         parameter_list *parameters) {
    study_spec *study = reader->study;
    const node *root = reader->root;
    read_model(reader);
    if (study->model.kind == MODEL_NONE && !reader->for_sampling &&
        !node_get(node_get(root, "design"), "file")) {
        node_fault(
            node_get(root, "model") ? node_get(root, "model") : root,
            "a study needs a model with a command or a formula, or finished runs in design.file");
    }
    for (size_t i = 0; original && i < parameters->scope.count; i++) {
        parameters->constants[i].in_model = original->inputs.parameters[i].in_model;
    }
    if (!original) {
        parameters_find_in_model(node_get(root, "model"), &study->model, !reader->for_sampling,
                                 parameters);
    }
    document_set_scope(root->owner, &parameters->scope);
    reader->inputs_named =
        parameters->sound &&
        read_inputs(root, parameters, original ? &original->inputs : NULL, &study->inputs);
    document_set_scope(root->owner, NULL);
    read_outputs(reader);
    document_set_scope(root->owner, &parameters->scope);
    read_events(reader);
    document_set_scope(root->owner, NULL);
    check_limit_states(reader);
}

static void read_study(study_reader *reader, const study_spec *original, const GArray *settings) {
    study_spec *study = reader->study;
    const node *root = reader->root;
    if (!read_keys(root, WORDS("inputs", "parameters", "name", "description", "seed",
                               "correlations", "copulas", "model", "outputs", "design",
                               "surrogates", "validation", "thresholds", "reliability", "adaptive",
                               "quantiles", "sweep", "optimize", "published", "figures"))) {
        return;
    }
    study->name = node_get(root, "name") ? read_name(node_get(root, "name"))
                                         : default_name(study->path, study->folder);
    study->description = read_text(node_get(root, "description"));
    read_count(node_get(root, "seed"), 0, UINT64_MAX, &study->seed);
    parameter_list parameters;
    read_parameters(root, settings->len, (const parameter_setting *)(void *)settings->data,
                    &parameters);
    read_problem(reader, original, &parameters);
    parameter_list_clear(&parameters);
    read_surrogates(reader);
    read_design(reader);
    read_methods(reader);
    read_sizing(reader);
    read_quantiles(node_get(root, "quantiles"), study);
    study->published = read_path(node_get(root, "published"), false);
    read_figures(node_get(root, "figures"), study);
}

static void source_clear(void *source) {
    document_free(((study_source *)source)->file);
}

/* Takes the reference to the source. */
static study_spec *read_source(study_source *source, const char *path, const study_spec *original,
                               const GArray *settings, bool with_runs, GError **error) {
    g_autoptr(study_spec) study = g_new(study_spec, 1);
    *study = (study_spec){.source = source,
                          .text = document_text(source->file),
                          .path = g_strdup(path),
                          .folder = absolute_folder(path),
                          .seed = 1};
    g_autoptr(GPtrArray) keys = g_ptr_array_new();
    g_autoptr(GPtrArray) items = g_ptr_array_new();
    const node root = without_extensions(document_root(source->file), keys, items);
    study_reader reader = {.study = study, .root = &root, .for_sampling = !with_runs};
    read_study(&reader, original, settings);
    return document_check(source->file, error) ? g_steal_pointer(&study) : NULL;
}

/* Cuts `text` in two, and borrows it. */
static bool parse_setting(char *text, parameter_setting *setting, GError **error) {
    g_autofree char *shown = text_excerpt(text);
    char *value = strchr(text, '=');
    if (value) {
        *value++ = '\0';
        *setting = (parameter_setting){
            .name = g_strstrip(text), .text = g_strstrip(value), .by_command = true};
    }
    /* As in a study, 1.5-2 is not one of Fortran's exponents. */
    return (value && !g_regex_match_simple("[0-9.][-+]", value, 0, 0) &&
            number_parse(value, strlen(value), &setting->value)) ||
           FAULT(error, FAULT_INPUT,
                 "--set takes a parameter's name and a number, such as h0=0.35, not '%s'", shown);
}

study_spec *study_load_with(const char *path, const char *const *settings, bool for_sampling,
                            GError **error) {
    g_autoptr(GPtrArray) texts = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GArray) parsed = g_array_new(FALSE, FALSE, sizeof(parameter_setting));
    for (size_t i = 0; settings && settings[i]; i++) {
        parameter_setting setting;
        g_ptr_array_add(texts, g_utf8_make_valid(settings[i], -1));
        if (!parse_setting(texts->pdata[i], &setting, error)) {
            return NULL;
        }
        g_array_append_val(parsed, setting);
    }
    document *file = document_load(path, MAX_STUDY_MEGABYTES, error);
    if (!file) {
        return NULL;
    }
    study_source *source = g_rc_box_new(study_source);
    *source = (study_source){.file = file, .for_sampling = for_sampling};
    study_spec *study = read_source(source, path, NULL, parsed, !for_sampling, error);
    if (study) {
        parameters_advise(document_root(study->source->file), &study->inputs);
        input_space_advise(&study->inputs);
        ties_advise(study);
    }
    return study;
}

study_spec *study_load(const char *path, GError **error) {
    return study_load_with(path, NULL, false, error);
}

study_spec *study_at(const study_spec *study, size_t count, const parameter_value *values,
                     bool with_runs, GError **error) {
    const input_space *inputs = &study->inputs;
    g_autoptr(GArray) settings = g_array_new(FALSE, FALSE, sizeof(parameter_setting));
    for (size_t i = 0; i < inputs->parameter_count; i++) {
        const study_input *constant = &inputs->parameters[i];
        const parameter_setting kept = {constant->name, constant->value, constant->text,
                                        constant->is_set};
        if (constant->is_replaced) {
            g_array_append_val(settings, kept);
        }
    }
    g_autoptr(GString) where = g_string_new(NULL);
    for (size_t i = 0; i < count; i++) {
        const study_input *constant = &inputs->parameters[values[i].parameter];
        const parameter_setting setting = {
            constant->name, values[i].value,
            values[i].value == constant->value ? constant->text : NULL, false};
        g_array_append_val(settings, setting);
        g_string_append_printf(where, "%s%s = %.10g", i > 0 ? ", " : "", setting.name,
                               setting.value);
    }
    g_autoptr(GError) fault = NULL;
    g_autoptr(study_spec) varied =
        read_source(g_rc_box_acquire(study->source), study->path, study, settings,
                    with_runs && !study->source->for_sampling, &fault);
    if (varied && (varied->inputs.count != inputs->count ||
                   varied->inputs.model_count != inputs->model_count)) {
        fault_set(&fault, FAULT_INPUT, "%s: the number of inputs changes", study->path);
    }
    if (fault) {
        fault_set(error, (fault_kind)fault->code, "%s, where %s", fault->message, where->str);
        return NULL;
    }
    return g_steal_pointer(&varied);
}

void study_free(study_spec *loaded) {
    if (!loaded) {
        return;
    }
    for (size_t i = 0; i < loaded->output_count; i++) {
        study_output_clear(&loaded->outputs[i]);
    }
    for (size_t i = 0; i < loaded->limit_state_count; i++) {
        study_limit_state_clear(&loaded->limit_states[i]);
    }
    for (size_t i = 0; i < loaded->figure_count; i++) {
        g_free(loaded->figures[i].script);
        g_free(loaded->figures[i].caption);
        g_free(loaded->figures[i].data_command);
    }
    g_rc_box_release_full(loaded->source, source_clear);
    input_space_clear(&loaded->inputs);
    study_model_clear(&loaded->model);
    study_sizing_clear(&loaded->sizing);
    study_design_clear(&loaded->design);
    void *const owned[] = {loaded->path,
                           loaded->folder,
                           loaded->name,
                           loaded->description,
                           loaded->outputs,
                           loaded->own_q,
                           loaded->events,
                           loaded->limit_states,
                           loaded->on_surrogates.methods,
                           loaded->on_model.methods,
                           loaded->quantiles,
                           loaded->published,
                           loaded->figures,
                           loaded};
    for (size_t i = 0; i < G_N_ELEMENTS(owned); i++) {
        g_free(owned[i]);
    }
}
