/* Reads the input by pattern, by place, as a list, as a batch and as Dakota's results. */
#include "solver_output.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static char word[] = "^ *u *= *(\\S+)";
    static char digits[] = "u\\D*([0-9.]+)";
    static char counted[] = "^.{2}(.{6})";
    static const study_output single[] = {{.match = word},
                                          {.match = digits, .take = TAKE_MAX},
                                          {.match = counted, .take = TAKE_FIRST},
                                          {.text_line = -1},
                                          {.text_line = 2, .first_column = 10, .last_column = 18},
                                          {.length = 0}};
    static const study_output listed = {.length = 2, .take = TAKE_MIN};
    fuzz_read_outputs(data, size, MODEL_SINGLE, 1, G_N_ELEMENTS(single), single);
    fuzz_read_outputs(data, size, MODEL_DAKOTA, 1, 1, &listed);
    fuzz_read_outputs(data, size, MODEL_BATCH, 3, 1, &listed);
    return 0;
}
