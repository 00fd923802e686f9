#include "formats/csv.h"
#include "formats/decimal.h"
#include "support/study_files.h"
#include "unit.h"

#include <string.h>

static const csv_column columns[] = {{"E", false, "MPa"}, {"dead_load", false, NULL}};

/* The two columns, row by row. */
static GArray *read_text(const char *text, GError **error) {
    put_file("p.csv", text);
    GArray *values = g_array_new(FALSE, FALSE, sizeof(double));
    g_autoptr(csv_reader) reader = csv_open("p.csv", COUNT_OF(columns), columns, error);
    double row[2];
    while (reader && csv_next(reader, error) && csv_number(reader, 0, &row[0], error) &&
           csv_number(reader, 1, &row[1], error)) {
        g_array_append_vals(values, row, 2);
    }
    return values;
}

UNIT_TEST(every_way_of_saving_gives_the_same_numbers) {
    static const double expected[] = {2100.5, -0.25, 3, 1e-3};
    static const char *const files[] = {
        "E,dead_load\n2100.5,-0.25\n3,1e-3\n",
        "\uFEFFE,dead_load\r\n2100.5,-.25\r\n+3,1D-03",
        "E;dead_load\n2100,5;-0,25\n3;1,0E-03\n",
        "sep=;\nE;dead_load\n2.100,5;\u22120,25\n3;0,001\n",
        "E;dead_load\n2100.5;-0.25\n3;0.001\n",
        "E\tdead_load\n2\u00A0100,5\t-0,25\n3\t0,001\n",
        "E  dead_load\n  2100.5 \t-0.25\n 3 0.001 \n",
        "# E dead_load\n2100.5 -0.25\n# a remark, with \"a quote\n3 0.001\n",
        "\"E\",\"dead_load\"\n\"2,100.5\",\"-0.25\"\n \"3\" , \"0.001\"\n",
        "E,dead_load\n\"2100,5\",\"-0,25\"\n3,\"0,001\"\n",
        "Values of E and dead_load,,\n,,\n\nE,dead_load,\n\n2100.5,-0.25,\n,,\n3,0.001,odd\n\n",
        "id, Dead Load ,note, e [MPa]\n#1,-0.25,\"a,\n\"\"b\"\"\",2100.5\n#2,0.001,,3\n",
        "E,dead_load\n(MPa),\n2100.5,-0.25\nE,dead_load\n3,0.001\n",
        "e,E,dead_load\n9,2100.5,-0.25\n9,3,0.001\n"};
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        GError *error = NULL;
        g_autoptr(GArray) values = read_text(files[i], &error);
        assert_string_equal(error ? error->message : "", "");
        assert_int_equal(values->len, COUNT_OF(expected));
        assert_memory_equal(values->data, expected, sizeof expected);
    }
}

UNIT_TEST(one_number_can_show_what_a_mark_means) {
    static const struct {
        const char *text;
        double first;
    } cases[] = {{"E;dead_load\n2.007;1\n1.000,5;1\n", 2007},
                 {"E,dead_load\n\"2,007\",1\n\"1,000,000\",1\n", 2007},
                 {"E;dead_load\n2.007;1\n0.125;1\n", 2.007},
                 {"E;dead_load\n[MPa];[kN]\n2,007;1\n", 2.007}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        GError *error = NULL;
        g_autoptr(GArray) values = read_text(cases[i].text, &error);
        assert_null(error);
        assert_near(g_array_index(values, double, 0), cases[i].first, 0);
    }
}

UNIT_TEST(what_is_ambiguous_or_wrong_is_named) {
    static const char *const cases[][2] = {
        {"E;dead_load\n1.5,3;2\n", "p.csv:2: '1.5,3' in column E is not a finite number"},
        {"E;dead_load\n1,5;2\n2.5;3\n", "p.csv:3: '2.5' in column E and '1,5' on line 2 mix"},
        {"E;dead_load\n210.000;2\n", "p.csv:2: '210.000' is ambiguous"},
        {"E,dead_load\n1,2\n\"210,000\",2\n", "p.csv:3: '210,000' is ambiguous"},
        {"E,dead_load\n1,5,2,5\n", "p.csv:2: the row has 4 cells, but there are 2 columns"},
        {"E,dead_load,\n1,5,2\n", "p.csv:2: the row has 3 cells"},
        {"E,dead_load,note\n1,5,2\n1,2,3,4\n", "p.csv:3: the row has 4 cells"},
        {"id E dead_load\n1 2\n", "p.csv:2: the row has 2 cells"},
        {"E,dead_load,E\n1,2,3\n", "p.csv:1: two columns are named 'E'"},
        {"title\nE,dead_laod\n1,2\n", "p.csv:2: the header has no column for 'dead_load'"},
        {"1,2\n3,4\n", "p.csv:1: the header has no column for 'E', 'dead_load'"},
        {"1,2\nE,dead_load\n3,4\n", "p.csv:1: numbers stand above the header"},
        {"E (GPa),dead_load\n1,2\n", "headed 'E (GPa)', but E is in MPa"},
        {"E,dead_load\nGPa,\n1,2\n", "p.csv:2: 'GPa' in column E"},
        {"E,dead_load\n2024-01,2\n", "'2024-01' in column E"},
        {"E,dead_load\n1,5%\n", "'5%' in column dead_load"},
        {"E,dead_load\n1,1e999\n", "'1e999' in column dead_load"},
        {"E,dead_load\n1,2\n\"3,4\n5,6\n", "p.csv:3: a quote opens here"},
        {"E,dead_load\n\"1\"2,3\n", "p.csv:2: text follows a closing quote"},
        {"\n\n", "the file is empty"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        GError *error = NULL;
        g_array_unref(read_text(cases[i][0], &error));
        expect_fault(&error, cases[i][1]);
    }
}

UNIT_TEST(text_cells_and_lines_survive_quoting) {
    static const csv_column wanted[] = {
        {"note", false, NULL}, {"n", false, NULL}, {"absent", true, NULL}};
    put_file("p.csv", "n,note\n,\"a \"\"b\"\",\nc\"\n2\n");
    g_autoptr(csv_reader) reader = csv_open("p.csv", COUNT_OF(wanted), wanted, NULL);
    double value = 0;
    assert_false(csv_has(reader, 2));
    assert_true(csv_next(reader, NULL));
    assert_string_equal(csv_text(reader, 0), "a \"b\",\nc");
    assert_true(csv_number(reader, 1, &value, NULL) && isnan(value));
    assert_true(csv_next(reader, NULL));
    assert_int_equal(csv_line(reader), 4);
    assert_string_equal(csv_text(reader, 0), "");
    assert_false(csv_next(reader, NULL));
}

UNIT_TEST(grouped_numbers_read_back_in_every_style) {
    static const char *const styles[][2] = {
        {",", "."}, {".", ","}, {" ", ","}, {"'", "."}, {"\u202F", ","}};
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    for (size_t trial = 0; trial < 1000; trial++) {
        const char *const *style = styles[trial % COUNT_OF(styles)];
        const int millions = g_rand_int_range(random, 1, 1000);
        const int rest = g_rand_int_range(random, 0, 1000000);
        g_autofree char *text = g_strdup_printf("-%d%s%03d%s%03d%s25", millions, style[0],
                                                rest / 1000, style[0], rest % 1000, style[1]);
        decimal number;
        assert_true(decimal_parse(text, strlen(text), &number));
        assert_near(number.value, -(millions * 1e6 + rest + 0.25), 0);
        assert_int_equal(number.mark, style[1][0]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_way_of_saving_gives_the_same_numbers),
        cmocka_unit_test(one_number_can_show_what_a_mark_means),
        cmocka_unit_test(what_is_ambiguous_or_wrong_is_named),
        cmocka_unit_test(text_cells_and_lines_survive_quoting),
        cmocka_unit_test(grouped_numbers_read_back_in_every_style),
    };
    return cmocka_run_group_tests(tests, enter_scratch_folder, leave_scratch_folder);
}
