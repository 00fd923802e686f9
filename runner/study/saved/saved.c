#include "base/limits.h"
#include "base/number.h"
#include "study/saved/saved_section.h"
#include "study/sections.h"

#include <math.h>

enum {
    FORMAT_VERSION = 2
};

tr_model any_surrogate_model(const any_surrogate *surrogate) {
    if (surrogate->lra) {
        return tr_lra_model(surrogate->lra);
    }
    return surrogate->pce ? tr_pce_model(surrogate->pce) : tr_gp_model(surrogate->gp);
}

void any_surrogate_clear(any_surrogate *surrogate) {
    tr_lra_free(surrogate->lra);
    tr_pce_free(surrogate->pce);
    tr_gp_free(surrogate->gp);
    *surrogate = (any_surrogate){0};
}

void saved_append_text(GString *text, const char *start, const char *name) {
    g_string_append_printf(text, "%s\"", start);
    for (const char *at = name; *at; at = g_utf8_next_char(at)) {
        const gunichar letter = g_utf8_get_char(at);
        if (letter == '"' || letter == '\\') {
            g_string_append_printf(text, "\\%c", *at);
        } else if (letter == ' ' || (g_unichar_isprint(letter) && !g_unichar_isspace(letter))) {
            g_string_append_unichar(text, letter);
        } else {
            g_string_append_printf(text, "\\U%08X", letter);
        }
    }
    g_string_append_c(text, '"');
}

void saved_append_number(GString *text, const char *start, double value) {
    g_string_append(text, start);
    if (isfinite(value)) {
        number_append(text, value);
    } else {
        g_string_append(text, isnan(value) ? ".nan" : value > 0 ? ".inf" : "-.inf");
    }
}

void saved_append_list(GString *text, const char *start, size_t count, const double *numbers) {
    g_string_append_printf(text, "%s[", start);
    for (size_t i = 0; i < count; i++) {
        saved_append_number(text, i > 0 ? ", " : "", numbers[i]);
    }
    g_string_append(text, "]\n");
}

bool saved_check_list(const node *list, size_t count) {
    return list && ((list->kind == NODE_LIST && list->count == count) ||
                    REFUSE(list, "%s needs a list of %zu items here", list->label, count));
}

GString *saved_surrogate_format(const input_space *inputs, const study_output *output,
                                const any_surrogate *surrogate, size_t runs, double error) {
    GString *text = g_string_new("# A surrogate, for: tailrank predict THIS_FILE POINTS.csv\n");
    g_string_append_printf(text, "tailrank_surrogate: %d\n", FORMAT_VERSION);
    saved_append_text(text, "output: ", output->name);
    if (output->unit) {
        saved_append_text(text, "\nunit: ", output->unit);
    }
    g_string_append_printf(text, "\nruns: %zu", runs);
    saved_append_number(text, "\nerror: ", error);
    g_string_append_c(text, '\n');
    saved_inputs_format(text, inputs);
    if (surrogate->lra) {
        saved_lra_format(text, surrogate->lra);
    } else if (surrogate->pce) {
        saved_pce_format(text, surrogate->pce);
    } else {
        saved_gp_format(text, surrogate->gp);
    }
    return text;
}

static bool check_version(const node *root) {
    const node *value = node_get(root, "tailrank_surrogate");
    uint64_t version = 0;
    if (!value) {
        return REFUSE(
            root, "this is not a saved surrogate; a run writes those into its folder surrogates/");
    }
    return read_count(value, 1, UINT32_MAX, &version) &&
           (version <= FORMAT_VERSION || REFUSE(value,
                                                "the surrogate has format %s, which needs a newer "
                                                "tailrank; this one reads formats up to %d",
                                                node_shown(value), FORMAT_VERSION));
}

static void read_saved(const node *root, saved_surrogate *saved) {
    read_keys(root, WORDS("tailrank_surrogate", "output", "unit", "runs", "error", "inputs",
                          "correlations", "copulas", "lra", "pce", "gp"));
    saved->output = read_name(node_require(root, "output"));
    read_inputs(root, &(parameter_list){0}, NULL, &saved->inputs);
    const node *lra = node_get(root, "lra");
    const node *pce = node_get(root, "pce");
    const node *gp = node_get(root, "gp");
    if (!!lra + !!pce + !!gp != 1) {
        node_fault(root, "a saved surrogate has exactly one of lra, pce and gp");
    } else if (saved->inputs.joint) {
        saved->surrogate = (any_surrogate){.lra = lra ? saved_lra_read(lra, &saved->inputs) : NULL,
                                           .pce = pce ? saved_pce_read(pce, &saved->inputs) : NULL,
                                           .gp = gp ? saved_gp_read(gp, &saved->inputs) : NULL};
    }
}

saved_surrogate *saved_surrogate_load(const char *path, GError **error) {
    g_autoptr(document) file = document_load(path, MAX_SURROGATE_MEGABYTES, error);
    if (!file) {
        return NULL;
    }
    g_autoptr(saved_surrogate) saved = g_new0(saved_surrogate, 1);
    if (check_version(document_root(file))) {
        read_saved(document_root(file), saved);
    }
    return document_check(file, error) ? g_steal_pointer(&saved) : NULL;
}

void saved_surrogate_free(saved_surrogate *saved) {
    if (saved) {
        any_surrogate_clear(&saved->surrogate);
        input_space_clear(&saved->inputs);
        g_free(saved->output);
        g_free(saved);
    }
}
