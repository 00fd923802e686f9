#include "fuzz.h"
#include "solver/markers.h"

#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static char names[][4] = {"X1", "X12", "σ", "r"};
    study_input all[] = {{.name = names[0], .in_model = true},
                         {.name = names[1], .in_model = true},
                         {.name = names[2], .in_model = true},
                         {.name = names[3]}};
    const study_input *of_model[] = {&all[0], &all[1], &all[2]};
    const input_space inputs = {.count = G_N_ELEMENTS(all),
                                .all = all,
                                .model_count = G_N_ELEMENTS(of_model),
                                .of_model = of_model};
    const marker_context context = {
        .inputs = &inputs, .folder = "/a folder", .path = "deck", .line = 1};
    g_autoptr(GError) error = NULL;
    g_autoptr(marked_text) text = marked_text_parse((const char *)data, size, &context, &error);
    fuzz_check_outcome(text != NULL, error);
    if (text) {
        g_autoptr(GString) filled =
            marked_text_fill(text, (const double[]){-1.2345678901234567e-300, 1e300, 0});
        /* Without markers, a template is kept byte for byte. */
        g_assert_true(memchr(data, '{', size) ||
                      (filled->len == size && memcmp(filled->str, data, size) == 0));
    }
    return 0;
}
