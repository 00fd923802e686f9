#include "report/page/layouts.h"

#include "report/labels.h"

#include <math.h>
#include <string.h>

enum {
    LARGEST_MATRIX = 40 /* inputs */
};

static char *describe_distribution(const input_facts *facts) {
    if (isinf(facts->lower) && isinf(facts->upper)) {
        return g_strdup(facts->distribution);
    }
    const numeral lower = numeral_digits(facts->lower, 5);
    const numeral upper = numeral_digits(facts->upper, 5);
    return g_strdup_printf("%s, from %s to %s", facts->distribution,
                           isinf(facts->lower) ? "-∞" : lower.text,
                           isinf(facts->upper) ? "∞" : upper.text);
}

/* The number that ends a name, and the length of what comes before it. */
static uint64_t split_number(const char *name, size_t *stem) {
    *stem = strlen(name);
    while (*stem > 0 && g_ascii_isdigit(name[*stem - 1])) {
        --*stem;
    }
    return g_ascii_strtoull(name + *stem, NULL, 10);
}

/* Whether `next` goes on from `input` as P2 does from P1, so that they can share a row. */
static bool continues(const study_input *input, const study_input *next) {
    size_t stem = 0;
    size_t next_stem = 0;
    if (split_number(input->name, &stem) + 1 != split_number(next->name, &next_stem) ||
        stem != next_stem || !input->name[stem] || strncmp(input->name, next->name, stem) != 0 ||
        g_strcmp0(input->unit, next->unit) != 0 || input->in_model != next->in_model) {
        return false;
    }
    const input_facts a = describe_input(input);
    const input_facts b = describe_input(next);
    return g_str_equal(a.distribution, b.distribution) && a.mean == b.mean && a.std == b.std &&
           a.lower == b.lower && a.upper == b.upper;
}

static void put_inputs(sheet *table, const study_input *first, const study_input *last) {
    const input_facts facts = describe_input(first);
    g_autofree char *names =
        g_strconcat(first->name, first == last ? NULL : " … ", last->name, NULL);
    g_autofree char *label = label_with_unit(names, first->unit);
    g_autofree char *distribution = describe_distribution(&facts);
    sheet_add_row(table, label);
    sheet_put_text(table, "Distribution", distribution);
    sheet_put(table, "", "Mean", numeral_digits(facts.mean, 5).text);
    sheet_put(table, "", "Standard deviation", numeral_digits(facts.std, 5).text);
    sheet_put(table, "", "CoV", numeral_digits(facts.std / fabs(facts.mean), 3).text);
    if (!first->in_model) {
        sheet_put_text(table, "Used by", "limit states only");
    }
    if (isfinite(facts.lower) || isfinite(facts.upper)) {
        sheet_note(table, "The moments are those after truncation.");
    }
}

static void add_correlations(const input_space *inputs, sheet *distributions, GPtrArray *sheets) {
    size_t axes[LARGEST_MATRIX];
    size_t count = 0;
    for (size_t axis = 0; axis < inputs->dimension; axis++) {
        if (!tr_joint_is_independent(inputs->joint, axis) && count++ < LARGEST_MATRIX) {
            axes[count - 1] = axis;
        }
    }
    if (count > LARGEST_MATRIX) {
        sheet_note(distributions, "%zu inputs are correlated, by a Gaussian copula.", count);
        return;
    }
    sheet *table = sheets_add(sheets, "Input", "Correlations of the Gaussian copula");
    for (size_t i = 1; i < count; i++) {
        sheet_add_row(table, inputs->on_axis[axes[i]]->name);
        for (size_t j = 0; j < i; j++) {
            sheet_put(table, "", inputs->on_axis[axes[j]]->name,
                      numeral_digits(tr_joint_copula(inputs->joint, axes[i], axes[j]), 3).text);
        }
    }
}

void input_sheets(const report_data *found, GPtrArray *sheets) {
    const input_space *inputs = &found->study->inputs;
    sheet *table = sheets_add(sheets, "Input", "Distributions of the inputs");
    for (size_t first = 0, last = 0; first < inputs->count; first = ++last) {
        while (last + 1 < inputs->count && continues(&inputs->all[last], &inputs->all[last + 1])) {
            last++;
        }
        put_inputs(table, &inputs->all[first], &inputs->all[last]);
    }
    add_correlations(inputs, table, sheets);
}
