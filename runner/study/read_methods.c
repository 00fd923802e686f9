/* The `reliability`, `adaptive` and `validation` sections. */
#include "base/limits.h"
#include "base/text.h"
#include "study/sections.h"

static bool read_method_name(const node *value, tr_method *method) {
    static const char *const names[] = {"mc", "form", "sorm", "is", "subset", NULL};
    static const char *const in_full[] = {[TR_METHOD_MC] = "montecarlo",
                                          [TR_METHOD_IS] = "importancesampling",
                                          [TR_METHOD_SUBSET] = "subsetsimulation"};
    g_autofree char *folded = text_fold(value ? value->text : "");
    int choice = 0;
    while (names[choice] && g_strcmp0(folded, in_full[choice]) != 0) {
        choice++;
    }
    const bool known = names[choice] || read_choice(value, names, &choice);
    *method = known ? (tr_method)choice : TR_METHOD_MC;
    return known;
}

static bool read_method(const node *entry, study_method *method) {
    if (entry->kind != NODE_MAPPING) {
        node name = *entry;
        name.label = "method";
        return read_method_name(&name, &method->method);
    }
    const char *const *keys =
        WORDS("method", "samples", "batch", "cov", "step", "tolerance", "max_runs");
    const char *const *const taken[] = {
        [TR_METHOD_MC] = WORDS("method", "max_runs", "samples"),
        [TR_METHOD_FORM] = WORDS("method", "max_runs", "step", "tolerance"),
        [TR_METHOD_SORM] = WORDS("method", "max_runs", "step", "tolerance"),
        [TR_METHOD_IS] = WORDS("method", "max_runs", "step", "tolerance", "batch", "cov"),
        [TR_METHOD_SUBSET] = WORDS("method", "max_runs", "samples", "cov")};
    read_keys(entry, keys);
    const bool known = read_method_name(node_require(entry, "method"), &method->method);
    for (const char *const *key = keys; known && *key; key++) {
        if (node_get(entry, *key) && !g_strv_contains(taken[method->method], *key)) {
            g_autoptr(GString) others = g_string_new(NULL);
            for (const char *const *other = taken[method->method] + 1; *other; other++) {
                g_string_append_printf(others, "%s%s", others->len > 0 ? ", " : "", *other);
            }
            node_fault(node_get(entry, *key), "the method %s has no use for %s; it takes %s",
                       node_get(entry, "method")->text, *key, others->str);
        }
    }
    const bool by_levels = method->method == TR_METHOD_SUBSET;
    read_count(node_get(entry, "samples"), by_levels ? TR_MIN_SUBSET_SAMPLES : 1,
               by_levels ? MAX_BATCH : MAX_SAMPLES, &method->samples);
    read_size(node_get(entry, "batch"), 1, MAX_BATCH, &method->batch);
    read_fraction(node_get(entry, "cov"), &method->cov);
    read_positive(node_get(entry, "step"), &method->step);
    read_positive(node_get(entry, "tolerance"), &method->tolerance);
    read_count(node_get(entry, "max_runs"), 1, MAX_SAMPLES, &method->max_runs);
    return known;
}

static bool says_none(const node *value) {
    return value && g_ascii_strcasecmp(value->text, "none") == 0;
}

static void read_method_list(const node *list, study_methods *methods) {
    methods->count = read_items(list, MAX_LIST_ITEMS);
    methods->methods = g_new0(study_method, methods->count);
    for (size_t i = 0; i < methods->count; i++) {
        read_method(node_item(list, i), &methods->methods[i]);
    }
}

/* A bare number stands for the section's main key. */
static const node *main_value(const node *section, const char *const *keys) {
    if (!section || section->kind == NODE_SCALAR) {
        return section;
    }
    const size_t faults = document_fault_count(section->owner);
    return read_keys(section, keys) && document_fault_count(section->owner) == faults
               ? node_require(section, keys[0])
               : node_get(section, keys[0]);
}

static void read_adaptive(const node *section, study_adaptive *adaptive) {
    adaptive->asked =
        read_size(main_value(section, WORDS("budget", "batch", "precision", "asynchronous")), 0,
                  MAX_BUDGET, &adaptive->budget);
    read_size(node_get(section, "batch"), 1, MAX_BUDGET, &adaptive->batch);
    read_fraction(node_get(section, "precision"), &adaptive->precision);
    read_flag(node_get(section, "asynchronous"), &adaptive->asynchronous);
    if (adaptive->asynchronous && adaptive->batch > 0) {
        node_fault(node_get(section, "batch"),
                   "an asynchronous design has no batches. To limit the runs at a time, use -j, or "
                   "`max_parallel` under `model`");
    }
}

static void check_needs(const study_reader *reader, const node *section, bool needs_model,
                        bool needs_events) {
    if (needs_model && reader->study->model.kind == MODEL_NONE && !reader->for_sampling &&
        node_get(node_get(reader->root, "design"), "file")) {
        node_fault(section, "%s needs new runs, but the study has no command or formula",
                   section->label);
    }
    const node *thresholds = node_get(reader->root, "thresholds");
    if (needs_events &&
        (!thresholds || (thresholds->kind != NODE_SCALAR && thresholds->count == 0))) {
        node_fault(section, "%s needs thresholds, such as 'thresholds: [{above: 10}]'",
                   section->label);
    }
}

void read_methods(const study_reader *reader) {
    study_spec *study = reader->study;
    const node *validation = node_get(reader->root, "validation");
    study->stores_validation = study->model.kind != MODEL_FORMULA;
    if (!says_none(validation)) {
        read_count(main_value(validation, WORDS("size", "store")), 0, MAX_VALIDATION_SIZE,
                   &study->validation_size);
    }
    read_flag(node_get(validation, "store"), &study->stores_validation);
    if (study->validation_size > 0) {
        check_needs(reader, validation, true, false);
    }

    const node *adaptive = node_get(reader->root, "adaptive");
    read_adaptive(adaptive, &study->adaptive);
    if (adaptive) {
        check_needs(reader, adaptive, true, true);
    }

    const node *reliability = node_get(reader->root, "reliability");
    read_keys(reliability, WORDS("on_surrogates", "on_model"));
    const node *on_model = node_get(reliability, "on_model");
    const node *on_surrogates = node_get(reliability, "on_surrogates");
    read_method_list(says_none(on_model) ? NULL : on_model, &study->on_model);
    read_method_list(on_surrogates, &study->on_surrogates);
    if (study->on_model.count > 0) {
        check_needs(reader, on_model, true, true);
    }
}
