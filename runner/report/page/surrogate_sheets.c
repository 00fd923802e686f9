/* The surrogates, their errors, and what they know of the response. */
#include "report/page/layouts.h"

#include "analysis/results/rows.h"
#include "report/labels.h"

#include <float.h>
#include <math.h>

static void put_parameter(sheet *table, const report_data *found, const surrogate_row *row,
                          const char *column, const char *head, double value) {
    if (!isnan(value)) {
        sheet_put(table, "", head, column_numeral(column, value).text);
        comparison_put_asides(found->comparison, row, column, table, "", head);
    }
}

static void put_surrogate(sheet *table, const report_data *found, const surrogate_row *row) {
    static const char *const DESIGN_ERRORS[] = {[SOURCE_LRA] = "3-fold error",
                                                [SOURCE_PCE] = "Corrected leave-one-out error",
                                                [SOURCE_ADAPTIVE] = "Leave-one-out error"};
    sheet_add_row(table, numeral_count(row->source.n).text);
    put_parameter(table, found, row, "rank", "Rank", row->rank);
    put_parameter(table, found, row, "q", "q", row->q);
    put_parameter(table, found, row, "degree", "Degree", row->degree);
    put_parameter(table, found, row, "terms", "Terms", row->terms);
    put_parameter(table, found, row, "err_design", DESIGN_ERRORS[row->source.kind],
                  row->err_design);
    put_parameter(table, found, row, "err_validation", "Validation error", row->err_validation);
    const char *transform = transform_name(&row->surrogate);
    if (transform && !g_str_equal(transform, "none")) {
        sheet_put_text(table, "Transform", transform);
    }
    if (row->failed_runs > 0 || table->columns->len == 0) {
        sheet_put(table, "", "Runs left out", numeral_count(row->failed_runs).text);
    }
}

void surrogate_sheets(const report_data *found, GPtrArray *sheets) {
    for (size_t output = 0; output < found->study->output_count; output++) {
        for (source_kind kind = SOURCE_LRA; kind <= SOURCE_ADAPTIVE; kind++) {
            sheet *table =
                sheets_add(sheets, "N", "%s surrogates of %s: parameters and relative errors",
                           kind_label(kind), found->study->outputs[output].name);
            FOR_EACH(surrogate_row, row, found->results->surrogates) {
                if (row->output == output && row->source.kind == kind) {
                    put_surrogate(table, found, row);
                }
            }
        }
    }
}

/* Adds a sheet for each output, and gives the index of the first. With no corner, the output and
 * its unit stand there. */
static size_t add_output_sheets(const study_spec *study, const char *corner, const char *subject,
                                bool with_unit, GPtrArray *sheets) {
    const size_t first = sheets->len;
    for (size_t i = 0; i < study->output_count; i++) {
        g_autofree char *label = label_with_unit(study->outputs[i].name, study->outputs[i].unit);
        sheets_add(sheets, corner ? corner : label, "%s of %s", subject,
                   with_unit ? label : study->outputs[i].name);
    }
    return first;
}

void conditional_sheets(const report_data *found, GPtrArray *sheets) {
    const study_spec *study = found->study;
    const size_t first =
        add_output_sheets(study, NULL, "Relative errors beyond the thresholds", false, sheets);
    sheet *limit_states =
        sheets_add(sheets, "Limit state", "Relative errors where a limit state fails");
    FOR_EACH(conditional_row, row, found->results->conditional) {
        sheet *table = is_limit_state(study, row->event)
                           ? limit_states
                           : sheets->pdata[first + study->events[row->event].event.output];
        const char *group = kind_label(row->source.kind);
        const numeral head = size_label(row->source);
        select_event_row(table, study, row->event);
        sheet_put(table, "", "Points", numeral_count(row->points).text);
        put_with_failures(table, group, head.text, numeral_scientific(row->error).text,
                          row->failed_runs);
        comparison_put_asides(found->comparison, row, "err_conditional", table, group, head.text);
    }
}

void moment_sheets(const report_data *found, GPtrArray *sheets) {
    const size_t first = add_output_sheets(found->study, "From", "Moments", true, sheets);
    FOR_EACH(moment_row, row, found->results->moments) {
        sheet *table = sheets->pdata[first + row->output];
        g_autofree char *source = source_label(row->source);
        sheet_add_row(table, source);
        put_with_failures(table, "", "Mean", numeral_digits(row->mean, 5).text, row->failed_runs);
        put_with_failures(table, "", "Standard deviation", numeral_digits(row->std, 5).text,
                          row->failed_runs);
    }
}

void quantile_sheets(const report_data *found, GPtrArray *sheets) {
    const size_t first = add_output_sheets(found->study, "Probability", "Quantiles", true, sheets);
    FOR_EACH(quantile_row, row, found->results->quantiles) {
        sheet *table = sheets->pdata[first + row->output];
        sheet_select_row(table, numeral_digits(row->probability, DBL_DIG).text);
        put_with_failures(table, kind_label(row->source.kind), size_label(row->source).text,
                          numeral_digits(row->value, 5).text, row->failed_runs);
    }
}

void sensitivity_sheets(const report_data *found, GPtrArray *sheets) {
    const size_t first = add_output_sheets(found->study, "Input", "Sobol' indices", false, sheets);
    FOR_EACH(sensitivity_row, row, found->results->sensitivity) {
        sheet *table = sheets->pdata[first + row->output];
        g_autofree char *source = source_label(row->source);
        sheet_select_row(table, found->study->inputs.all[row->input].name);
        sheet_put(table, source, "First", numeral_decimals(row->first, 3).text);
        sheet_put(table, source, "Total", numeral_decimals(row->total, 3).text);
        if (found->study->inputs.correlated) {
            sheet_note(table, "%s", CORRELATED_INDICES_NOTE);
        }
        if (row->note) {
            sheet_note(table, "%s: %s.", source, row->note);
        }
        if (row->failed_runs > 0) {
            sheet_note(table, "%s leaves out the runs that gave no outputs: %s.", source,
                       numeral_count(row->failed_runs).text);
        }
    }
}
