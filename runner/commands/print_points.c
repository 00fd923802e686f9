#include "commands/print_points.h"

#include "base/csv_write.h"
#include "base/fault.h"
#include "base/interrupt.h"
#include "base/number.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* Each cell has been followed by a comma. */
static bool print_line(GString *line, GError **error) {
    line->str[line->len - 1] = '\n';
    const bool written = fwrite(line->str, 1, line->len, stdout) == line->len;
    g_string_truncate(line, 0);
    return interrupt_check(error) &&
           (written || fault_from_errno(error, "write", "standard output"));
}

static void append_cells(GString *line, size_t rows, size_t count, const double *block, size_t k) {
    for (size_t row = 0; row < rows; row++) {
        csv_append_number(line, block[row * count + k]);
        g_string_append_c(line, ',');
    }
}

/* A negative number needs no guard against a spreadsheet's formulas. */
static void append_others(GString *line, const point_table *points, size_t k) {
    for (size_t i = 0; i < points->other_count; i++) {
        const char *cell = points->other_cells->pdata[(k + 1) * points->other_count + i];
        if (number_parse(cell, strlen(cell), &(double){0})) {
            g_string_append(line, cell);
        } else {
            csv_append_text(line, cell);
        }
        g_string_append_c(line, ',');
    }
}

static void append_header(GString *line, const input_space *inputs, const point_table *points,
                          size_t output_count, const char *const *output_names) {
    bool is_status_taken = false;
    for (size_t i = 0; i < inputs->model_count + output_count; i++) {
        const char *name = i < inputs->model_count ? inputs->of_model[i]->name
                                                   : output_names[i - inputs->model_count];
        is_status_taken = is_status_taken || g_str_equal(name, "status");
        csv_append_text(line, name);
        g_string_append_c(line, ',');
    }
    g_string_append(line, !points->shows_status ? "" : is_status_taken ? "run_status," : "status,");
    for (size_t i = 0; i < points->other_count; i++) {
        const char *title = points->other_cells->pdata[i];
        bool is_taken = points->shows_status && g_str_equal(title, "status");
        for (size_t j = 0; j < output_count; j++) {
            is_taken = is_taken || g_str_equal(title, output_names[j]);
        }
        g_autofree char *name = g_strconcat(title, is_taken ? "_given" : NULL, NULL);
        csv_append_text(line, name);
        g_string_append_c(line, ',');
    }
}

static bool print_all(const input_space *inputs, const point_table *points, const double *x,
                      size_t output_count, const char *const *output_names, const double *y,
                      GError **error) {
    g_autoptr(GString) line = g_string_new(NULL);
    append_header(line, inputs, points, output_count, output_names);
    bool printed = print_line(line, error);
    for (size_t k = 0; k < points->count && printed; k++) {
        append_cells(line, inputs->model_count, points->count, x, k);
        append_cells(line, output_count, points->count, y, k);
        if (points->shows_status && y) {
            g_string_append(line, points->collapsed[k] ? "collapsed,"
                                  : isnan(y[k])        ? "failed,"
                                                       : "ok,");
        }
        append_others(line, points, k);
        printed = print_line(line, error);
    }
    return printed;
}

bool print_points(const input_space *inputs, size_t count, const double *x, size_t output_count,
                  const char *const *output_names, const double *y, GError **error) {
    return print_all(inputs, &(point_table){.count = count}, x, output_count, output_names, y,
                     error);
}

bool print_point_table(const input_space *inputs, const point_table *points, size_t output_count,
                       const char *const *output_names, const double *y, GError **error) {
    return print_all(inputs, points, points->x, output_count, output_names, y, error);
}
