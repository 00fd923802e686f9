#include "base/limits.h"
#include "study/sections.h"

#include <stdlib.h>
#include <string.h>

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

static void read_study(study_reader *reader) {
    study_spec *study = reader->study;
    const node *root = reader->root;
    if (!read_keys(root, WORDS("inputs", "name", "description", "seed", "correlations", "model",
                               "outputs", "design", "surrogates", "validation", "thresholds",
                               "reliability", "adaptive", "quantiles", "published", "figures"))) {
        return;
    }
    study->name = node_get(root, "name") ? read_name(node_get(root, "name"))
                                         : default_name(study->path, study->folder);
    study->description = read_text(node_get(root, "description"));
    read_count(node_get(root, "seed"), 0, UINT64_MAX, &study->seed);
    reader->inputs_named = read_inputs(root, &study->inputs);
    read_model(reader);
    if (study->model.kind == MODEL_NONE && !reader->for_sampling &&
        !node_get(node_get(root, "design"), "file")) {
        node_fault(
            node_get(root, "model") ? node_get(root, "model") : root,
            "a study needs a model with a command or a formula, or finished runs in design.file");
    }
    read_outputs(reader);
    read_events(reader);
    read_surrogates(reader);
    read_design(reader);
    read_methods(reader);
    read_quantiles(node_get(root, "quantiles"), study);
    study->published = read_path(node_get(root, "published"), false);
    read_figures(node_get(root, "figures"), study);
}

static study_spec *load(const char *path, bool for_sampling, GError **error) {
    g_autoptr(document) file = document_load(path, MAX_STUDY_MEGABYTES, error);
    if (!file) {
        return NULL;
    }
    g_autoptr(study_spec) study = g_new(study_spec, 1);
    *study = (study_spec){.path = g_strdup(path), .folder = absolute_folder(path), .seed = 1};
    g_autoptr(GPtrArray) keys = g_ptr_array_new();
    g_autoptr(GPtrArray) items = g_ptr_array_new();
    const node root = without_extensions(document_root(file), keys, items);
    read_study(&(study_reader){.study = study, .root = &root, .for_sampling = for_sampling});
    return document_check(file, error) ? g_steal_pointer(&study) : NULL;
}

study_spec *study_load(const char *path, GError **error) {
    return load(path, false, error);
}

study_spec *study_load_for_sampling(const char *path, GError **error) {
    return load(path, true, error);
}

void study_free(study_spec *loaded) {
    if (!loaded) {
        return;
    }
    for (size_t i = 0; i < loaded->output_count; i++) {
        study_output_clear(&loaded->outputs[i]);
    }
    for (size_t i = 0; i < loaded->limit_state_count; i++) {
        g_free(loaded->limit_states[i].name);
        formula_free(loaded->limit_states[i].formula);
    }
    for (size_t i = 0; i < loaded->figure_count; i++) {
        g_free(loaded->figures[i].script);
        g_free(loaded->figures[i].caption);
        g_free(loaded->figures[i].data_command);
    }
    input_space_clear(&loaded->inputs);
    study_model_clear(&loaded->model);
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
