#include "base/limits.h"
#include "study/inputs/readers.h"

#include <math.h>

/* A matrix that a program wrote may be this far from symmetric. */
static const double rounding = 1e-9;

/* As the study states them, between all its inputs in their order. */
typedef struct {
    const input_space *space;
    GHashTable *by_name;
    const char **names;
    double *matrix; /* count x count; NaN where nothing is stated */
} stated_matrix;

bool refuse_correlating(const node *where, const study_input *input) {
    return REFUSE(where, "%s is %s, and has no correlations", input->name,
                  input->is_constant ? "a constant"
                  : input->field     ? "a field"
                                     : "derived from others");
}

static bool add_member(const stated_matrix *stated, const node *name, GPtrArray *group) {
    if (name->kind == NODE_LIST || name->kind == NODE_MAPPING) {
        return REFUSE(name, "a pair starts with two names, or lists of names");
    }
    study_input *input = g_hash_table_lookup(stated->by_name, name->text);
    if (!input) {
        refuse_unknown(name, "input", stated->space->count, stated->names);
        return false;
    }
    g_ptr_array_add(group, input);
    return can_correlate(input) || refuse_correlating(name, input);
}

/* NULL after a fault. */
static GPtrArray *read_group(const stated_matrix *stated, const node *names) {
    g_autoptr(GPtrArray) group = g_ptr_array_new();
    const size_t count = names->kind == NODE_LIST ? read_items(names, MAX_INPUTS) : 1;
    bool sound = count > 0 || REFUSE(names, "a pair starts with two names, or lists of names");
    for (size_t i = 0; i < count; i++) {
        sound = add_member(stated, node_item(names, i), group) && sound;
    }
    return sound ? g_steal_pointer(&group) : NULL;
}

static void read_pair(const stated_matrix *stated, const node *pair) {
    if (pair->kind != NODE_LIST || pair->count != 3) {
        node_fault(pair, "a pair is [name, name, coefficient], such as [E, A, 0.2]%s",
                   pair->count == 4 ? "; is there a decimal comma?" : "");
        return;
    }
    g_autoptr(GPtrArray) first = read_group(stated, pair->items[0]);
    g_autoptr(GPtrArray) second = read_group(stated, pair->items[1]);
    double value = 0;
    if (!read_number(pair->items[2], &value) || !first || !second) {
        return;
    }
    const size_t count = stated->space->count;
    bool used = false;
    for (size_t a = 0; a < first->len; a++) {
        for (size_t b = 0; b < second->len; b++) {
            const size_t i = (size_t)((study_input *)first->pdata[a] - stated->space->all);
            const size_t j = (size_t)((study_input *)second->pdata[b] - stated->space->all);
            if (i != j && fabs(value) < 1) {
                stated->matrix[i * count + j] = stated->matrix[j * count + i] = value;
            }
            used = used || i != j;
        }
    }
    const char *name = ((study_input *)first->pdata[0])->name;
    if (!used && value != 1) {
        node_fault(pair, "the pair correlates %s with itself", name);
    } else if (used && fabs(value) >= 1) {
        node_fault(pair, "the correlation of %s and %s must be above -1 and below 1, not %g", name,
                   ((study_input *)second->pdata[second->len - 1])->name, value);
    }
}

static void read_pairs(const stated_matrix *stated, const node *pairs) {
    const size_t count = read_items(pairs, (size_t)MAX_INPUTS * MAX_INPUTS);
    if (count == 3 && pairs->items[2]->kind == NODE_SCALAR) {
        read_pair(stated, pairs);
        return;
    }
    for (size_t i = 0; i < count; i++) {
        read_pair(stated, node_item(pairs, i));
    }
}

/* The inputs of a matrix without names: the random ones, or all if it has that many rows. */
static size_t matrix_order(const input_space *space, size_t rows, size_t *order) {
    size_t size = 0;
    const size_t count = space->count - space->parameter_count;
    for (size_t i = 0; i < count; i++) {
        if (rows == count || can_correlate(&space->all[i])) {
            order[size++] = i;
        }
    }
    return size;
}

static void read_matrix(const stated_matrix *stated, const node *rows) {
    const size_t count = stated->space->count;
    g_autofree size_t *order = g_new0(size_t, count);
    g_autofree double *row = g_new0(double, count);
    const size_t size = matrix_order(stated->space, rows->count, order);
    if (rows->kind != NODE_LIST || rows->count != size) {
        node_fault(rows, "the matrix needs %zu rows, one for each random input in their order",
                   size);
        return;
    }
    for (size_t i = 0; i < size && read_number_list(rows->items[i], size, row); i++) {
        for (size_t j = 0; j < size; j++) {
            stated->matrix[order[i] * count + order[j]] = row[j];
        }
    }
}

static void read_matrix_file(const stated_matrix *stated, const node *file) {
    g_autofree char *path = read_path(file, false);
    GError *error = NULL;
    if (path && !correlation_file_load(path, stated->space, stated->matrix, &error)) {
        node_adopt_fault(file, error);
    }
}

/* Either triangle of a file may be left empty. */
static bool take_entry(const stated_matrix *stated, const node *source, size_t i, size_t j,
                       double *copula) {
    const input_space *space = stated->space;
    const study_input *a = &space->all[i];
    const study_input *b = &space->all[j];
    const double lower = stated->matrix[i * space->count + j];
    const double upper = stated->matrix[j * space->count + i];
    const double value = !isnan(lower) ? lower : !isnan(upper) ? upper : i == j;
    if (fabs(lower - upper) > rounding) {
        return REFUSE(source, "the matrix is not symmetric: %s and %s have both %g and %g", b->name,
                      a->name, upper, lower);
    }
    if (i == j && fabs(value - 1) > rounding) {
        return REFUSE(source, "the matrix has %g for %s with itself, where correlations have 1",
                      value, a->name);
    }
    if (i != j && fabs(value) >= 1) {
        return REFUSE(source, "the correlation of %s and %s must be above -1 and below 1, not %g",
                      b->name, a->name, value);
    }
    if (!can_correlate(a) || !can_correlate(b)) {
        return i == j || value == 0 || refuse_correlating(source, can_correlate(a) ? b : a);
    }
    copula[a->axis * space->dimension + b->axis] = i == j ? 1 : value;
    copula[b->axis * space->dimension + a->axis] = i == j ? 1 : value;
    return true;
}

static bool check_definite(const node *source, const input_space *space, const double *matrix,
                           const char *when) {
    g_autofree size_t *culprits = g_new(size_t, space->dimension);
    size_t count = 0;
    if (tr_correlation_conflict(space->dimension, matrix, culprits, &count) != TR_OK) {
        return REFUSE(source, "%s", tr_error_message());
    }
    g_autoptr(GString) names = g_string_new(NULL);
    for (size_t i = 0; i < count; i++) {
        g_string_append(names, i == 0 ? "" : i + 1 < count ? ", " : " and ");
        g_string_append(names, space->on_axis[culprits[i]]->name);
    }
    return count == 0 || REFUSE(source,
                                "the correlations of %s cannot hold together: their matrix is "
                                "not positive definite%s",
                                names->str, when);
}

static void convert(const stated_matrix *stated, const node *source, tr_correlation_kind kind,
                    const tr_distribution *const *distributions, double *copula) {
    const input_space *space = stated->space;
    for (size_t axis = 0; axis < space->dimension; axis++) {
        copula[axis * space->dimension + axis] = 1; /* for the terms of fields too */
    }
    for (size_t i = 0; i < space->count; i++) {
        for (size_t j = 0; j <= i; j++) {
            if (!take_entry(stated, source, i, j, copula)) {
                return;
            }
        }
    }
    if (!check_definite(source, space, copula, "") || !distributions || kind == TR_COPULA) {
        return;
    }
    size_t pair[2] = {0};
    if (tr_correlation_convert(kind, space->dimension, distributions, copula, pair) != TR_OK) {
        node_fault(source, "%s and %s: %s", space->on_axis[pair[0]]->name,
                   space->on_axis[pair[1]]->name, tr_error_message());
        return;
    }
    check_definite(source, space, copula, " after conversion to the Gaussian copula");
}

static const node *read_source(const stated_matrix *stated, const node *section) {
    const node *pairs = node_get(section, "pairs");
    const node *matrix = node_get(section, "matrix");
    const node *file = node_get(section, "file");
    if (!!pairs + !!matrix + !!file != 1) {
        node_fault(section, "correlations takes exactly one of pairs, matrix and file");
    } else if (pairs) {
        read_pairs(stated, pairs);
    } else if (matrix) {
        read_matrix(stated, matrix);
    } else {
        read_matrix_file(stated, file);
    }
    return pairs ? pairs : matrix ? matrix : file;
}

double *read_correlations(const node *section, const input_space *space,
                          const tr_distribution *const *distributions) {
    if (!read_keys(section, WORDS("pairs", "matrix", "file", "kind")) || section->count == 0 ||
        space->dimension == 0) {
        return NULL;
    }
    const size_t faults = document_fault_count(section->owner);
    int kind = TR_PEARSON;
    read_choice(node_get(section, "kind"), WORDS("pearson", "copula", "spearman", "kendall"),
                &kind);
    g_autoptr(GHashTable) by_name = g_hash_table_new(g_str_hash, g_str_equal);
    g_autofree const char **names = g_new(const char *, space->count);
    g_autofree double *matrix = g_try_new(double, space->count * space->count);
    g_autofree double *copula = g_try_new0(double, space->dimension * space->dimension);
    if (!matrix || !copula) {
        node_fault(section, "there is not enough memory for the correlations of %zu inputs",
                   space->count);
        return NULL;
    }
    for (size_t i = 0; i < space->count; i++) {
        names[i] = space->all[i].name;
        g_hash_table_insert(by_name, space->all[i].name, &space->all[i]);
        for (size_t j = 0; j < space->count; j++) {
            matrix[i * space->count + j] = NAN;
        }
    }
    const stated_matrix stated = {space, by_name, names, matrix};
    const node *source = read_source(&stated, section);
    if (source && document_fault_count(section->owner) == faults) {
        convert(&stated, source, (tr_correlation_kind)kind, distributions, copula);
    }
    return g_steal_pointer(&copula);
}
