#include "report/page/optimum_sheets.h"

#include "analysis/results/rows.h"
#include "analysis/sizing/sizing.h"
#include "report/labels.h"

#include <float.h>
#include <math.h>

/* A smaller gain in the objective is not worth more runs. */
static const double NOTABLE_GAIN = 0.005;

static const char *caption_for(const study_results *results) {
    switch (optimum_verdict(results)) {
    case TARGET_MET:
        return "Optimum: the best design that is shown to meet every target";
    case TARGET_MISSED:
        return "No design in the range meets every target. This one comes nearest";
    default:
        return results->sizing->feasible
                   ? "The best design so far, which is not yet shown to meet every target"
                   : "No design was found that meets every target, but that is not yet certain. "
                     "This one comes nearest";
    }
}

static void put_parameter(sheet *table, const study_results *results, size_t index) {
    const study_input *parameter = varied_input(results->study, index);
    const varied_parameter *varied = &results->study->sizing.varied[index];
    g_autofree char *label = label_with_unit(parameter->name, parameter->unit);
    g_autofree char *range =
        g_strdup_printf("%s to %s", numeral_digits(varied->lower, DBL_DIG).text,
                        numeral_digits(varied->upper, DBL_DIG).text);
    sheet_add_row(table, label);
    sheet_put(table, "", "Value", numeral_digits(parameter->value, DBL_DIG).text);
    sheet_put(table, "", "Range", range);
    if (parameter->value == varied->lower || parameter->value == varied->upper) {
        sheet_note(table, "%s is at the %s end of its range, so a wider range may do better.",
                   parameter->name, parameter->value == varied->lower ? "lower" : "upper");
    }
}

static void add_design(const study_results *results, GPtrArray *sheets) {
    const study_sizing *sizing = &results->study->sizing;
    const sizing_results *optimum = results->sizing;
    sheet *table = sheets_add(sheets, "Parameter", "%s", caption_for(results));
    for (size_t i = 0; i < sizing->count; i++) {
        put_parameter(table, results, i);
    }
    sheet_add_row(table, "Objective");
    sheet_put(table, "", "Value", numeral_digits(optimum->objective, 5).text);
    sheet_note(table, "The objective is the %s %s. All other results are for this design.",
               sizing->maximizes ? "largest" : "least", formula_text(sizing->objective));
    const double gain =
        (optimum->objective - optimum->hoped_objective) * (sizing->maximizes ? -1 : 1);
    if (optimum->feasible && gain > NOTABLE_GAIN * fabs(optimum->objective)) {
        sheet_note(table,
                   "The runs do not rule out an objective of %s. A larger budget may find a better "
                   "design.",
                   numeral_digits(optimum->hoped_objective, 4).text);
    } else if (!optimum->is_covered || (!optimum->feasible && !isnan(gain))) {
        sheet_note(table, "The runs do not rule out a better design. Raise `adaptive.budget`.");
    }
}

static void add_indices(const study_results *results, GPtrArray *sheets) {
    sheet *table = sheets_add(sheets, "Event", "Reliability indices of that design");
    FOR_EACH(answer_row, answer, results->answers) {
        const tr_estimate *estimate = &answer->row->estimate;
        const study_event *event = &results->study->events[answer->row->event];
        if (!event->has_target) {
            continue;
        }
        const numeral low = numeral_decimals(tr_reliability_index(estimate->pf_high), 3);
        const double high = tr_reliability_index(estimate->pf_low);
        g_autofree char *label = event_label(results->study, answer->row->event);
        g_autofree char *interval =
            isfinite(high) ? g_strdup_printf("%s to %s", low.text, numeral_decimals(high, 3).text)
                           : g_strdup_printf("above %s", low.text);
        sheet_add_row(table, label);
        sheet_put(table, "", "β", numeral_decimals(estimate->beta, 3).text);
        sheet_put(table, "", "95% interval", estimate->pf_high < 1 ? interval : NO_FIGURE);
        sheet_put(table, "", "Target", numeral_digits(event->target_beta, 4).text);
        sheet_put_text(table, "Verdict", verdict_name(answer->verdict));
        table->current->doubtful = answer->verdict != TARGET_MET;
    }
}

void optimum_sheets(const report_data *found, GPtrArray *sheets) {
    if (found->study->sizing.kind == SIZING_OPTIMIZE) {
        add_design(found->results, sheets);
        add_indices(found->results, sheets);
    }
}
