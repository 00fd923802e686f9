/* The points of a field, from a CSV file or from lists in the study. */
#include "base/fault.h"
#include "base/number.h"
#include "formats/csv.h"
#include "formats/decimal.h"
#include "study/inputs/readers.h"

#include <math.h>
#include <string.h>

enum {
    MAX_OTHER_COLUMNS = 100
};

static const csv_column axis_columns[FIELD_MAX_AXES] = {
    {.name = "x"}, {.name = "y", .optional = true}, {.name = "z", .optional = true}};

/* A number keeps its form where any solver reads that. */
static const char *keep_number(input_field *field, const char *typed, double value) {
    if (is_plain_number(typed) && g_ascii_strtod(typed, NULL) == value) {
        return g_string_chunk_insert(field->cells, typed);
    }
    g_autoptr(GString) text = g_string_new(NULL);
    number_append(text, value);
    return g_string_chunk_insert(field->cells, text->str);
}

/* In a file with decimal commas, 0,5 must not reach the solver as two numbers. */
static const char *keep_cell(input_field *field, const char *text) {
    char *kept = g_string_chunk_insert(field->cells, text);
    char *comma = strchr(kept, ',');
    decimal number;
    if (comma && decimal_parse(text, strlen(text), &number) && number.mark == ',' &&
        !number.grouped) {
        *comma = '.';
    }
    return kept;
}

static void allocate(input_field *field, size_t room) {
    field->coordinates = g_new(double, field->axes *room);
    field->columns = g_new(const char *, field->column_count *room);
}

/* sources: for each column, an index into axis_columns, and after those a position in the file. */
static void name_columns(csv_reader *reader, input_field *field, size_t *sources) {
    field->column_names = g_new0(char *, FIELD_MAX_AXES + MAX_OTHER_COLUMNS + 1);
    for (size_t a = 0; a < FIELD_MAX_AXES; a++) {
        if (csv_has(reader, a)) {
            sources[field->axes] = a;
            field->column_names[field->axes++] = g_strdup(axis_columns[a].name);
        }
    }
    field->column_count = field->axes;
    for (size_t position = 0;
         position < csv_width(reader) && field->column_count < field->axes + MAX_OTHER_COLUMNS;
         position++) {
        bool is_other = csv_title(reader, position)[0] != '\0';
        for (size_t a = 0; a < field->axes; a++) {
            is_other = is_other && csv_position(reader, sources[a]) != position;
        }
        if (is_other) {
            sources[field->column_count] = position;
            field->column_names[field->column_count++] = g_strdup(csv_title(reader, position));
        }
    }
}

static bool read_row(csv_reader *reader, const size_t *sources, size_t room, input_field *field,
                     GError **error) {
    const size_t point = field->point_count++;
    if (point == TR_EXPANSION_MAX_POINTS) {
        return FAULT(error, FAULT_INPUT, "%s:%d: there are more points than the limit of %d",
                     field->path, csv_line(reader), TR_EXPANSION_MAX_POINTS);
    }
    for (size_t a = 0; a < field->axes; a++) {
        double *coordinate = &field->coordinates[a * room + point];
        if (!csv_number(reader, sources[a], coordinate, error)) {
            return false;
        }
        if (isnan(*coordinate)) {
            return FAULT(error, FAULT_INPUT, "%s:%d: the column %s has no number", field->path,
                         csv_line(reader), field->column_names[a]);
        }
        field->columns[a * room + point] =
            keep_number(field, csv_text(reader, sources[a]), *coordinate);
    }
    for (size_t c = field->axes; c < field->column_count; c++) {
        field->columns[c * room + point] = keep_cell(field, csv_cell_at(reader, sources[c]));
    }
    return true;
}

static bool load_points(input_field *field, GError **error) {
    g_autoptr(csv_reader) reader = csv_open(field->path, FIELD_MAX_AXES, axis_columns, error);
    if (!reader) {
        return false;
    }
    size_t sources[FIELD_MAX_AXES + MAX_OTHER_COLUMNS] = {0};
    name_columns(reader, field, sources);
    const size_t room = MIN(csv_row_bound(reader), TR_EXPANSION_MAX_POINTS);
    allocate(field, room);
    while (csv_next(reader, error) && read_row(reader, sources, room, field, error)) {
    }
    if (*error) {
        return false;
    }
    const size_t count = field->point_count;
    for (size_t c = 1; c < field->column_count; c++) {
        memmove(field->columns + c * count, field->columns + c * room, count * sizeof(char *));
        if (c < field->axes) {
            memmove(field->coordinates + c * count, field->coordinates + c * room,
                    count * sizeof(double));
        }
    }
    return count > 0 || FAULT(error, FAULT_INPUT, "%s:%d: there are no points below the header",
                              field->path, MAX(csv_line(reader), 1));
}

static bool read_listed_points(const node *lists, input_field *field) {
    read_keys(lists, WORDS("x", "y", "z"));
    const node *first = node_require(lists, "x");
    if (first && (first->kind != NODE_LIST || first->count == 0)) {
        return REFUSE(first, "x takes a list of numbers, one for each point");
    }
    const size_t count = field->point_count = read_items(first, TR_EXPANSION_MAX_POINTS);
    field->column_names = g_new0(char *, FIELD_MAX_AXES + 1);
    for (size_t a = 0; a < FIELD_MAX_AXES; a++) {
        if (node_get(lists, axis_columns[a].name)) {
            field->column_names[field->axes++] = g_strdup(axis_columns[a].name);
        }
    }
    field->column_count = field->axes;
    allocate(field, count);
    for (size_t a = 0; a < field->axes && count > 0; a++) {
        const node *list = node_get(lists, field->column_names[a]);
        double *coordinates = field->coordinates + a * count;
        if (!read_number_list(list, count, coordinates)) {
            return false;
        }
        for (size_t k = 0; k < count; k++) {
            field->columns[a * count + k] =
                keep_number(field, list->items[k]->text, coordinates[k]);
        }
    }
    return count > 0;
}

bool read_field_points(const node *value, input_field *field) {
    if (value && value->kind == NODE_MAPPING) {
        return read_listed_points(value, field);
    }
    field->path = read_path(value, false);
    GError *error = NULL;
    if (field->path && !load_points(field, &error)) {
        node_adopt_fault(value, error);
        return false;
    }
    return field->path != NULL;
}
