/* A study is only loaded here: none of its commands runs. */
#include "fuzz.h"
#include "study/study.h"

#include <string.h>

/* A path out of the scratch folder would make the result depend on the machine. */
static bool may_leave_folder(const uint8_t *data, size_t size) {
    for (size_t i = 0; i < size; i++) {
        if (data[i] == '/' && (i == 0 || !(g_ascii_isalnum(data[i - 1]) || data[i - 1] == ')'))) {
            return true;
        }
    }
    return false;
}

static void evaluate(const study_spec *study) {
    const input_space *inputs = &study->inputs;
    g_autofree double *u = g_new0(double, inputs->dimension);
    g_autofree double *x =
        g_new0(double, inputs->count + inputs->model_count + study->output_count);
    double result = 0;
    input_space_model_to_physical(inputs, 1, u, x);
    for (size_t i = 0; i < study->output_count && study->model.kind == MODEL_FORMULA; i++) {
        formula_evaluate(study->outputs[i].formula, 1, x, &result);
    }
    input_space_to_physical(inputs, 1, u, x);
    for (size_t i = 0; i < study->limit_state_count; i++) {
        formula_evaluate(study->limit_states[i].formula, 1, x, &result);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const char runs[] = "a,b,y\n1,2,3\n2,1,4\n3,3,5\n";
    static const char cells[] = "x,y,f,id\n0,0,31,a\n1,0,35,b\n0,1,29,c\n1,1,38,d\n2,1,33,e\n";
    if (may_leave_folder(data, size)) {
        return 0;
    }
    g_free(fuzz_write("runs.csv", runs, strlen(runs)));
    g_free(fuzz_write("cells.csv", cells, strlen(cells)));
    g_autofree char *path = fuzz_write("study.yaml", data, size);
    g_autoptr(GError) error = NULL;
    g_autoptr(study_spec) study = study_load(path, &error);
    fuzz_check_outcome(study != NULL, error);
    if (study) {
        evaluate(study);
    }
    return 0;
}
