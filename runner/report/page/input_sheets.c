#include "report/page/input_sheets.h"

#include "report/labels.h"
#include "report/page/layouts.h"
#include "study/inputs/wording.h"

#include <math.h>
#include <string.h>

enum {
    LARGEST_MATRIX = 40, /* inputs */
    DIGITS = 5,
    QUANTILE_DIGITS = 4
};

static const struct {
    double probability;
    const char *head;
} key_quantiles[] = {{0.001, "0.1%"}, {0.05, "5%"}, {0.5, "50%"}, {0.95, "95%"}, {0.999, "99.9%"}};

static const double far_tail = 1e-6;

static void add_run_row(sheet *table, const input_space *inputs, size_t first) {
    g_autofree char *names = input_run_name(inputs, first);
    g_autofree char *label = label_with_unit(names, inputs->all[first].unit);
    sheet_add_row(table, label);
}

static char *describe_distribution(const study_input *input) {
    if (input->formula) {
        return g_strconcat("= ", formula_text(input->formula), NULL);
    }
    if (!input->distribution) {
        return g_strdup(input_family_name(input));
    }
    double mean = 0;
    double std = 0;
    input_moments(input, &mean, &std);
    g_autofree char *modifiers = input_modifiers_text(input, DIGITS);
    /* Where the moments beside it do not say which of its family it is. */
    const tr_distribution_family family = tr_distribution_get_family(input->distribution);
    if (modifiers[0] || !isfinite(std) || input->is_discrete || family == TR_DISTRIBUTION_TABLE ||
        tr_distribution_parameter_name(family, 2)) {
        g_autofree char *own = distribution_parameters_text(input->distribution, DIGITS);
        return g_strdup_printf("%s (%s)%s", input_family_name(input), own, modifiers);
    }
    return g_strdup(input_family_name(input));
}

static void put_input(sheet *table, const study_input *input) {
    g_autofree char *distribution = describe_distribution(input);
    double mean = 0;
    double std = 0;
    input_moments(input, &mean, &std);
    sheet_put_text(table, "Distribution", distribution);
    if (strchr(distribution, ' ')) {
        table->style = SHEET_PROSE;
    }
    sheet_put(table, "", "Mean", numeral_digits(mean, DIGITS).text);
    sheet_put(table, "", "Standard deviation", numeral_digits(std, DIGITS).text);
    sheet_put(table, "", "CoV", numeral_digits(std / fabs(mean), 3).text);
    if (!isnan(input->characteristic)) {
        g_autofree char *cell = g_strdup_printf(
            "%s (%g%%)", numeral_digits(input->characteristic, DIGITS).text, 100 * input->fractile);
        sheet_put(table, "", "Characteristic", cell);
    }
    if (!input->in_model) {
        sheet_put_text(table, "Used by", "limit states only");
    }
    if (!input->distribution) {
        return;
    }
    double lower = 0;
    double upper = 0;
    tr_distribution_get_truncation(input->distribution, &lower, &upper);
    if (isfinite(lower) || isfinite(upper)) {
        sheet_note(table, "The moments of a truncated input are those after truncation.");
    }
    if (tr_distribution_get_maximum_of(input->distribution) != 1 ||
        tr_distribution_get_minimum_of(input->distribution) != 1) {
        sheet_note(table,
                   "For the largest or smallest of several draws, the parameters "
                   "and a characteristic value are those of one draw, and the moments are not.");
    }
    if (tr_distribution_get_sample_size(input->distribution) > 0) {
        sheet_note(table, "The moments of a fitted input leave out the allowance for how few its "
                          "values are. Its quantiles, and all results, include it.");
    }
}

/* After the rest, so that their column comes last. */
static void put_descriptions(sheet *table, const input_space *inputs, size_t count) {
    guint row = 0;
    for (size_t first = 0; first < count; first = input_run_end(inputs, first) + 1, row++) {
        if (inputs->all[first].description) {
            table->current = table->rows->pdata[row];
            sheet_put_text(table, "Description", inputs->all[first].description);
            table->style = SHEET_PROSE;
        }
    }
}

static void add_parameter_sheet(const input_space *inputs, GPtrArray *sheets) {
    sheet *table = sheets_add(sheets, "Parameter", "Parameters");
    for (size_t i = 0; i < inputs->parameter_count; i++) {
        const study_input *constant = &inputs->parameters[i];
        g_autofree char *label = label_with_unit(constant->name, constant->unit);
        sheet_add_row(table, label);
        sheet_put(table, "", "Value", numeral_digits(constant->value, 2 * DIGITS).text);
        if (constant->is_replaced) {
            sheet_put_text(table, "Set by", constant->is_set ? "--set" : "the search for a design");
        }
        if (constant->description) {
            sheet_put_text(table, "Description", constant->description);
            table->style = SHEET_PROSE;
        }
    }
}

static void put_bound(sheet *table, const char *head, double bound) {
    sheet_put(table, "", head,
              !isinf(bound) ? numeral_digits(bound, QUANTILE_DIGITS).text
              : bound < 0   ? "-∞"
                            : "∞");
}

void input_range_sheet(const input_space *inputs, char *(*sketch)(const study_input *input),
                       GPtrArray *sheets) {
    sheet *table = sheets_add(sheets, "Input", "Bounds and quantiles of the inputs");
    for (size_t first = 0; first < inputs->count; first = input_run_end(inputs, first) + 1) {
        const study_input *input = &inputs->all[first];
        if (!input->distribution) {
            continue;
        }
        double lower = 0;
        double upper = 0;
        input_bounds(input, &lower, &upper);
        add_run_row(table, inputs, first);
        put_bound(table, "Lowest", lower);
        for (size_t q = 0; q < G_N_ELEMENTS(key_quantiles); q++) {
            put_bound(table, key_quantiles[q].head,
                      input_quantile(input, key_quantiles[q].probability));
        }
        put_bound(table, "Highest", upper);
        if (sketch) {
            g_autofree char *picture = sketch(input);
            sheet_put_text(table, "Density", picture);
        }
    }
}

static const char *judge_candidate(const tr_fit *fit, size_t candidate) {
    if (tr_fit_is_rejected(fit, candidate)) {
        return candidate == 0 ? "used, but rejected" : "rejected";
    }
    if (!tr_fit_is_plausible(fit, candidate)) {
        return candidate == 0 ? "used, but unlikely" : "unlikely";
    }
    return candidate == 0 ? "used" : "plausible";
}

/* The spread of the two far quantiles among the families that the values allow. */
typedef struct {
    size_t families;
    double least[2], most[2];
} tail_spread;

static void put_candidate(sheet *table, const study_input *input, size_t candidate,
                          tail_spread *spread) {
    tr_distribution *distribution = input_candidate(input, candidate);
    if (!distribution) {
        return;
    }
    const tr_fit *fit = input->data->fit;
    sheet_add_row(table, tr_distribution_family_name(tr_distribution_get_family(distribution)));
    sheet_put_text(table, "Fit", judge_candidate(fit, candidate));
    sheet_put(table, "", "Weight", numeral_decimals(tr_fit_weight(fit, candidate), 2).text);
    const double tails[2] = {tr_distribution_quantile(distribution, far_tail),
                             tr_distribution_quantile(distribution, 1 - far_tail)};
    put_bound(table, "0.0001%", tails[0]);
    for (size_t q = 0; q < G_N_ELEMENTS(key_quantiles); q += 2) {
        put_bound(table, key_quantiles[q].head,
                  tr_distribution_quantile(distribution, key_quantiles[q].probability));
    }
    put_bound(table, "99.9999%", tails[1]);
    if (candidate == 0 || input_candidate_is_rival(input, candidate)) {
        for (size_t side = 0; side < 2; side++) {
            spread->least[side] = fmin(spread->least[side], tails[side]);
            spread->most[side] = fmax(spread->most[side], tails[side]);
        }
        spread->families++;
    }
    tr_distribution_free(distribution);
}

void input_candidate_sheet(const study_input *input, GPtrArray *sheets) {
    const input_data *data = input->data;
    g_autofree char *label = label_with_unit(input->name, input->unit);
    sheet *table =
        sheets_add(sheets, "Family", "Families fitted to the %zu values of %s", data->count, label);
    tail_spread spread = {0, {NAN, NAN}, {NAN, NAN}};
    for (size_t candidate = 0; candidate < tr_fit_candidates(data->fit); candidate++) {
        put_candidate(table, input, candidate, &spread);
    }
    g_autofree char *name = data->path ? g_filename_display_basename(data->path) : NULL;
    g_autofree char *source =
        name ? g_strdup_printf(" in the column %s of %s", data->column, name) : g_strdup("");
    g_autofree char *blanks = data->blanks > 0
                                  ? g_strdup_printf(" Rows with no value there: %zu.", data->blanks)
                                  : g_strdup("");
    sheet_note(table, "The values%s run from %s to %s.%s The quantiles %s for how few they are.",
               source, numeral_digits(data->least, DIGITS).text,
               numeral_digits(data->greatest, DIGITS).text, blanks,
               data->uncertainty ? "allow" : "do not allow");
    if (spread.families > 1) {
        sheet_note(table,
                   "The values leave %zu families open. Among those, the value that one in a "
                   "million falls below is from %s to %s, and the one that it exceeds from %s to "
                   "%s.",
                   spread.families, numeral_digits(spread.least[0], 3).text,
                   numeral_digits(spread.most[0], 3).text, numeral_digits(spread.least[1], 3).text,
                   numeral_digits(spread.most[1], 3).text);
    }
}

static void put_percentage(sheet *table, const char *head, double share) {
    g_autofree char *cell = g_strdup_printf("%.1f%%", 100 * share);
    sheet_put(table, "", head, cell);
}

void input_field_sheet(const input_space *inputs, GPtrArray *sheets) {
    sheet *table = sheets_add(sheets, "Field", "Random fields");
    for (size_t first = 0; first < inputs->count; first = input_run_end(inputs, first) + 1) {
        const input_field *expanded = inputs->all[first].field;
        if (!expanded) {
            continue;
        }
        g_autoptr(GString) lengths = g_string_new(NULL);
        for (size_t a = 0; a < expanded->axes; a++) {
            g_string_append_printf(lengths, "%s%s: %s", a > 0 ? ", " : "",
                                   expanded->column_names[a],
                                   numeral_digits(expanded->lengths[a], DIGITS).text);
        }
        add_run_row(table, inputs, first);
        sheet_put_text(table, "Correlation", field_correlation_name(expanded->correlation));
        sheet_put_text(table, "Length", lengths->str);
        sheet_put(table, "", "Points", numeral_count(expanded->point_count).text);
        sheet_put(table, "", "Terms", numeral_count(inputs->all[first].axis_count).text);
        put_percentage(table, "Variance held", tr_expansion_share(expanded->expansion));
        put_percentage(table, "At the worst point", tr_expansion_least_share(expanded->expansion));
    }
}

static char *name_members(const input_space *inputs, const tr_copula *group) {
    const size_t *axes = NULL;
    const size_t size = tr_copula_get_variables(group, &axes);
    const size_t first = (size_t)(inputs->on_axis[axes[0]] - inputs->all);
    if (input_run_end(inputs, first) == first + size - 1 && axes[size - 1] == axes[0] + size - 1) {
        return input_run_name(inputs, first);
    }
    GString *names = g_string_new(NULL);
    for (size_t i = 0; i < size; i++) {
        g_string_append_printf(names, "%s%s", i > 0 ? ", " : "", inputs->on_axis[axes[i]]->name);
    }
    return g_string_free(names, FALSE);
}

void input_copula_sheet(const input_space *inputs, GPtrArray *sheets) {
    static const char *const together[] = {[TR_COPULA_CLAYTON] = "low values",
                                           [TR_COPULA_GUMBEL] = "high values",
                                           [TR_COPULA_FRANK] = "neither",
                                           [TR_COPULA_STUDENT] = "low and high values"};
    sheet *table = sheets_add(sheets, "Inputs", "Copulas");
    for (size_t g = 0; g < inputs->group_count; g++) {
        const tr_copula *group = inputs->groups[g];
        g_autofree char *names = name_members(inputs, group);
        const tr_copula_family family = tr_copula_get_family(group);
        const double parameter = tr_copula_get_parameter(group);
        g_autofree char *described =
            family == TR_COPULA_STUDENT
                ? g_strdup_printf("student (rho %.5g, dof %.5g)", parameter,
                                  tr_copula_get_dof(group))
                : g_strdup_printf("%s (theta %.5g)", tr_copula_family_name(family), parameter);
        sheet_add_row(table, names);
        sheet_put_text(table, "Copula", described);
        sheet_put(table, "", "Kendall's tau",
                  numeral_digits(tr_copula_tau(family, parameter), 3).text);
        sheet_put_text(table, "Extremes that come together", together[family]);
        if (g >= inputs->stated_group_count) {
            sheet_note(table, "%s share the error of one fit, which their copula stands for.",
                       names);
        }
    }
}

static void add_correlations(const input_space *inputs, sheet *distributions, GPtrArray *sheets) {
    size_t axes[LARGEST_MATRIX];
    size_t count = 0;
    for (size_t axis = 0; axis < inputs->dimension; axis++) {
        if (!tr_joint_is_independent(inputs->joint, axis) && !tr_joint_group(inputs->joint, axis) &&
            count++ < LARGEST_MATRIX) {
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
    const size_t count = inputs->count - inputs->parameter_count;
    add_parameter_sheet(inputs, sheets);
    sheet *table = sheets_add(sheets, "Input", "Distributions of the inputs");
    for (size_t first = 0; first < count; first = input_run_end(inputs, first) + 1) {
        add_run_row(table, inputs, first);
        put_input(table, &inputs->all[first]);
    }
    put_descriptions(table, inputs, count);
    input_range_sheet(inputs, NULL, sheets);
    for (size_t first = 0; first < count; first = input_run_end(inputs, first) + 1) {
        if (inputs->all[first].data) {
            input_candidate_sheet(&inputs->all[first], sheets);
        }
    }
    input_field_sheet(inputs, sheets);
    add_correlations(inputs, table, sheets);
    input_copula_sheet(inputs, sheets);
}

static void add_input_record(records *table, const study_input *input) {
    double figures[4] = {NAN, NAN, NAN, NAN};
    input_moments(input, &figures[0], &figures[1]);
    if (input->distribution) {
        tr_distribution_get_truncation(input->distribution, &figures[2], &figures[3]);
    }
    records_add_text(table, input->name);
    records_add_text(table, input->unit);
    records_add_text(table, input_family_name(input));
    for (size_t i = 0; i < G_N_ELEMENTS(figures); i++) {
        records_add_figure(table, figures[i]);
    }
    records_add_text(table, input->in_model ? "true" : "false");
    input_bounds(input, &figures[0], &figures[1]);
    records_add_figure(table, figures[0]);
    for (size_t q = 0; q < G_N_ELEMENTS(key_quantiles); q++) {
        records_add_figure(table, input_quantile(input, key_quantiles[q].probability));
    }
    records_add_figure(table, figures[1]);
    records_add_figure(table, input->characteristic);
    records_add_figure(table, input->field ? (double)input->axis_count : (double)NAN);
    records_add_figure(table,
                       input->field ? tr_expansion_share(input->field->expansion) : (double)NAN);
}

records *input_table_records(const study_results *results) {
    records *table =
        records_new("input,unit,distribution,mean,std,lower,upper,in_model,lowest,"
                    "q001,q05,q50,q95,q999,highest,characteristic,terms,variance_held");
    for (size_t i = 0; i < results->study->inputs.count; i++) {
        add_input_record(table, &results->study->inputs.all[i]);
    }
    return table;
}
