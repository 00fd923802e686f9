#include "report/markup/sheet.h"

static void free_column(void *freed) {
    sheet_column *column = freed;
    g_free(column->group);
    g_free(column->head);
    g_free(column);
}

static void free_row(void *freed) {
    sheet_row *row = freed;
    g_free(row->label);
    g_hash_table_unref(row->cells);
    g_ptr_array_unref(row->asides);
    g_free(row);
}

static void free_sheet(void *freed) {
    sheet *table = freed;
    g_free(table->caption);
    g_free(table->corner);
    g_hash_table_unref(table->by_label);
    g_ptr_array_unref(table->columns);
    g_ptr_array_unref(table->rows);
    g_ptr_array_unref(table->notes);
    g_free(table);
}

GPtrArray *sheets_new(void) {
    return g_ptr_array_new_with_free_func(free_sheet);
}

sheet *sheets_add(GPtrArray *sheets, const char *corner, const char *caption_format, ...) {
    sheet *table = g_new0(sheet, 1);
    va_list arguments;
    va_start(arguments, caption_format);
    table->caption = g_strdup_vprintf(caption_format, arguments);
    va_end(arguments);
    table->corner = g_strdup(corner);
    table->columns = g_ptr_array_new_with_free_func(free_column);
    table->rows = g_ptr_array_new_with_free_func(free_row);
    table->notes = g_ptr_array_new_with_free_func(g_free);
    table->by_label = g_hash_table_new(g_str_hash, g_str_equal);
    g_ptr_array_add(sheets, table);
    return table;
}

static sheet_row *append_row(GPtrArray *rows, const char *label) {
    sheet_row *row = g_new0(sheet_row, 1);
    row->label = g_strdup(label);
    row->cells = g_hash_table_new_full(NULL, NULL, NULL, g_free);
    row->asides = g_ptr_array_new_with_free_func(free_row);
    g_ptr_array_add(rows, row);
    return row;
}

void sheet_add_row(sheet *table, const char *label) {
    table->current = append_row(table->rows, label);
    g_hash_table_insert(table->by_label, table->current->label, table->current);
}

void sheet_select_row(sheet *table, const char *label) {
    table->current = g_hash_table_lookup(table->by_label, label);
    if (!table->current) {
        sheet_add_row(table, label);
    }
}

static sheet_column *find_column(sheet *table, const char *group, const char *head) {
    guint place = table->columns->len;
    for (guint i = 0; i < table->columns->len; i++) {
        sheet_column *column = table->columns->pdata[i];
        if (g_str_equal(column->group, group)) {
            if (g_str_equal(column->head, head)) {
                return column;
            }
            place = *group ? i + 1 : place;
        }
    }
    sheet_column *column = g_new(sheet_column, 1);
    *column = (sheet_column){.group = g_strdup(group), .head = g_strdup(head)};
    g_ptr_array_insert(table->columns, (gint)place, column);
    return column;
}

void sheet_put(sheet *table, const char *group, const char *head, const char *cell) {
    g_hash_table_insert(table->current->cells, find_column(table, group, head), g_strdup(cell));
}

void sheet_put_text(sheet *table, const char *head, const char *cell) {
    find_column(table, "", head)->is_text = true;
    sheet_put(table, "", head, cell);
}

static gboolean has_label(const void *row, const void *label) {
    return g_str_equal(((const sheet_row *)row)->label, label);
}

void sheet_put_aside(sheet *table, const char *label, const char *group, const char *head,
                     const char *cell) {
    GPtrArray *asides = table->current->asides;
    guint index = 0;
    sheet_row *aside = g_ptr_array_find_with_equal_func(asides, label, has_label, &index)
                           ? asides->pdata[index]
                           : append_row(asides, label);
    g_hash_table_insert(aside->cells, find_column(table, group, head), g_strdup(cell));
}

void sheet_note(sheet *table, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *note = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    if (!g_ptr_array_find_with_equal_func(table->notes, note, g_str_equal, NULL)) {
        g_ptr_array_add(table->notes, g_steal_pointer(&note));
    }
}
