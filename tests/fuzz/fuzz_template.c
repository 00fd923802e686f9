#include "fuzz.h"
#include "solver/input/marked_text.h"
#include "study/study.h"

#include <string.h>

static const input_space *load_inputs(void) {
    static const char text[] = "inputs: {X1: &x {distribution: normal, mean: 1, std: 1}, X12: *x,\n"
                               "  σ: 3.0, r: {value: 1, in_model: false},\n"
                               "  k: {distribution: normal, mean: 1, std: 1, field: {points: "
                               "cells.csv, correlation: gaussian, length: 1}}}\n"
                               "model: {command: m}";
    static study_spec *study;
    static const char cells[] = "x,id,label\n0,1,a\n0.5,2,b c\n";
    if (!study) {
        g_free(fuzz_write("cells.csv", cells, strlen(cells)));
        g_autofree char *path = fuzz_write("study.yaml", text, strlen(text));
        study = study_load(path, NULL);
        g_assert_true(study != NULL);
    }
    return &study->inputs;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const marker_context context = {.inputs = load_inputs(),
                                    .folder = "/a folder",
                                    .path = "deck",
                                    .line = 1,
                                    .is_command = size % 2};
    g_autoptr(GError) error = NULL;
    g_autoptr(marked_text) text = marked_text_parse((const char *)data, size, &context, &error);
    fuzz_check_outcome(text != NULL, error);
    if (text) {
        g_autoptr(GString) filled = marked_text_fill(
            text, (const double[]){-1.2345678901234567e-300, 1e300, 0, 1, -2}, &error);
        fuzz_check_outcome(filled != NULL, error);
        size_t total = 0;
        g_ptr_array_unref(
            marked_text_filled_lines(text, (const double[]){1, 2, 3, 4, 5}, 2, &total));
        /* Without markers, a template is kept byte for byte. */
        g_assert_true(memchr(data, '{', size) ||
                      (filled && filled->len == size && memcmp(filled->str, data, size) == 0));
    }
    return 0;
}
