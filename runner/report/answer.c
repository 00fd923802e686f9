#include "report/answer.h"

#include "analysis/rows.h"
#include "report/labels.h"

#include <math.h>

enum {
    SUMMARY_ROWS = 24
};

numeral probability_numeral(const tr_estimate *estimate) {
    if (estimate->pf > 0 || !(estimate->pf_high > 0)) {
        return numeral_scientific(estimate->pf);
    }
    numeral bound;
    g_snprintf(bound.text, sizeof bound.text, "≤ %s", numeral_scientific(estimate->pf_high).text);
    return bound;
}

void put_estimate(sheet *table, const tr_estimate *estimate, const char *status) {
    g_autofree char *interval =
        g_strdup_printf("%s to %s", numeral_scientific(estimate->pf_low).text,
                        numeral_scientific(estimate->pf_high).text);
    sheet_put(table, "", PF_SYMBOL, probability_numeral(estimate).text);
    sheet_put(table, "", "95% interval", isnan(estimate->pf_high) ? NO_FIGURE : interval);
    sheet_put(table, "", "β", numeral_decimals(estimate->beta, 2).text);
    sheet_put_text(table, "Status", status);
    if (estimate->failed_runs > 0) {
        sheet_put(table, "", "Failed runs", numeral_count(estimate->failed_runs).text);
    }
    if (!g_str_equal(status, "ok")) {
        table->current->doubtful = true;
        sheet_note(table, "%s: %s.", status, status_meaning(status));
    }
}

static void note_reason(sheet *table, const ranked_estimate *best) {
    static const char *const REASONS[] = {
        [STANDING_WHOLE_ERROR] =
            "of the estimates that need no surrogate, or that allow for its "
            "error, it has the narrowest interval, leaving aside any that lies "
            "clearly below sampling on the model",
        [STANDING_SORM] =
            "it comes from the model itself, not from a surrogate. As a second-order "
            "approximation it has no interval, and misses any further region of failure",
        [STANDING_FORM] = "it comes from the model itself, not from a surrogate. As a first-order "
                          "approximation it has no interval, and is exact only for a limit state "
                          "that is flat in standard space",
        [STANDING_ADAPTIVE] = "it has not converged, but no other estimate accounts for its "
                              "surrogate's error. A larger budget continues from the stored runs",
        [STANDING_SAFER] = "the LRA and the PCE fit about as well overall, but differ here, where "
                           "no model runs tell which is right. This is the higher probability",
        [STANDING_SURROGATE] =
            "the model itself gave no sharp estimate, and this surrogate has the "
            "smallest ",
        [STANDING_ROUGH] =
            "it is rough, but it comes from the model itself, and no sharper estimate "
            "agrees with it",
        [STANDING_REFUTED] = "nothing better is known",
        [STANDING_NONE] = "no method gave a figure",
    };
    g_autofree char *label = estimate_label(best->row);
    sheet_note(table, "Why %s: %s%s.", label, REASONS[best->standing],
               best->standing == STANDING_SURROGATE ? best->error_name : "");
}

/* The range of the other estimates that met their targets. */
static void put_others(sheet *table, const GArray *entries) {
    double low = NAN;
    double high = NAN;
    for (guint i = 1; i < entries->len; i++) {
        const reliability_row *row = g_array_index(entries, ranked_estimate, i).row;
        if (is_ok(row)) {
            low = fmin(low, row->estimate.pf);
            high = fmax(high, row->estimate.pf);
        }
    }
    if (!isnan(low)) {
        g_autofree char *range =
            g_strconcat(numeral_scientific(low).text, low < high ? " to " : NULL,
                        numeral_scientific(high).text, NULL);
        sheet_put(table, "", "Other estimates", range);
    }
}

static void note_limits(sheet *table, const ranked_estimate *best) {
    const source_kind kind = best->row->source.kind;
    if (!isnan(best->row->estimate.pf) && isnan(best->row->estimate.pf_high)) {
        sheet_note(table, "FORM and SORM are approximations with no error bound: ok says only that "
                          "the search converged. They can be far off where the limit state is "
                          "curved or has several regions. Confirm the figure with `method: is`.");
    }
    if (kind == SOURCE_ORIGINAL && best->row->estimate.failed_runs > 0 &&
        !isnan(best->row->estimate.pf_high)) {
        sheet_note(table, "The probability leaves the failed runs out. If the model fails where "
                          "the system does, take the interval's upper end.");
    }
    if (kind == SOURCE_LRA || kind == SOURCE_PCE) {
        sheet_note(table, "%s", SAMPLING_ERROR_NOTE);
    }
}

/* The validation set is Monte Carlo on the model, though the study did not ask for that. */
static void add_contradiction(sheet *table, const study_results *results, const char *event,
                              const reliability_row *best) {
    if (results->validated->len == 0) {
        return;
    }
    const tr_estimate *counted = &g_array_index(results->validated, tr_estimate, best->event);
    if (estimate_gap(&best->estimate, counted) > 1 || estimate_gap(counted, &best->estimate) > 1) {
        sheet_add_row(table, event);
        put_estimate(table, counted, tr_verdict_name(counted->verdict));
        sheet_put_text(table, "From", "Validation set");
        sheet_note(table, "The validation set is shown where its own count of failures contradicts "
                          "the estimate below it. That count comes from the model itself.");
    }
}

static bool summary_is_full(sheet *table) {
    if (table->rows->len < SUMMARY_ROWS) {
        return false;
    }
    sheet_note(table, "The report has the rest.");
    return true;
}

static void add_answer(const ranking *ranks, bool in_full, GPtrArray *sheets) {
    const study_spec *study = ranks->results->study;
    sheet *table = sheets_add(sheets, "Event", "Failure probabilities: the most trusted estimates");
    for (size_t e = 0; e < study->event_count && (in_full || !summary_is_full(table)); e++) {
        if (ranks->of_event[e]->len == 0) {
            continue;
        }
        const ranked_estimate *best = &g_array_index(ranks->of_event[e], ranked_estimate, 0);
        g_autofree char *event = event_label(study, e);
        g_autofree char *source = estimate_label(best->row);
        if (best->standing != STANDING_WHOLE_ERROR) {
            add_contradiction(table, ranks->results, event, best->row);
        }
        sheet_add_row(table, event);
        put_estimate(table, &best->row->estimate, best->row->status);
        sheet_put_text(table, "From", source);
        if (in_full) {
            put_others(table, ranks->of_event[e]);
        }
        if (in_full && is_ok(best->row)) {
            sheet_note(table, "ok: %s.", status_meaning("ok"));
        }
        if (in_full || best->standing == STANDING_SAFER) {
            note_reason(table, best);
        }
        note_limits(table, best);
    }
}

void answer_sheets(const ranking *ranks, GPtrArray *sheets) {
    add_answer(ranks, true, sheets);
}

static char *describe_form(const surrogate_row *row) {
    const char *transform = transform_name(&row->surrogate);
    const char *fitted = transform && !g_str_equal(transform, "none") ? ", of the logarithm" : "";
    switch (row->source.kind) {
    case SOURCE_LRA:
        return g_strdup_printf("rank %g, degree %g%s", row->rank, row->degree, fitted);
    case SOURCE_PCE:
        return g_strdup_printf("degree %g, q %g, %g term%s%s", row->degree, row->q, row->terms,
                               row->terms == 1 ? "" : "s", fitted);
    default:
        return g_strdup("Gaussian process");
    }
}

void summary_sheets(const ranking *ranks, GPtrArray *sheets) {
    const study_results *results = ranks->results;
    sheet *table = sheets_add(sheets, "Output", "Surrogates and their relative errors");
    FOR_EACH(surrogate_row, row, results->surrogates) {
        if (summary_is_full(table)) {
            break;
        }
        g_autofree char *form = describe_form(row);
        sheet_add_row(table, results->study->outputs[row->output].name);
        sheet_put_text(table, "Model", kind_label(row->source.kind));
        sheet_put(table, "", "N", numeral_count(row->source.n).text);
        sheet_put_text(table, "Form", form);
        sheet_put(table, "", "Cross-validation", numeral_scientific(row->err_design).text);
        if (!isnan(row->err_validation)) {
            sheet_put(table, "", "Validation", numeral_scientific(row->err_validation).text);
        }
        if (row->failed_runs > 0) {
            sheet_put(table, "", "Failed runs", numeral_count(row->failed_runs).text);
        }
    }
    add_answer(ranks, false, sheets);
}
