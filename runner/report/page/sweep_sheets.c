#include "report/page/sweep_sheets.h"

#include "analysis/results/rows.h"
#include "analysis/sizing/sizing.h"
#include "report/answer.h"
#include "report/labels.h"
#include "report/tables/sweep_table.h"

#include <float.h>

enum {
    SUMMARY_ROWS = 36
};

static void add_point(sheet *table, const sweep_row *point, bool with_threshold) {
    const study_spec *study = point->study;
    const study_event *event = &study->events[point->row.event];
    sheet_add_row(table, numeral_digits(varied_input(study, 0)->value, FLT_DIG).text);
    for (size_t i = 1; i < study->sizing.count; i++) {
        const study_input *parameter = varied_input(study, i);
        /* The space keeps it apart from a column of the same name. */
        g_autofree char *label = label_with_unit(parameter->name, parameter->unit);
        g_autofree char *head = g_strconcat(" ", label, NULL);
        sheet_put(table, "", head, numeral_digits(parameter->value, FLT_DIG).text);
    }
    if (with_threshold) {
        sheet_put(table, "", "Threshold", numeral_digits(event->event.threshold, FLT_DIG).text);
    }
    put_judged_estimate(table, &point->row);
    if (event->has_target) {
        sheet_put(table, "", "Target β", numeral_digits(event->target_beta, 3).text);
        sheet_put_text(table, "Verdict", verdict_name(point->verdict));
    }
}

static void add_sweep(const report_data *found, size_t most_rows, GPtrArray *sheets) {
    const study_spec *study = found->study;
    if (study->sizing.kind != SIZING_SWEEP) {
        return;
    }
    const study_input *first = varied_input(study, 0);
    g_autofree char *corner = label_with_unit(first->name, first->unit);
    g_autofree char *stated = sizing_describe_design(study);
    sheet *table = NULL;
    size_t rows = 0;
    for (size_t e = 0; e < study->event_count && rows < most_rows; e++) {
        g_autofree char *label = sweep_event_label(found->results, e);
        const bool moves = sweep_moves_threshold(found->results, e);
        table = sheets_add(sheets, corner, "Sweep of %s", label);
        FOR_EACH(sweep_row, point, found->results->sizing->sweep) {
            if (point->row.event == e && rows++ < most_rows) {
                add_point(table, point, moves);
            }
        }
    }
    if (table) {
        sheet_note(table, "%sAll other results are for %s.",
                   found->results->sizing->sweep->len > most_rows ? "sweep.csv has the rest. " : "",
                   stated);
    }
}

void sweep_sheets(const report_data *found, GPtrArray *sheets) {
    add_sweep(found, SIZE_MAX, sheets);
}

void sweep_summary(const report_data *found, GPtrArray *sheets) {
    add_sweep(found, SUMMARY_ROWS, sheets);
}
