/* A surrogate that loads must also predict. */
#include "fuzz.h"
#include "study/saved/saved.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    g_autofree char *path = fuzz_write("surrogate.yaml", data, size);
    g_autoptr(GError) error = NULL;
    g_autoptr(saved_surrogate) saved = saved_surrogate_load(path, &error);
    fuzz_check_outcome(saved != NULL, error);
    if (saved) {
        const tr_model model = any_surrogate_model(&saved->surrogate);
        g_autofree double *u = g_new0(double, model.inputs);
        double y = 0;
        g_assert_true(model.evaluate(model.context, 1, u, &y) == TR_OK);
    }
    return 0;
}
