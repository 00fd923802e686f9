#include "base/fault.h"
#include "base/text.h"
#include "formats/csv.h"
#include "study/inputs/readers.h"

#include <math.h>

/* The column that belongs to a row: by the row's label, or else by its turn. `size` for none. */
static size_t column_of_row(csv_reader *reader, size_t size, const csv_column *columns,
                            size_t turn) {
    const char *label = csv_label(reader);
    const bool labelled = label[0] && !g_ascii_isdigit(label[0]);
    g_autofree char *folded = text_fold(label);
    size_t found = size;
    for (size_t c = 0; c < size; c++) {
        if (csv_has(reader, c) && g_str_equal(label, columns[c].name)) {
            return c;
        }
    }
    for (size_t c = 0; c < size && found == size; c++) {
        g_autofree char *name = labelled ? text_fold(columns[c].name) : NULL;
        if (csv_has(reader, c) &&
            (labelled ? g_str_equal(name, folded) : csv_rank(reader, c) == turn)) {
            found = c;
        }
    }
    return found;
}

/* order: the input of each column. */
static bool read_rows(size_t count, double *matrix, const char *path, csv_reader *reader,
                      size_t size, const csv_column *columns, const size_t *order, GError **error) {
    g_autofree bool *done = g_new0(bool, size);
    size_t rows = 0;
    for (; csv_next(reader, error); rows++) {
        const size_t row = column_of_row(reader, size, columns, rows);
        if (row == size || done[row]) {
            return FAULT(error, FAULT_INPUT,
                         "%s:%d: this row has no column of its own that names a "
                         "random input; the matrix must be square",
                         path, csv_line(reader));
        }
        for (size_t c = 0; c < size; c++) {
            double *entry = &matrix[order[row] * count + order[c]];
            if (!csv_number(reader, c, entry, error)) {
                return false;
            }
            if (done[c] && isnan(*entry) && isnan(matrix[order[c] * count + order[row]])) {
                return FAULT(error, FAULT_INPUT, "%s:%d: there is no number for %s and %s", path,
                             csv_line(reader), columns[c].name, columns[row].name);
            }
        }
        done[row] = true;
    }
    size_t present = 0;
    for (size_t c = 0; c < size; c++) {
        present += csv_has(reader, c);
    }
    return !*error &&
           (rows == present || FAULT(error, FAULT_INPUT,
                                     "%s:%d: the matrix has %zu columns but %zu rows; a first line "
                                     "that is not all numbers counts as a title",
                                     path, MAX(csv_line(reader), 1), present, rows));
}

bool correlation_file_load(const char *path, const input_space *space, double *matrix,
                           GError **error) {
    g_autofree size_t *order = g_new0(size_t, space->count);
    g_autofree csv_column *columns = g_new0(csv_column, space->count);
    size_t size = 0;
    for (size_t i = 0; i < space->count; i++) {
        if (can_correlate(&space->all[i])) {
            columns[size] = (csv_column){.name = space->all[i].name, .optional = true};
            order[size++] = i;
        }
    }
    g_autoptr(csv_reader) reader = csv_open(path, size, columns, error);
    return reader && read_rows(space->count, matrix, path, reader, size, columns, order, error);
}
