/* The readers of solver output, on streams that are larger than the pieces they are read in. */
#include "model/batch_size.h"
#include "solver/read_lines.h"
#include "solver/read_match.h"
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

UNIT_TEST(a_match_across_pieces_is_found_in_every_encoding) {
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    g_autoptr(pattern) spanning = pattern_compile("^Größe\\n(?:pad.*\\n)*+ *(\\S+)$", NULL);
    for (size_t trial = 0; trial < 4 * COUNT_OF(encodings); trial++) {
        g_autoptr(GString) text = g_string_new("Größe\r\n 1.0\r\n");
        const long before = g_rand_int_range(random, 0, 9000);
        const long inside = g_rand_int_range(random, 0, 9000);
        for (long line = 0; line < before + inside; line++) {
            g_string_append(text, line == before ? "Größe\r\npad ±\r\n" : "pad °C €\r\n");
        }
        g_string_append(text, " 2.5D0\r\nno Größe\r\n 3.0\r\n");
        FILE *file = open_encoded(text, encodings[trial % COUNT_OF(encodings)]);
        parsed_value found;
        assert_true(read_match(file, spanning, &found, NULL));
        assert_near(found.value, 2.5, 0);
        assert_int_equal(found.line, before + inside + 4);
        assert_true(read_place(file, &(study_output){.text_line = -3}, &found, NULL));
        assert_near(found.value, 2.5, 0);
        fclose(file);
    }
}

UNIT_TEST(a_long_line_splits_no_number) {
    g_autoptr(pattern) last = pattern_compile("u=(\\d+\\.\\d+)", NULL);
    for (size_t padding = 65520; padding < 65540; padding++) {
        g_autofree char *noise = g_strnfill(padding, '.');
        g_autoptr(GString) text = g_string_append(g_string_new(noise), "u=1234.5678");
        FILE *file = open_encoded(text, "UTF-8");
        parsed_value found;
        assert_true(read_match(file, last, &found, NULL));
        assert_near(found.value, 1234.5678, 0);
        fclose(file);
    }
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
        assert_true(read_rows(file, 2, ROWS, y, &good, NULL));
        for (size_t row = 0; row < ROWS; row++) {
            assert_near(y[2 * row], (double)row + 0.5, 0);
            assert_near(y[2 * row + 1], -1, 0);
        }
        assert_false(read_rows(file, 2, ROWS + 1, y, &good, NULL));
        assert_int_equal(good, ROWS);
        fclose(file);
    }
}

static double settled_size(double start, double each) {
    const study_spec study = {
        .model.kind = MODEL_BATCH, .inputs.model_count = 1, .output_count = 1};
    batch_size size = {0};
    for (int call = 0; call < 8; call++) {
        const size_t count = batch_size_next(&size, &study);
        batch_size_update(&size, &study, count, start + each * (double)count);
    }
    return (double)batch_size_next(&size, &study);
}

UNIT_TEST(batches_risk_little_work_and_spread_the_cost_of_starting) {
    assert_near(settled_size(0.1, 3600), 1, 0);
    assert_between(settled_size(0.002, 0.01), 150, 200);
    assert_between(settled_size(30, 0.01), 20000, 30000);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_match_across_pieces_is_found_in_every_encoding),
        cmocka_unit_test(a_long_line_splits_no_number),
        cmocka_unit_test(rows_keep_their_places_in_every_encoding),
        cmocka_unit_test(batches_risk_little_work_and_spread_the_cost_of_starting),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
