#include "solver_output.h"

#include "solver/extractor.h"

#include <math.h>
#include <stdio.h>

static void check_series(const job_outputs *read, const study_output *output) {
    const output_series *series = read->series;
    for (size_t i = 0; series && i < series->length; i++) {
        const double value = series->values[i];
        g_assert_true(output->take == TAKE_MIN ? value >= read->y[0] : value <= read->y[0]);
        g_assert_true(!series->along || i == 0 || series->along[i - 1] <= series->along[i]);
    }
}

void fuzz_read_outputs(const uint8_t *data, size_t size, model_kind kind, size_t count,
                       size_t output_count, const study_output *outputs) {
    static char name[] = "u";
    g_autofree char *path = fuzz_write(name, data, size);
    g_autofree char *folder = g_path_get_dirname(path);
    for (size_t i = 0; i < output_count; i++) {
        study_output output = outputs[i];
        output.name = output.file = name;
        const study_spec study = {
            .path = name, .model.kind = kind, .output_count = 1, .outputs = &output};
        g_autoptr(extractor) reader = extractor_new(&study, NULL);
        g_auto(job_outputs) read = {0};
        g_assert_true(reader && extractor_read(reader, folder, count, &read, NULL));
        g_assert_true(read.outcome == READ_OK ? !read.cause
                                              : g_utf8_validate(read.cause, -1, NULL));
        if (read.outcome == READ_OK && count == 1) {
            const selection *found = extractor_last(reader, 0);
            g_assert_true(isfinite(read.y[0]));
            g_assert_true(found->mark_start + found->mark_length <= found->context->len);
            check_series(&read, &output);
        }
    }
}
