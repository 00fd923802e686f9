#include "base/text.h"
#include "support/study_files.h"
#include "unit.h"

#include <string.h>

static void expect_decoded(const char *bytes, size_t length, const char *expected) {
    g_autofree char *text = text_decode(bytes, &length);
    assert_string_equal(text, expected);
    assert_int_equal(length, strlen(expected));
}

UNIT_TEST(wide_encodings_agree_with_iconv) {
    static const char *const cases[][2] = {{"UTF-16LE", ""},       {"UTF-16BE", ""},
                                           {"UTF-16LE", "\uFEFF"}, {"UTF-16BE", "\uFEFF"},
                                           {"UTF-32LE", "\uFEFF"}, {"UTF-32BE", "\uFEFF"},
                                           {"UTF-8", "\uFEFF"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        g_autofree char *text = g_strconcat(cases[i][1], "σ,荷重,𝛼\r\n1.5,2,3\r\n", NULL);
        size_t length = 0;
        g_autofree char *bytes = g_convert(text, -1, cases[i][0], "UTF-8", NULL, &length, NULL);
        assert_int_equal(text_is_wide(bytes, length), !g_str_equal(cases[i][0], "UTF-8"));
        expect_decoded(bytes, length, "σ,荷重,𝛼\n1.5,2,3\n");
    }
}

UNIT_TEST(windows_1252_agrees_with_iconv) {
    for (int byte = 0x80; byte <= 0xFF; byte++) {
        const char bytes[] = {'a', (char)byte, 'b'};
        g_autofree char *expected =
            g_convert(bytes, sizeof bytes, "UTF-8", "CP1252", NULL, NULL, NULL);
        expect_decoded(bytes, sizeof bytes, expected ? expected : "a\uFFFDb");
    }
}

UNIT_TEST(every_line_end_becomes_one_newline) {
    static const char bytes[] = "a\r\nb\rc\r\r\n\uFEFFd\n\x1A";
    expect_decoded(bytes, strlen(bytes), "a\nb\nc\nd\n");
    expect_decoded("", 0, "");
}

UNIT_TEST(half_a_wide_letter_stays_visible) {
    expect_decoded("1\0002\0003", 5, "12\uFFFD");
}

UNIT_TEST(files_that_are_not_text_are_refused) {
    GError *error = NULL;
    size_t length = 0;
    assert_true(g_file_set_contents("book.xlsx", "PK\3\4\24\0\6\7 and so on", 18, NULL));
    assert_null(text_load("book.xlsx", 1, &length, &error));
    expect_fault(&error, "book.xlsx: this is not a text file");
    assert_null(text_load("/dev/zero", 1, &length, &error));
    expect_fault(&error, "larger than the limit of 1 MB");
    assert_null(text_load("absent.csv", 1, &length, &error));
    expect_fault(&error, "cannot read absent.csv");
    assert_null(text_load(".", 1, &length, &error));
    expect_fault(&error, "Is a directory");
}

UNIT_TEST(suggestions_are_near_or_absent) {
    static const char *const words[] = {"mean", "std", "thresholds", "max_rank"};
    assert_string_equal(text_suggest("maen", COUNT_OF(words), words), "mean");
    assert_string_equal(text_suggest("treshold", COUNT_OF(words), words), "thresholds");
    assert_string_equal(text_suggest("Max-Rank", COUNT_OF(words), words), "max_rank");
    assert_null(text_suggest("colour", COUNT_OF(words), words));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(wide_encodings_agree_with_iconv),
        cmocka_unit_test(windows_1252_agrees_with_iconv),
        cmocka_unit_test(every_line_end_becomes_one_newline),
        cmocka_unit_test(half_a_wide_letter_stays_visible),
        cmocka_unit_test(files_that_are_not_text_are_refused),
        cmocka_unit_test(suggestions_are_near_or_absent),
    };
    return cmocka_run_group_tests(tests, enter_scratch_folder, leave_scratch_folder);
}
