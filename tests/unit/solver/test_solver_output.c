/* The readers of solver output, on streams that are larger than the pieces they are read in. */
#include "solver/output/read_lines.h"
#include "solver/pattern/read_match.h"
#include "unit.h"

#include <string.h>

static const char *const encodings[] = {"UTF-8", "UTF-16", "UTF-16BE", "UTF-32", "WINDOWS-1252"};

static FILE *open_encoded(const GString *text, const char *encoding) {
    size_t length = 0;
    g_autofree char *bytes =
        g_convert(text->str, (gssize)text->len, encoding, "UTF-8", NULL, &length, NULL);
    FILE *file = tmpfile();
    assert_non_null(file);
    assert_int_equal(fwrite(bytes, 1, length, file), length);
    return file;
}

static selection *match_in(FILE *file, const study_output *output) {
    g_autoptr(pattern) compiled = pattern_compile(output->match, NULL);
    selection *found = selection_new(output);
    assert_true(read_match(file, compiled, found, NULL) && selection_finish(found, NULL));
    return found;
}

UNIT_TEST(a_match_across_pieces_is_found_in_every_encoding) {
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    const study_output spanning = {.match = (char[]){"^Größe\\n(?:pad.*\\n)*+ *(\\S+)$"}};
    const study_output placed = {.text_line = -3};
    for (size_t trial = 0; trial < 4 * COUNT_OF(encodings); trial++) {
        g_autoptr(GString) text = g_string_new("Größe\r\n 1.0\r\n");
        const long before = g_rand_int_range(random, 0, 9000);
        const long inside = g_rand_int_range(random, 0, 9000);
        for (long line = 0; line < before + inside; line++) {
            g_string_append(text, line == before ? "Größe\r\npad ±\r\n" : "pad °C €\r\n");
        }
        g_string_append(text, " 2.5D0\r\nno Größe\r\n 3.0\r\n");
        FILE *file = open_encoded(text, encodings[trial % COUNT_OF(encodings)]);
        g_autoptr(selection) found = match_in(file, &spanning);
        assert_near(found->value, 2.5, 0);
        assert_int_equal(found->line, before + inside + 4);
        g_autoptr(selection) in_line = selection_new(&placed);
        assert_true(read_place(file, in_line, NULL));
        assert_near(in_line->value, 2.5, 0);
        fclose(file);
    }
}

UNIT_TEST(a_long_line_splits_no_number) {
    const study_output last = {.match = (char[]){"u=(\\d+\\.\\d+)"}};
    for (size_t padding = 65520; padding < 65540; padding++) {
        g_autofree char *noise = g_strnfill(padding, '.');
        g_autoptr(GString) text = g_string_append(g_string_new(noise), "u=1234.5678E+03");
        FILE *file = open_encoded(text, "UTF-8");
        g_autoptr(selection) found = match_in(file, &last);
        assert_near(found->value, 1234567.8, 0);
        fclose(file);
    }
}

static void keep_row(void *y, size_t row, const text_line *line, const double *numbers) {
    (void)line;
    memcpy((double *)y + 2 * row, numbers, 2 * sizeof *numbers);
}

UNIT_TEST(rows_keep_their_places_in_every_encoding) {
    enum {
        ROWS = 20000
    };
    g_autoptr(GString) text = g_string_new("# a b\r\n");
    for (int row = 0; row < ROWS; row++) {
        g_string_append_printf(text, row % 2 ? "%d,5\t-1\r\n" : "%d.5,-1\r\n", row);
    }
    g_autofree double *y = g_new(double, (size_t)2 * (ROWS + 1));
    for (size_t i = 0; i < COUNT_OF(encodings); i++) {
        FILE *file = open_encoded(text, encodings[i]);
        size_t good = 0;
        assert_true(read_rows(file, 2, ROWS, keep_row, y, &good, NULL));
        for (size_t row = 0; row < ROWS; row++) {
            assert_near(y[2 * row], (double)row + 0.5, 0);
            assert_near(y[2 * row + 1], -1, 0);
        }
        assert_false(read_rows(file, 2, ROWS + 1, keep_row, y, &good, NULL));
        assert_int_equal(good, ROWS);
        fclose(file);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_match_across_pieces_is_found_in_every_encoding),
        cmocka_unit_test(a_long_line_splits_no_number),
        cmocka_unit_test(rows_keep_their_places_in_every_encoding),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
