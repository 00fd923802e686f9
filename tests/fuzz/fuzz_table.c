/* Reads the input as a table that a solver has written. */
#include "solver_output.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static char roof[] = "roof";
    static char time[] = "time";
    static char number[] = "2";
    static const study_output outputs[] = {
        {.column = roof, .unit = time, .take = TAKE_ABSMAX, .along = time},
        {.column = roof, .text_line = -1},
        {.column = number, .column_number = 2},
        {.column = number, .column_number = 2, .text_line = 2},
        {.column = number, .column_number = 2, .take = TAKE_MIN, .along = time}};
    fuzz_read_outputs(data, size, MODEL_SINGLE, 1, G_N_ELEMENTS(outputs), outputs);
    return 0;
}
