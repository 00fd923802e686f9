#include "commands/print_points.h"

#include "base/csv_write.h"
#include "base/fault.h"
#include "base/interrupt.h"

#include <stdio.h>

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

bool print_points(const input_space *inputs, size_t count, const double *x, size_t output_count,
                  const char *const *output_names, const double *y, GError **error) {
    g_autoptr(GString) line = g_string_new(NULL);
    for (size_t i = 0; i < inputs->model_count + output_count; i++) {
        csv_append_text(line, i < inputs->model_count ? inputs->of_model[i]->name
                                                      : output_names[i - inputs->model_count]);
        g_string_append_c(line, ',');
    }
    bool printed = print_line(line, error);
    for (size_t k = 0; k < count && printed; k++) {
        append_cells(line, inputs->model_count, count, x, k);
        append_cells(line, output_count, count, y, k);
        printed = print_line(line, error);
    }
    return printed;
}
