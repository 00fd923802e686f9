/* Reads the input as a file of runs, and as a correlation matrix. */
#include "fuzz.h"
#include "study/study.h"

#include <math.h>
#include <string.h>

#define INPUTS "inputs: {a: &a {distribution: normal, mean: 0, std: 1, unit: m}, k: 1, b: *a}\n"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const char *const studies[] = {
        INPUTS "design: {file: data.csv}\nmodel: {on_failure: skip}",
        INPUTS "correlations: {kind: spearman, file: data.csv}\nmodel: {command: m}"};
    g_free(fuzz_write("data.csv", data, size));
    for (size_t i = 0; i < G_N_ELEMENTS(studies); i++) {
        g_autofree char *path = fuzz_write("study.yaml", studies[i], strlen(studies[i]));
        g_autoptr(GError) error = NULL;
        g_autoptr(study_spec) study = study_load(path, &error);
        fuzz_check_outcome(study != NULL, error);
        for (size_t k = 0; study && k < study->design.rows * study->inputs.model_dimension; k++) {
            g_assert_true(isfinite(study->design.u[k]));
        }
    }
    return 0;
}
