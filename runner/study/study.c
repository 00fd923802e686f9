#include "study/limits.h"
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

static void read_quantiles(const node *list, study *plan) {
    static const double usual[] = {0.001, 0.01, 0.05, 0.5, 0.95, 0.99, 0.999};
    plan->quantile_count = list ? read_items(list, MAX_LIST_ITEMS) : G_N_ELEMENTS(usual);
    plan->quantiles = list ? g_new0(double, plan->quantile_count) : g_memdup2(usual, sizeof usual);
    for (size_t i = 0; list && i < plan->quantile_count; i++) {
        read_fraction(node_item(list, i), &plan->quantiles[i]);
    }
}

static void read_figures(const node *list, study *plan) {
    plan->figure_count = read_items(list, MAX_LIST_ITEMS);
    plan->figures = g_new0(study_figure, plan->figure_count);
    for (size_t i = 0; i < plan->figure_count; i++) {
        const node *entry = node_item(list, i);
        if (read_keys(entry, WORDS("script", "caption", "data"))) {
            plan->figures[i] =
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
    study *plan = reader->plan;
    const node *root = reader->root;
    if (!read_keys(root, WORDS("inputs", "name", "description", "seed", "correlations", "model",
                               "outputs", "design", "surrogates", "validation", "thresholds",
                               "reliability", "adaptive", "quantiles", "published", "figures"))) {
        return;
    }
    plan->name = node_get(root, "name") ? read_name(node_get(root, "name"))
                                        : default_name(plan->path, plan->folder);
    plan->description = read_text(node_get(root, "description"));
    read_count(node_get(root, "seed"), 0, UINT64_MAX, &plan->seed);
    reader->inputs_named = read_inputs(root, &plan->inputs);
    read_model(reader);
    if (plan->model.kind == MODEL_NONE && !reader->for_sampling &&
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
    read_quantiles(node_get(root, "quantiles"), plan);
    plan->published = read_path(node_get(root, "published"), false);
    read_figures(node_get(root, "figures"), plan);
}

static study *load(const char *path, bool for_sampling, GError **error) {
    g_autoptr(document) file = document_load(path, MAX_STUDY_MEGABYTES, error);
    if (!file) {
        return NULL;
    }
    g_autoptr(study) plan = g_new(study, 1);
    *plan = (study){.path = g_strdup(path), .folder = absolute_folder(path), .seed = 1};
    g_autoptr(GPtrArray) keys = g_ptr_array_new();
    g_autoptr(GPtrArray) items = g_ptr_array_new();
    const node root = without_extensions(document_root(file), keys, items);
    read_study(&(study_reader){.plan = plan, .root = &root, .for_sampling = for_sampling});
    return document_check(file, error) ? g_steal_pointer(&plan) : NULL;
}

study *study_load(const char *path, GError **error) {
    return load(path, false, error);
}

study *study_load_for_sampling(const char *path, GError **error) {
    return load(path, true, error);
}

static void free_files(model_file *files, size_t count) {
    for (size_t i = 0; i < count; i++) {
        g_free(files[i].target);
        g_free(files[i].source);
    }
    g_free(files);
}

void study_free(study *loaded) {
    if (!loaded) {
        return;
    }
    for (size_t i = 0; i < loaded->output_count; i++) {
        g_free(loaded->outputs[i].name);
        g_free(loaded->outputs[i].unit);
        g_free(loaded->outputs[i].file);
        g_free(loaded->outputs[i].match);
        formula_free(loaded->outputs[i].formula);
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
    free_files(loaded->model.templates, loaded->model.template_count);
    free_files(loaded->model.files, loaded->model.file_count);
    g_strfreev(loaded->model.slurm_options);
    void *const owned[] = {loaded->path,
                           loaded->folder,
                           loaded->name,
                           loaded->description,
                           loaded->model.command,
                           loaded->model.version,
                           loaded->outputs,
                           loaded->design.sizes,
                           loaded->design.file,
                           loaded->design.u,
                           loaded->design.y,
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
