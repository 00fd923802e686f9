/* An input's `field`. */
#include "base/text.h"
#include "study/inputs/readers.h"

#include <string.h>

static const double default_variance = 0.99;

static const char *const correlation_names[] = {[TR_FIELD_GAUSSIAN] = "gaussian",
                                                [TR_FIELD_EXPONENTIAL] = "exponential",
                                                [TR_FIELD_MATERN] = "matern",
                                                NULL};

const char *field_correlation_name(tr_field_correlation correlation) {
    return correlation_names[correlation];
}

static void field_clear(void *cleared) {
    input_field *field = cleared;
    g_free(field->path);
    g_free(field->coordinates);
    g_strfreev(field->column_names);
    g_free(field->columns);
    g_string_chunk_free(field->cells);
    tr_expansion_free(field->expansion);
}

void input_field_release(input_field *field) {
    if (field) {
        g_rc_box_release_full(field, field_clear);
    }
}

static void read_correlation(const node *value, input_field *field) {
    g_autofree char *folded = text_fold(value ? value->text : "");
    int choice = TR_FIELD_MATERN;
    if (!g_str_equal(folded, "matérn")) {
        read_choice(value, correlation_names, &choice);
    }
    field->correlation = (tr_field_correlation)choice;
}

/* One length serves every axis. */
static void read_lengths(const node *list, size_t axes, input_field *field) {
    if (list && list->kind == NODE_LIST && list->count != axes && list->count != 1) {
        node_fault(list, "length has %zu numbers, but the points have %zu %s", list->count, axes,
                   axes == 1 ? "coordinate" : "coordinates");
        return;
    }
    for (size_t a = 0; list && a < axes; a++) {
        read_positive(node_item(list, list->count > 1 ? a : 0), &field->lengths[a]);
    }
}

static void read_settings(const node *section, input_field *field) {
    read_correlation(node_require(section, "correlation"), field);
    const node *variance = node_get(section, "variance");
    if (read_positive(variance, &field->variance) && field->variance > 1) {
        node_fault(variance,
                   "variance is the share that the kept terms hold, such as 0.99, and cannot be "
                   "%s; the input's std or cov gives the field's spread",
                   node_shown(variance));
    }
    read_size(node_get(section, "max_terms"), 1, TR_EXPANSION_MAX_TERMS, &field->max_terms);
}

static bool has_same_settings(const input_field *a, const input_field *b) {
    bool same = a->variance == b->variance && a->max_terms == b->max_terms;
    for (size_t axis = 0; axis < FIELD_MAX_AXES; axis++) {
        same = same && a->lengths[axis] == b->lengths[axis];
    }
    return same;
}

input_field *read_field(const node *section, input_field *earlier) {
    const size_t faults = document_fault_count(section->owner);
    if (!read_keys(section, WORDS("points", "correlation", "length", "variance", "max_terms"))) {
        return NULL;
    }
    input_field *field = g_rc_box_new(input_field);
    *field = (input_field){.cells = g_string_chunk_new(MAX_FIELD_VALUES / 100),
                           .variance = default_variance,
                           .max_terms = TR_EXPANSION_MAX_TERMS};
    read_settings(section, field);
    const node *lengths = node_require(section, "length");
    if (earlier && earlier->path) {
        read_lengths(lengths, earlier->axes, field);
        if (has_same_settings(field, earlier)) {
            input_field_release(field);
            return g_rc_box_acquire(earlier);
        }
    }
    if (read_field_points(node_require(section, "points"), field)) {
        read_lengths(lengths, field->axes, field);
    }
    if (document_fault_count(section->owner) > faults ||
        !accept_status(section,
                       tr_expansion_create(field->axes, field->point_count, field->coordinates,
                                           field->correlation, field->lengths, field->variance,
                                           field->max_terms, &field->expansion))) {
        g_clear_pointer(&field, input_field_release);
    }
    return field;
}
