/* The `design` and `surrogates` sections. */
#include "base/limits.h"
#include "study/sections.h"

#include <stdlib.h>

/* The default design has ten points for each input (Loeppky, Sacks and Welch, 2009), rounded up. */
enum {
    POINTS_PER_INPUT = 10,
    DEFAULT_SIZE_STEP = 50,
    LARGEST_DEFAULT_SIZE = 2000
};

/* `fixed` sets both ends of the range that is searched, and `most` its upper end. */
static void read_range(const node *section, const char *fixed, const char *most, size_t limit,
                       size_t *low, size_t *high) {
    read_size(node_get(section, most), 1, limit, high);
    const size_t ceiling = node_get(section, most) ? *high : limit;
    if (read_size(node_get(section, fixed), 1, limit, low)) {
        if (*low > ceiling) {
            node_fault(node_get(section, fixed), "%s is above %s", fixed, most);
        }
        *high = *low;
    }
}

static bool read_transform(const node *section) {
    int choice = 0;
    read_choice(node_get(section, "transform"), WORDS("none", "auto"), &choice);
    return choice == 1;
}

static void read_lra(const node *section, tr_lra_options *lra) {
    read_keys(section, WORDS("max_rank", "rank", "max_degree", "degree", "max_iterations",
                             "tolerance", "transform"));
    read_range(section, "rank", "max_rank", MAX_RANK, &lra->min_rank, &lra->max_rank);
    read_range(section, "degree", "max_degree", TR_MAX_DEGREE, &lra->min_degree, &lra->max_degree);
    read_size(node_get(section, "max_iterations"), 1, MAX_ITERATIONS, &lra->max_iterations);
    read_fraction(node_get(section, "tolerance"), &lra->tolerance);
    lra->choose_transform = read_transform(section);
}

static void read_pce(const node *section, study_spec *study) {
    tr_pce_options *pce = &study->pce;
    read_keys(section, WORDS("max_degree", "degree", "q", "transform"));
    read_range(section, "degree", "max_degree", TR_MAX_DEGREE, &pce->min_degree, &pce->max_degree);
    pce->choose_transform = read_transform(section);
    const node *list = node_get(section, "q");
    const size_t count = read_items(list, MAX_LIST_ITEMS);
    study->own_q = g_new0(double, count);
    for (size_t i = 0; i < count; i++) {
        if (read_positive(node_item(list, i), &study->own_q[i]) && study->own_q[i] > 1) {
            node_fault(node_item(list, i), "q must be above 0 and at most 1, not %g",
                       study->own_q[i]);
        }
    }
    if (count > 0) {
        pce->q_count = count;
        pce->q = study->own_q;
    }
}

/* A mapping of settings, or true or false. */
static bool is_wanted(const node *entry) {
    bool wanted = entry != NULL;
    if (entry && entry->kind == NODE_SCALAR) {
        read_flag(entry, &wanted);
    }
    return wanted;
}

static const node *settings_of(const node *entry) {
    return entry && entry->kind != NODE_SCALAR ? entry : NULL;
}

void read_surrogates(const study_reader *reader) {
    study_spec *study = reader->study;
    const node *section = node_get(reader->root, "surrogates");
    study->lra = tr_lra_defaults();
    study->pce = tr_pce_defaults();
    if (!section) {
        study->builds_lra = study->builds_pce =
            !node_get(reader->root, "adaptive") || node_get(reader->root, "design");
    } else if (section->kind == NODE_EMPTY) {
        node_fault(
            section,
            "surrogates has no value; write {} to build none, or leave it out to build both");
    } else if (section->kind == NODE_MAPPING) {
        read_keys(section, WORDS("lra", "pce"));
        study->builds_lra = is_wanted(node_get(section, "lra"));
        study->builds_pce = is_wanted(node_get(section, "pce"));
        read_lra(settings_of(node_get(section, "lra")), &study->lra);
        read_pce(settings_of(node_get(section, "pce")), study);
    } else {
        for (size_t i = 0, count = read_items(section, MAX_LIST_ITEMS); i < count; i++) {
            int choice = 0;
            read_choice(node_item(section, i), WORDS("lra", "pce", "none"), &choice);
            study->builds_lra = study->builds_lra || choice == 0;
            study->builds_pce = study->builds_pce || choice == 1;
        }
    }
}

static int compare_sizes(const void *a, const void *b) {
    return (*(const size_t *)a > *(const size_t *)b) - (*(const size_t *)a < *(const size_t *)b);
}

static void read_sizes(const node *list, study_spec *study) {
    study_design *design = &study->design;
    const size_t count = read_items(list, MAX_LIST_ITEMS);
    const size_t limit = MIN(MAX_DESIGN_SIZE, MAX_DESIGN_VALUES / MAX(study->inputs.count, 1));
    design->sizes = g_new0(size_t, count + 1);
    for (size_t i = 0; i < count; i++) {
        size_t size = 0;
        if (read_size(node_item(list, i), TR_MIN_TRAINING_POINTS, limit, &size) &&
            !bsearch(&size, design->sizes, design->size_count, sizeof size, compare_sizes)) {
            design->sizes[design->size_count++] = size;
            qsort(design->sizes, design->size_count, sizeof size, compare_sizes);
        }
    }
}

static void read_runs(const study_reader *reader, const node *file) {
    study_spec *study = reader->study;
    study_design *design = &study->design;
    design->file = read_path(file, false);
    if (!design->file || !study->inputs.joint || !reader->outputs_named) {
        return;
    }
    for (size_t i = 0; i < study->output_count; i++) {
        if (study->outputs[i].is_derived && !study->outputs[i].formula) {
            return;
        }
    }
    GError *error = NULL;
    const size_t largest = design->size_count > 0 ? design->sizes[design->size_count - 1] : 0;
    if (input_space_find(&study->inputs, study->outputs[0].name)) {
        node_fault(file, "%s", output_name_clash);
    } else if (!design_load_runs(study, &error)) {
        node_adopt_fault(file, error);
    } else if (design->rows < TR_MIN_TRAINING_POINTS ||
               design->rows + design->dropped_rows < largest || design->rows > MAX_DESIGN_SIZE) {
        node_fault(file, "%s has %zu runs, but the design needs from %zu to the limit of %d",
                   design->file, design->rows, MAX(largest, TR_MIN_TRAINING_POINTS),
                   MAX_DESIGN_SIZE);
    } else if (design->rows < largest) {
        while (design->size_count > 0 && design->sizes[design->size_count - 1] >= design->rows) {
            design->size_count--;
        }
        design->sizes[design->size_count++] = design->rows;
    }
}

static size_t default_size(size_t dimension) {
    const size_t steps = (dimension * POINTS_PER_INPUT + DEFAULT_SIZE_STEP - 1) / DEFAULT_SIZE_STEP;
    return MIN(steps * DEFAULT_SIZE_STEP, LARGEST_DEFAULT_SIZE);
}

void read_design(const study_reader *reader) {
    study_spec *study = reader->study;
    study_design *design = &study->design;
    const node *section = node_get(reader->root, "design");
    read_keys(section, WORDS("sizes", "size", "method", "file"));
    int method = TR_DESIGN_SOBOL;
    read_choice(node_get(section, "method"), WORDS("sobol", "lhs", "random"), &method);
    design->method = (tr_design_method)method;
    const node *sizes = node_get(section, "sizes");
    if (sizes && node_get(section, "size")) {
        node_fault(sizes, "a design takes either sizes or size");
    }
    read_sizes(sizes ? sizes : node_get(section, "size"), study);
    const node *file = node_get(section, "file");
    if (file && !reader->for_sampling) {
        read_runs(reader, file);
    }
    /* Runs that are made already serve an adaptive design too. */
    const bool starts_adaptive = file && node_get(reader->root, "adaptive");
    if (!study->builds_lra && !study->builds_pce && !starts_adaptive) {
        design->size_count = 0;
    } else if (design->size_count == 0) {
        design->sizes[design->size_count++] =
            design->file ? design->rows : default_size(study->inputs.model_dimension);
    }
}

void study_design_clear(study_design *design) {
    g_free(design->sizes);
    g_free(design->file);
    g_free(design->u);
    g_free(design->y);
    g_free(design->collapsed);
    g_free(design->blind_spot);
}
