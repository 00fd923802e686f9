/* Phrases, numerals and sheets. */
#include "unit.h"

#include "report/markup/fill.h"
#include "report/markup/sheet.h"
#include "report/plots/plot_styles.h"

#include <string.h>

static void assert_shown(markup language, const char *phrase, const char *expected) {
    g_autoptr(GString) text = g_string_new(NULL);
    phrase_append(text, language, phrase);
    assert_string_equal(text->str, expected);
}

static void assert_reads(numeral shown, const char *expected) {
    assert_shown(MARKUP_PLAIN, shown.text, expected);
}

UNIT_TEST(markup_in_a_name_stays_text) {
    assert_shown(MARKUP_HTML, "<b a=\"1\">&", "&lt;b a=&quot;1&quot;&gt;&amp;");
    assert_shown(MARKUP_MARKDOWN, "_a_b|[x](y)`<", "\\_a_b\\|[x]\\(y)\\`&lt;");
    assert_shown(MARKUP_LATEX, "\\x_{1}%&#", "\\textbackslash{}x\\_\\{1\\}\\%\\&\\#");
    assert_shown(MARKUP_GNUPLOT, "`a`\"1\\", "\\140a\\140\\00421\\134");
}

UNIT_TEST(a_phrase_is_one_line_of_valid_text) {
    for (markup language = MARKUP_PLAIN; language <= MARKUP_GNUPLOT; language++) {
        assert_shown(language, "a\nb\r\033c", "a b  c");
    }
    assert_shown(MARKUP_PLAIN, "a\xff", "a\uFFFD");
}

UNIT_TEST(a_mark_in_a_name_opens_nothing) {
    assert_shown(MARKUP_HTML, SUBSCRIPT "<", "<sub></sub>&lt;");
    assert_shown(MARKUP_LATEX, "a" POWER_OF_TEN, "a$\\cdot10^{}$");
}

UNIT_TEST(latex_spells_other_letters) {
    assert_shown(MARKUP_LATEX, "σé°", "$\\sigma$\\'{e}$^\\circ$");
    assert_shown(MARKUP_LATEX, "ω", "$\\omega$");
    assert_shown(MARKUP_LATEX, "力", "{\\ifdefined\\Umathcode 力\\else[U+529B]\\fi}");
}

UNIT_TEST(numerals_suit_the_markup) {
    const numeral small = numeral_scientific(1.2149e-4);
    assert_shown(MARKUP_MARKDOWN, small.text, "1.21e-4");
    assert_shown(MARKUP_HTML, small.text, "1.21×10<sup>-4</sup>");
    assert_shown(MARKUP_LATEX, small.text, "1.21$\\cdot10^{-4}$");
}

UNIT_TEST(numerals_cover_every_size) {
    assert_reads(numeral_scientific(0), "0");
    assert_reads(numeral_scientific(1), "1.00");
    assert_reads(numeral_scientific(NAN), NO_FIGURE);
    assert_reads(numeral_digits(210000, 3), "210000");
    assert_reads(numeral_digits(2.3796e7, 5), "2.3796e7");
    assert_reads(numeral_decimals(-1e-9, 2), "0.00");
    assert_reads(numeral_decimals(-1e300, 2), "-1.00e300");
    assert_reads(numeral_decimals(HUGE_VAL, 2), NO_FIGURE);
    assert_reads(numeral_count(100), "100");
    assert_reads(numeral_count(UINT64_MAX), "18,446,744,073,709,551,615");
    assert_reads(numeral_change(-0.0321), "-3.2%");
    assert_reads(numeral_change(999), "×1e3");
}

UNIT_TEST(a_new_column_joins_its_group) {
    g_autoptr(GPtrArray) sheets = sheets_new();
    sheets_add(sheets, "x", "Has no rows");
    sheet *table = sheets_add(sheets, "u", "Caption");
    sheet_select_row(table, "10");
    sheet_put(table, "A", "1", "a");
    sheet_put(table, "B", "1", "b");
    sheet_select_row(table, "11");
    sheet_put(table, "A", "2", "c");
    sheet_select_row(table, "10");
    sheet_put_aside(table, "z", "B", "1", "d");
    sheet_note(table, "Once.");
    sheet_note(table, "Once.");
    g_autoptr(GString) text = g_string_new(NULL);
    sheets_append(text, MARKUP_MARKDOWN, sheets);
    assert_string_equal(text->str, "## Caption\n\n"
                                   "| u   | A, 1 | A, 2 | B, 1 |\n"
                                   "| --- | ---: | ---: | ---: |\n"
                                   "| 10  |    a |      |    b |\n"
                                   "|   z |      |      |    d |\n"
                                   "| 11  |      |    c |      |\n"
                                   "\nOnce.\n\n");
}

static size_t occurrences(const char *text, const char *part) {
    size_t count = 0;
    for (const char *at = strstr(text, part); at; at = strstr(at + 1, part)) {
        count++;
    }
    return count;
}

UNIT_TEST(latex_splits_a_large_sheet_and_keeps_each_cell) {
    g_autoptr(GPtrArray) sheets = sheets_new();
    sheet *table = sheets_add(sheets, "row", "Large");
    for (uint64_t r = 0; r < 100; r++) {
        sheet_add_row(table, numeral_count(r).text);
        for (uint64_t c = 0; c < 20; c++) {
            sheet_put(table, "group", numeral_count(c).text, "CELL");
        }
    }
    g_autoptr(GString) text = g_string_new(NULL);
    sheets_append(text, MARKUP_LATEX, sheets);
    assert_int_equal(occurrences(text->str, "CELL"), 100 * 20);
    assert_true(occurrences(text->str, "(continued)") > 1);
}

UNIT_TEST(a_field_is_not_filled_in_twice) {
    g_autoptr(GString) page = fill_template(
        "report.html", (const char *[]){"name", "{{sections}}", "sections", "BODY", NULL});
    assert_non_null(strstr(page->str, "<h1>{{sections}}</h1>"));
    assert_int_equal(occurrences(page->str, "BODY"), 1);
}

UNIT_TEST(a_spread_has_both_ends_and_no_more_than_asked) {
    for (size_t count = 1; count < 50; count++) {
        size_t chosen = 0;
        for (size_t i = 0; i < count; i++) {
            chosen += is_among_spread(i, count, DISTINCT_STYLES);
        }
        assert_int_equal(chosen, MIN(count, DISTINCT_STYLES));
        assert_true(is_among_spread(0, count, DISTINCT_STYLES));
        assert_true(is_among_spread(count - 1, count, DISTINCT_STYLES));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(markup_in_a_name_stays_text),
        cmocka_unit_test(a_phrase_is_one_line_of_valid_text),
        cmocka_unit_test(a_mark_in_a_name_opens_nothing),
        cmocka_unit_test(latex_spells_other_letters),
        cmocka_unit_test(numerals_suit_the_markup),
        cmocka_unit_test(numerals_cover_every_size),
        cmocka_unit_test(a_new_column_joins_its_group),
        cmocka_unit_test(latex_splits_a_large_sheet_and_keeps_each_cell),
        cmocka_unit_test(a_field_is_not_filled_in_twice),
        cmocka_unit_test(a_spread_has_both_ends_and_no_more_than_asked),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
