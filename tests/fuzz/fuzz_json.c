/* Reads the input as JSON that a solver has written. */
#include "solver_output.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static char whole[] = "";
    static char one[] = "/modes/0/f";
    static char each[] = "/modes/*/f";
    static char time[] = "/t~1s";
    static const study_output outputs[] = {{.json = whole, .take = TAKE_SUM},
                                           {.json = one},
                                           {.json = each, .take = TAKE_MAX, .along = time}};
    fuzz_read_outputs(data, size, MODEL_SINGLE, 1, G_N_ELEMENTS(outputs), outputs);
    return 0;
}
