#include "report/page/layouts.h"

#include "analysis/results/rows.h"
#include "report/answer.h"
#include "report/labels.h"

#include <float.h>

void put_with_failures(sheet *table, const char *group, const char *head, const char *figure,
                       uint64_t failed_runs) {
    g_autofree char *cell = g_strconcat(figure, failed_runs > 0 ? " [" : NULL,
                                        numeral_count(failed_runs).text, "]", NULL);
    sheet_put(table, group, head, cell);
    if (failed_runs > 0) {
        sheet_note(table, "In brackets: the runs without a result that touch the figure.");
    }
}

void select_event_row(sheet *table, const study_spec *study, size_t event) {
    const study_event *named = &study->events[event];
    g_autofree char *threshold =
        g_strconcat(named->event.above ? "≥ " : "≤ ",
                    numeral_digits(named->event.threshold, DBL_DIG).text, NULL);
    sheet_select_row(table, is_limit_state(study, event) ? named->name : threshold);
}

static bool has_several_methods(const ranking *ranks, result_source source) {
    for (size_t e = 0; e < ranks->results->study->event_count; e++) {
        size_t count = 0;
        FOR_EACH(ranked_estimate, entry, ranks->of_event[e]) {
            count += source_equal(entry->row->source, source);
        }
        if (count > 1) {
            return true;
        }
    }
    return false;
}

/* The column is named by the method on the model, and by the design's size on a surrogate. */
static void put_figure(sheet *table, const report_data *found, const reliability_row *row,
                       const char *column, numeral figure) {
    const bool original = row->source.kind == SOURCE_ORIGINAL;
    const bool by_method = !original && has_several_methods(found->ranks, row->source);
    g_autofree char *group = g_strconcat(kind_label(row->source.kind), by_method ? ", " : NULL,
                                         method_label(row->estimator), NULL);
    const numeral size = size_label(row->source);
    const char *head = original ? method_label(row->estimator) : size.text;
    const bool stands = is_ok(row) && row->evidence != EVIDENCE_CONTRADICTED;
    g_autofree char *cell = g_strconcat(figure.text, stands ? "" : " †", NULL);
    select_event_row(table, found->study, row->event);
    put_with_failures(table, group, head, cell, row->estimate.failed_runs);
    comparison_put_asides(found->comparison, row, column, table, group, head);
    if (!stands) {
        sheet_note(table, "† Not ok, or contradicted: see the table of all estimates.");
    }
    if (row->estimator == ESTIMATOR_SORM_HOHENBICHLER) {
        sheet_note(table, "SORM is by Breitung's formula, and SORM-H by Hohenbichler's.");
    }
}

/* The limit states share their sheets, as `output` output_count. */
static void add_threshold_sheets(const report_data *found, size_t output, GPtrArray *sheets) {
    const study_spec *study = found->study;
    const bool limit_states = output == study->output_count;
    const char *name = limit_states ? "the limit states" : study->outputs[output].name;
    g_autofree char *corner =
        limit_states ? g_strdup("Limit state") : label_with_unit(name, study->outputs[output].unit);
    sheet *probabilities = sheets_add(sheets, corner, "Failure probabilities for %s", name);
    sheet *indices = sheets_add(sheets, corner, "Reliability indices for %s", name);
    sheet *runs = sheets_add(sheets, corner, "Model runs for the probabilities of %s", name);
    for (source_kind kind = SOURCE_ORIGINAL; kind <= SOURCE_ADAPTIVE; kind++) {
        FOR_EACH(reliability_row, row, found->results->reliability) {
            if (row->source.kind != kind ||
                MIN(study->events[row->event].event.output, study->output_count) != output) {
                continue;
            }
            put_figure(probabilities, found, row, "pf", probability_numeral(&row->estimate));
            put_figure(indices, found, row, "beta", numeral_decimals(row->estimate.beta, 2));
            if (kind == SOURCE_ORIGINAL) {
                put_figure(runs, found, row, "model_runs", numeral_count(row->estimate.runs));
            }
        }
    }
}

void answer_layout(const report_data *found, GPtrArray *sheets) {
    const guint first = sheets->len;
    answer_sheets(found->results, sheets);
    ((sheet *)sheets->pdata[first])->style = SHEET_CARDS;
}

void reliability_sheets(const report_data *found, GPtrArray *sheets) {
    for (size_t output = 0; output <= found->study->output_count; output++) {
        add_threshold_sheets(found, output, sheets);
    }
    estimate_sheets(found, sheets);
}

void estimate_sheets(const report_data *found, GPtrArray *sheets) {
    sheet *table = sheets_add(sheets, "Event", "All estimates");
    FOR_EACH(reliability_row, row, found->results->reliability) {
        g_autofree char *event = event_label(found->study, row->event);
        g_autofree char *source = estimate_label(row);
        sheet_add_row(table, event);
        sheet_put_text(table, "From", source);
        sheet_put(table, "", "Model runs", numeral_count(row->estimate.runs).text);
        put_judged_estimate(table, row);
    }
}

/* Adds a sheet for each event, and gives the index of the first. */
static size_t add_event_sheets(const study_spec *study, const char *corner, const char *subject,
                               GPtrArray *sheets) {
    const size_t first = sheets->len;
    for (size_t e = 0; e < study->event_count; e++) {
        g_autofree char *event = event_label(study, e);
        sheets_add(sheets, corner, "%s for %s", subject, event);
    }
    return first;
}

void design_point_sheets(const report_data *found, GPtrArray *sheets) {
    const size_t first = add_event_sheets(found->study, "Input", "Design point", sheets);
    FOR_EACH(design_point_row, row, found->results->design_points) {
        sheet *table = sheets->pdata[first + row->event];
        const study_input *input = &found->study->inputs.all[row->input];
        g_autofree char *label = label_with_unit(input->name, input->unit);
        g_autofree char *source = source_label(row->source);
        sheet_select_row(table, label);
        sheet_put(table, source, "Value", numeral_digits(row->x, 5).text);
        sheet_put(table, source, "Standard", numeral_decimals(row->u, 3).text);
        sheet_put(table, source, "Importance", numeral_decimals(row->importance, 3).text);
        if (found->study->inputs.correlated) {
            sheet_note(table,
                       "The inputs are correlated, so standard values and importances refer to the "
                       "independent variables of the Cholesky factor, in the study's order.");
        }
    }
}

void adaptive_sheets(const report_data *found, GPtrArray *sheets) {
    const size_t first = add_event_sheets(found->study, "Model runs", "Adaptive estimates", sheets);
    FOR_EACH(adaptive_row, row, found->results->adaptive) {
        sheet *table = sheets->pdata[first + row->event];
        sheet_add_row(table, numeral_count(row->estimate.runs).text);
        put_estimate(table, &row->estimate, (estimate_status)row->estimate.verdict);
    }
}
