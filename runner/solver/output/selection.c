#include "solver/output/selection.h"

#include <math.h>

enum {
    CONTEXT_BYTES = 48 /* on each side of a number */
};

selection *selection_new(const study_output *output) {
    selection *found = g_new(selection, 1);
    *found = (selection){
        .output = output, .low = INFINITY, .high = -INFINITY, .context = g_string_new(NULL)};
    if (output_has_series(output)) {
        found->series = g_array_new(FALSE, FALSE, sizeof(double));
        found->along = output->along ? g_array_new(FALSE, FALSE, sizeof(double)) : NULL;
    }
    return found;
}

static void drop_series(selection *found) {
    g_clear_pointer(&found->series, g_array_unref);
    g_clear_pointer(&found->along, g_array_unref);
}

void selection_free(selection *found) {
    if (found) {
        drop_series(found);
        g_clear_error(&found->fault);
        for (size_t i = 0; i < DOUBT_COUNT; i++) {
            g_free(found->doubts[i]);
        }
        g_string_free(found->context, TRUE);
        g_free(found);
    }
}

bool selection_wants_more(const selection *found) {
    return found->output->take != TAKE_FIRST || found->count == 0;
}

/* What was amiss with a value no longer matters once a later one replaces it. */
static void forget_replaced(selection *found) {
    if (found->output->take == TAKE_LAST) {
        g_clear_error(&found->fault);
        for (size_t i = 0; i < DOUBT_UNENDED; i++) {
            g_clear_pointer(&found->doubts[i], g_free);
        }
    }
}

static bool replaces(const selection *found, double value) {
    switch (found->output->take) {
    case TAKE_FIRST:
        return false;
    case TAKE_MIN:
        return value < found->value;
    case TAKE_MAX:
    case TAKE_ABSMAX:
        return value > found->value;
    default:
        return true;
    }
}

/* A column that is not named as `along` counts only while it rises. */
static void add_position(selection *found, double position) {
    if (found->count == 0) {
        found->start = found->end = position;
    } else if (found->output->along || position >= found->end) {
        found->start = fmin(found->start, position);
        found->end = fmax(found->end, position);
    } else {
        found->start = found->end = NAN;
    }
}

bool selection_add(selection *found, double value, double position) {
    const take_rule take = found->output->take;
    forget_replaced(found);
    add_position(found, position);
    found->low = MIN(found->low, value);
    found->high = MAX(found->high, value);
    if (found->count == MAX_SERIES_LENGTH) {
        drop_series(found);
    }
    if (found->series) {
        g_array_append_val(found->series, value);
    }
    if (found->along) {
        g_array_append_val(found->along, position);
    }
    value = take == TAKE_ABSMAX ? fabs(value) : value;
    const bool chosen = found->count++ == 0 || replaces(found, value);
    if (chosen) {
        found->value = take == TAKE_MEAN || take == TAKE_SUM ? found->value + value : value;
    }
    return chosen;
}

void selection_add_fault(selection *found, GError *fault) {
    forget_replaced(found);
    if (selection_wants_more(found) && !found->fault) {
        found->fault = g_steal_pointer(&fault);
    }
    g_clear_error(&fault);
    drop_series(found);
    found->count++;
}

static bool is_inside_letter(char byte) {
    return (byte & 0xC0) == 0x80;
}

void selection_show(selection *found, text_span line, text_span number) {
    number = span_trim(number);
    number.length = MIN(number.length, CONTEXT_BYTES);
    const char *const line_end = line.text + line.length;
    const char *start = number.text - MIN(number.text - line.text, CONTEXT_BYTES);
    const char *end = number.text + number.length;
    end += MIN(line_end - end, CONTEXT_BYTES);
    while (start < number.text && is_inside_letter(*start)) {
        start++;
    }
    while (end < line_end && is_inside_letter(*end)) {
        end++;
    }
    g_string_append_len(g_string_truncate(found->context, 0), start, end - start);
    found->line = number.line;
    found->mark_start = (size_t)(number.text - start);
    found->mark_length = number.length;
}

void selection_doubt(selection *found, doubt_kind kind, char *message) {
    if (found->doubts[kind]) {
        g_free(message);
    } else {
        found->doubts[kind] = message;
    }
}

typedef struct {
    double along, value;
} series_element;

static int compare_elements(const void *a, const void *b) {
    const double first = ((const series_element *)a)->along;
    const double second = ((const series_element *)b)->along;
    return (first > second) - (first < second);
}

static void order_series(selection *found) {
    double *values = &g_array_index(found->series, double, 0);
    double *along = &g_array_index(found->along, double, 0);
    g_autoptr(GArray) elements = g_array_new(FALSE, FALSE, sizeof(series_element));
    for (guint i = 0; i < found->series->len; i++) {
        const series_element next = {along[i], values[i]};
        g_array_append_val(elements, next);
    }
    g_array_sort(elements, compare_elements); /* which is stable */
    for (guint i = 0; i < elements->len; i++) {
        along[i] = g_array_index(elements, series_element, i).along;
        values[i] = g_array_index(elements, series_element, i).value;
    }
}

bool selection_finish(selection *found, GError **error) {
    if (found->fault) {
        g_propagate_error(error, g_steal_pointer(&found->fault));
        return false;
    }
    if (found->output->take == TAKE_MEAN) {
        found->value /= (double)found->count;
    }
    if (found->along) {
        order_series(found);
    }
    if (!found->output->has_take && found->low < found->high) {
        selection_doubt(found, DOUBT_SEVERAL,
                        g_strdup_printf("there are %zu values, from %.6g to %.6g, and the last is "
                                        "taken. Choose with `take`: last, first, min, max, absmax, "
                                        "mean or sum",
                                        found->count, found->low, found->high));
    }
    return isfinite(found->value) ||
           READ_FAULT(error, READ_NOT_FINITE, "the sum of its values overflows");
}
