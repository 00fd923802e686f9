/* LRA and PCE in a saved file. Each states its size first, so that a cut file is noticed. */
#include "base/limits.h"
#include "base/number.h"
#include "study/saved/saved_section.h"

static const char *const basis_names[] = {"hermite", "legendre", NULL};
static const char *const transform_names[] = {"none", "log", "negative_log", NULL};

static void append_basis(GString *text, size_t dimension, const tr_basis *bases,
                         tr_transform transform) {
    g_string_append_printf(text, "  transform: %s\n  bases: [", transform_names[transform]);
    for (size_t i = 0; i < dimension; i++) {
        g_string_append_printf(text, "%s%s", i > 0 ? ", " : "", basis_names[bases[i]]);
    }
    g_string_append(text, "]\n");
}

static bool read_basis(const node *section, size_t dimension, tr_basis *bases,
                       tr_transform *transform) {
    const node *list = node_require(section, "bases");
    int choice = 0;
    bool sound = read_choice(node_require(section, "transform"), transform_names, &choice) &&
                 saved_check_list(list, dimension);
    *transform = (tr_transform)choice;
    for (size_t i = 0; sound && i < dimension; i++) {
        sound = read_choice(list->items[i], basis_names, &choice);
        bases[i] = (tr_basis)choice;
    }
    return sound;
}

void saved_lra_format(GString *text, const tr_lra *lra) {
    g_string_append_printf(text, "lra:\n  rank: %zu\n  degree: %zu\n", lra->rank, lra->degree);
    append_basis(text, lra->dimension, lra->bases, lra->transform);
    saved_append_list(text, "  weights: ", lra->rank, lra->weights);
    g_string_append(text, "  coefficients:  # for each rank and random input, from degree 0\n");
    for (size_t row = 0; row < lra->rank * lra->dimension; row++) {
        saved_append_list(text, row % lra->dimension == 0 ? "    - - " : "      - ",
                          lra->degree + 1, lra->coefficients + row * (lra->degree + 1));
    }
}

static bool fill_lra(const node *section, tr_lra *lra) {
    const node *ranks = node_require(section, "coefficients");
    bool sound = read_basis(section, lra->dimension, lra->bases, &lra->transform) &&
                 read_number_list(node_require(section, "weights"), lra->rank, lra->weights) &&
                 saved_check_list(ranks, lra->rank);
    for (size_t row = 0; sound && row < lra->rank * lra->dimension; row++) {
        const node *factors = ranks->items[row / lra->dimension];
        sound = saved_check_list(factors, lra->dimension) &&
                read_number_list(factors->items[row % lra->dimension], lra->degree + 1,
                                 lra->coefficients + row * (lra->degree + 1));
    }
    return sound;
}

tr_lra *saved_lra_read(const node *section, const input_space *inputs) {
    size_t rank = 0;
    size_t degree = 0;
    tr_lra *lra = NULL;
    if (!read_keys(section,
                   WORDS("rank", "degree", "transform", "bases", "weights", "coefficients")) ||
        !read_size(node_require(section, "rank"), 1, MAX_RANK, &rank) ||
        !read_size(node_require(section, "degree"), 0, TR_MAX_DEGREE, &degree)) {
        return NULL;
    }
    if (tr_lra_create(inputs->model_dimension, rank, degree, &lra) != TR_OK) {
        node_fault(section, "%s", tr_error_message());
    } else if (!fill_lra(section, lra)) {
        g_clear_pointer(&lra, tr_lra_free);
    }
    return lra;
}

void saved_pce_format(GString *text, const tr_pce *pce) {
    g_string_append_printf(text, "pce:\n  size: %zu\n", pce->terms);
    append_basis(text, pce->dimension, pce->bases, pce->transform);
    g_string_append(
        text, "  terms:  # a coefficient, then [random input from 1, degree] for each factor\n");
    for (size_t t = 0; t < pce->terms; t++) {
        g_string_append(text, "    - [");
        number_append(text, pce->coefficients[t]);
        for (size_t f = pce->starts[t]; f < pce->starts[t + 1]; f++) {
            g_string_append_printf(text, ", [%u, %u]", pce->factors[f].input + 1,
                                   pce->factors[f].degree);
        }
        g_string_append(text, "]\n");
    }
}

static bool read_term(const node *term, size_t t, tr_pce *pce) {
    if (term->kind != NODE_LIST || term->count == 0) {
        return REFUSE(term, "a term is a list that starts with its coefficient");
    }
    size_t input = 0;
    size_t degree = 0;
    bool sound = read_number(term->items[0], &pce->coefficients[t]);
    pce->starts[t + 1] = pce->starts[t];
    for (size_t i = 1; sound && i < term->count; i++) {
        const node *factor = term->items[i];
        const size_t last = input;
        sound = saved_check_list(factor, 2) &&
                read_size(factor->items[0], 1, pce->dimension, &input) &&
                (input > last || REFUSE(factor, "the inputs of a term must rise")) &&
                read_size(factor->items[1], 1, TR_MAX_DEGREE, &degree);
        pce->factors[pce->starts[t + 1]++] = (tr_pce_factor){(uint32_t)input - 1, (uint32_t)degree};
    }
    return sound;
}

tr_pce *saved_pce_read(const node *section, const input_space *inputs) {
    size_t size = 0;
    if (!read_keys(section, WORDS("size", "transform", "bases", "terms")) ||
        !read_size(node_require(section, "size"), 1, MAX_DESIGN_SIZE, &size) ||
        !saved_check_list(node_require(section, "terms"), size)) {
        return NULL;
    }
    const node *terms = node_get(section, "terms");
    size_t factors = 0;
    for (size_t t = 0; t < size; t++) {
        factors += MAX(terms->items[t]->count, 1) - 1;
    }
    tr_pce *pce = NULL;
    if (tr_pce_create(inputs->model_dimension, size, factors, &pce) != TR_OK) {
        node_fault(section, "%s", tr_error_message());
        return NULL;
    }
    bool sound = read_basis(section, pce->dimension, pce->bases, &pce->transform);
    for (size_t t = 0; sound && t < size; t++) {
        sound = read_term(terms->items[t], t, pce);
    }
    if (!sound) {
        g_clear_pointer(&pce, tr_pce_free);
    }
    return pce;
}
