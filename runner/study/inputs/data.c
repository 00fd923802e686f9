/* An input's `data`. */
#include "base/fault.h"
#include "base/text.h"
#include "formats/csv.h"
#include "study/inputs/readers.h"

#include <math.h>

enum {
    FEWEST_SUMMED = 3
};

typedef struct {
    GArray *values; /* of double */
    GArray *lines;  /* of int */
} measurements;

static void data_clear(void *cleared) {
    input_data *data = cleared;
    g_free(data->path);
    g_free(data->column);
    for (size_t c = 0; data->candidates && c < tr_fit_candidates(data->fit); c++) {
        tr_distribution_free(data->candidates[c]);
    }
    g_free(data->candidates);
    tr_fit_free(data->fit);
}

void input_data_release(input_data *data) {
    if (data) {
        g_rc_box_release_full(data, data_clear);
    }
}

const tr_distribution *input_data_candidate(input_data *data, size_t candidate) {
    if (!data->candidates[candidate] &&
        tr_fit_distribution(data->fit, candidate, data->uncertainty,
                            &data->candidates[candidate]) != TR_OK) {
        return NULL;
    }
    return data->candidates[candidate];
}

static void add_value(const measurements *found, double value, int line) {
    g_array_append_val(found->values, value);
    g_array_append_val(found->lines, line);
}

/* What the labels of the rows so far say of the next one. */
typedef struct {
    GHashTable *forms;
    double sum;
} rows_above;

/* With one character for each run of digits or letters, so that C7 and D12 have the same form. */
static char *label_form(const char *label) {
    GString *form = g_string_new(NULL);
    for (const char *at = label; *at; at++) {
        const char kind = (char)(g_ascii_isdigit(*at) ? '9' : g_ascii_isalpha(*at) ? 'a' : ' ');
        if (form->len == 0 || form->str[form->len - 1] != kind) {
            g_string_append_c(form, kind);
        }
    }
    return g_string_free(form, FALSE);
}

static bool is_count_or_mean(double value, size_t count, double sum) {
    static const double rounding = 2e-3; /* of a mean that is shown with three digits */
    return count >= FEWEST_SUMMED &&
           (value == (double)count || fabs(value - sum / (double)count) <= rounding * fabs(value));
}

/* No list of words knows every summary, so this looks at rows that are labelled unlike the rest. */
static bool take_value(csv_reader *reader, double value, rows_above *above, input_data *data,
                       const measurements *found, GError **error) {
    const size_t count = found->values->len;
    g_autofree char *form = label_form(csv_label(reader));
    const bool is_odd = count > 0 && !g_hash_table_contains(above->forms, form);
    if (is_odd && is_count_or_mean(value, count, above->sum)) {
        data->summaries++;
        return true;
    }
    if (is_odd && data->summaries > 0) {
        g_autofree char *label = text_excerpt(csv_label(reader));
        return FAULT(error, FAULT_INPUT,
                     "%s:%d: the row '%s' stands below a summary such as Mean, and may be no "
                     "measurement; delete the rows that are none",
                     data->path, csv_line(reader), label);
    }
    if (count == MAX_MEASURED_VALUES) {
        return FAULT(error, FAULT_INPUT, "%s:%d: there are more values than the limit of %d",
                     data->path, csv_line(reader), MAX_MEASURED_VALUES);
    }
    g_hash_table_add(above->forms, g_steal_pointer(&form));
    above->sum += value;
    add_value(found, value, csv_line(reader));
    return true;
}

static bool load_column(input_data *data, const char *unit, const measurements *found,
                        GError **error) {
    const csv_column column = {.name = data->column, .unit = unit};
    g_autoptr(csv_reader) reader = csv_open(data->path, 1, &column, error);
    g_autoptr(GHashTable) forms = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    rows_above above = {.forms = forms};
    while (reader && csv_next(reader, error)) {
        double value = NAN;
        if (csv_is_summary(reader)) {
            data->summaries++;
            continue;
        }
        if (!csv_number(reader, 0, &value, error) ||
            (!isnan(value) && !take_value(reader, value, &above, data, found, error))) {
            return false;
        }
        data->blanks += isnan(value) ? 1 : 0;
    }
    return !*error;
}

static bool read_listed(const node *list, const measurements *found) {
    const size_t count = read_items(list, MAX_MEASURED_VALUES);
    for (size_t i = 0; i < count; i++) {
        double value = 0;
        if (!read_number(list->items[i], &value)) {
            return false;
        }
        add_value(found, value, list->items[i]->line);
    }
    return count == list->count;
}

/* The column goes by the input's name unless the study gives another. */
static bool read_measurements(const node *entry, const char *unit, input_data *data,
                              const measurements *found) {
    const node *section = node_get(entry, "data");
    if (section->kind == NODE_LIST) {
        return read_listed(section, found);
    }
    const node *file = section->kind == NODE_MAPPING ? node_require(section, "file") : section;
    const node *column = node_get(section, "column");
    /* Taken for a heading, it would be found among the specimens' numbers. */
    if (column && !column->quoted &&
        g_ascii_string_to_unsigned(column->text, 10, 0, G_MAXUINT64, NULL, NULL)) {
        return REFUSE(column,
                      "column takes a heading, not a position; if the heading is %s, put it in "
                      "quotes",
                      column->text);
    }
    data->path = read_path(file, false);
    data->column = column ? read_text(column) : g_strdup(entry->label);
    GError *error = NULL;
    if (data->path && data->column && !load_column(data, unit, found, &error)) {
        node_adopt_fault(section, error);
        return false;
    }
    return data->path && data->column;
}

/* Blames one value, at its own line. */
static bool refuse_value(const node *entry, const input_data *data, const measurements *found,
                         size_t index, const char *cause) {
    node place = *entry;
    const int line = g_array_index(found->lines, int, index);
    if (!data->path) {
        place.line = line;
        return REFUSE(&place, "%s: %s", entry->label, cause);
    }
    GError *error = NULL;
    fault_set(&error, FAULT_INPUT, "%s:%d: in the data of %s: %s", data->path, line, entry->label,
              cause);
    node_adopt_fault(entry, error);
    return false;
}

static bool fit(const node *entry, const tr_distribution_family *family, const double *bounds,
                const measurements *found, input_data *data) {
    const double *values = (const double *)(void *)found->values->data;
    data->count = found->values->len;
    for (size_t i = 0; i < data->count; i++) {
        if (values[i] < bounds[0] || values[i] > bounds[1]) {
            g_autofree char *cause =
                g_strdup_printf("the value %.10g is outside the truncation, from %.10g to %.10g",
                                values[i], bounds[0], bounds[1]);
            return refuse_value(entry, data, found, i, cause);
        }
    }
    size_t culprit = data->count;
    if (tr_fit_create(family, data->count, values, data->shift, &culprit, &data->fit) != TR_OK) {
        if (culprit < data->count) {
            return refuse_value(entry, data, found, culprit, tr_error_message());
        }
        return REFUSE(node_get(entry, "data"), "%s: %s%s%s", entry->label,
                      data->path ? data->path : "", data->path ? ": " : "", tr_error_message());
    }
    const double *sorted = NULL;
    const double *u = NULL;
    tr_fit_plot(data->fit, &sorted, &u);
    for (size_t i = 0; i < data->count; i++) {
        data->distinct += i == 0 || sorted[i] != sorted[i - 1];
    }
    data->candidates = g_new0(tr_distribution *, tr_fit_candidates(data->fit));
    data->least = sorted[0];
    data->greatest = sorted[data->count - 1];
    return true;
}

static bool check_keys(const node *entry, bool *uncertainty) {
    const size_t faults = document_fault_count(entry->owner);
    const node *section = node_get(entry, "data");
    if (section->kind == NODE_MAPPING) {
        read_keys(section, WORDS("file", "column", "uncertainty"));
    }
    for (size_t i = 0; i < entry->count; i++) {
        const char *key = entry->keys[i]->text;
        if (g_strv_contains(family_keys, key) || g_str_equal(key, "sample_size")) {
            return REFUSE(entry->keys[i], "%s is fitted to its data, and takes no %s", entry->label,
                          key);
        }
    }
    const node *inner = node_get(section, "uncertainty");
    if (inner && node_get(entry, "uncertainty")) {
        node_fault(inner, "%s gives uncertainty twice", entry->label);
    }
    read_flag(inner ? inner : node_get(entry, "uncertainty"), uncertainty);
    return document_fault_count(entry->owner) == faults;
}

bool read_fitted_distribution(const node *entry, const tr_distribution_family *family, double shift,
                              const double *bounds, const study_input *earlier,
                              study_input *input) {
    bool uncertainty = true;
    if (!check_keys(entry, &uncertainty)) {
        return false;
    }
    input_data *lent = earlier ? earlier->data : NULL;
    if (lent && lent->path && lent->shift == shift && lent->least >= bounds[0] &&
        lent->greatest <= bounds[1]) {
        input->data = g_rc_box_acquire(lent);
    } else {
        input->data = g_rc_box_new(input_data);
        *input->data = (input_data){.shift = shift, .is_auto = !family, .uncertainty = uncertainty};
        g_autoptr(GArray) values = g_array_new(FALSE, FALSE, sizeof(double));
        g_autoptr(GArray) lines = g_array_new(FALSE, FALSE, sizeof(int));
        const measurements found = {values, lines};
        if (!read_measurements(entry, input->unit, input->data, &found) ||
            !fit(entry, family, bounds, &found, input->data)) {
            g_clear_pointer(&input->data, input_data_release);
            return false;
        }
    }
    const tr_distribution *best = input_data_candidate(input->data, 0);
    return accept_status(entry,
                         best ? tr_distribution_copy(best, &input->distribution) : TR_INVALID);
}

tr_distribution *input_candidate(const study_input *input, size_t candidate) {
    const tr_distribution *chosen = input->distribution;
    double lower = 0;
    double upper = 0;
    tr_distribution_get_truncation(chosen, &lower, &upper);
    const double largest_of = tr_distribution_get_maximum_of(chosen);
    const double smallest_of = tr_distribution_get_minimum_of(chosen);
    tr_distribution *made = NULL;
    const tr_distribution *fitted = input_data_candidate(input->data, candidate);
    if (!fitted || tr_distribution_copy(fitted, &made) != TR_OK ||
        tr_distribution_set_truncation(made, lower, upper) != TR_OK ||
        (largest_of != 1 && tr_distribution_set_maximum_of(made, largest_of) != TR_OK) ||
        (smallest_of != 1 && tr_distribution_set_minimum_of(made, smallest_of) != TR_OK)) {
        g_clear_pointer(&made, tr_distribution_free);
    }
    return made;
}

bool input_candidate_is_rival(const study_input *input, size_t candidate) {
    const tr_fit *fit = input->data->fit;
    return candidate > 0 && tr_fit_is_plausible(fit, candidate) &&
           (!tr_fit_is_rejected(fit, candidate) || tr_fit_is_rejected(fit, 0));
}
