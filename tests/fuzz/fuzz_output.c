/* Reads the input as a solver's output, in each way that a study can ask for. */
#include "fuzz.h"
#include "solver/dakota.h"
#include "solver/read_lines.h"
#include "solver/read_match.h"

#include <math.h>

enum {
    OUTPUTS = 2,
    ROWS = 3
};

/* What is read without an error is a finite number. */
static void check(bool succeeded, size_t count, const parsed_value *found, GError **error) {
    fuzz_check_outcome(succeeded, *error);
    for (size_t i = 0; succeeded && i < count; i++) {
        g_assert_true(isfinite(found[i].value));
    }
    g_clear_error(error);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const char *const functions[OUTPUTS] = {"u", "v"};
    static const study_output places[] = {{.text_line = -1},
                                          {.text_line = 2, .first_column = 10, .last_column = 18}};
    g_autofree char *path = fuzz_write("output", data, size);
    FILE *file = fopen(path, "rbe");
    g_assert_true(file != NULL);
    parsed_value found[OUTPUTS] = {{0}};
    GError *error = NULL;
    g_autoptr(pattern) compiled = pattern_compile("^ *u *= *(\\S+)", NULL);
    check(read_match(file, compiled, found, &error), 1, found, &error);
    for (size_t i = 0; i < G_N_ELEMENTS(places); i++) {
        check(read_place(file, &places[i], found, &error), 1, found, &error);
    }
    check(read_numbers(file, OUTPUTS, found, &error), OUTPUTS, found, &error);
    check(dakota_read_results(file, OUTPUTS, functions, found, &error), OUTPUTS, found, &error);
    double y[OUTPUTS * ROWS];
    size_t good_rows = 0;
    check(read_rows(file, OUTPUTS, ROWS, y, &good_rows, &error), 0, found, &error);
    fclose(file);
    return 0;
}
