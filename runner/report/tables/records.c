#include "report/tables/records.h"

#include "base/csv_write.h"

#include <math.h>

static void clear_field(void *cell) {
    g_free(((field *)cell)->text);
}

records *records_new(const char *header) {
    records *table = g_new(records, 1);
    table->columns = g_strsplit(header, ",", -1);
    table->width = g_strv_length(table->columns);
    table->fields = g_array_new(FALSE, FALSE, sizeof(field));
    g_array_set_clear_func(table->fields, clear_field);
    return table;
}

void records_free(records *table) {
    g_strfreev(table->columns);
    g_array_unref(table->fields);
    g_free(table);
}

void records_add_text(records *table, const char *text) {
    const field cell = {g_strdup(text ? text : ""), NAN, true};
    g_array_append_val(table->fields, cell);
}

void records_add_count(records *table, uint64_t count) {
    const field cell = {g_strdup_printf("%" G_GUINT64_FORMAT, count), (double)count, false};
    g_array_append_val(table->fields, cell);
}

void records_add_figure(records *table, double value) {
    /* Adding zero takes the sign off -0. */
    const field cell = {isfinite(value) ? g_strdup_printf("%.10g", value + 0.0) : g_strdup(""),
                        value, false};
    g_array_append_val(table->fields, cell);
}

void records_add_exact(records *table, double value) {
    GString *text = g_string_new(NULL);
    csv_append_number(text, value);
    const field cell = {g_string_free(text, FALSE), value, false};
    g_array_append_val(table->fields, cell);
}

const field *records_at(const records *table, size_t row, const char *column) {
    for (size_t i = 0; i < table->width; i++) {
        if (g_str_equal(table->columns[i], column)) {
            return &g_array_index(table->fields, field, row * table->width + i);
        }
    }
    return NULL;
}

GString *records_csv(const records *table) {
    g_autofree char *header = g_strjoinv(",", table->columns);
    GString *text = g_string_new(header);
    for (size_t i = 0; i < table->fields->len; i++) {
        const field *cell = &g_array_index(table->fields, field, i);
        g_string_append_c(text, i % table->width == 0 ? '\n' : ',');
        if (cell->is_text) {
            csv_append_text(text, cell->text);
        } else {
            g_string_append(text, cell->text);
        }
    }
    return g_string_append_c(text, '\n');
}
