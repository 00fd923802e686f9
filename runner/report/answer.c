#include "report/answer.h"

#include "analysis/judge/causes.h"
#include "analysis/judge/ranking.h"
#include "analysis/results/rows.h"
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

static void put_figures(sheet *table, const tr_estimate *estimate, const char *interval,
                        estimate_status status) {
    sheet_put(table, "", PF_SYMBOL, probability_numeral(estimate).text);
    sheet_put(table, "", "95% interval", interval);
    sheet_put(table, "", "β", numeral_decimals(estimate->beta, 2).text);
    sheet_put_text(table, "Status", status_name(status));
    if (estimate->failed_runs > 0) {
        sheet_put(table, "", "Without a result", numeral_count(estimate->failed_runs).text);
    }
    table->current->doubtful = status != STATUS_OK;
}

static char *format_interval(const tr_estimate *estimate) {
    return isnan(estimate->pf_high)
               ? g_strdup(NO_FIGURE)
               : g_strdup_printf("%s to %s", numeral_scientific(estimate->pf_low).text,
                                 numeral_scientific(estimate->pf_high).text);
}

void put_estimate(sheet *table, const tr_estimate *estimate, estimate_status status) {
    g_autofree char *interval = format_interval(estimate);
    put_figures(table, estimate, interval, status);
    if (status != STATUS_OK) {
        sheet_note(table, "%s: %s.", status_name(status), status_meaning(status));
    }
}

static void note_cause(sheet *table, const reliability_row *row) {
    g_autofree char *label = estimate_label(row);
    sheet_note(table, "%s (%s): %s. %s", status_name(row->status), label,
               row->cause == CAUSE_SMALL_SAMPLE ? status_meaning(row->status)
                                                : cause_explanation(row->cause),
               cause_next_step(row->cause));
}

static void note_evidence(sheet *table, const reliability_row *row) {
    if (row->evidence == EVIDENCE_CONTRADICTED) {
        table->current->doubtful = true;
        sheet_note(table, "contradicted: runs of the model speak against the figure.");
    } else if (row->evidence == EVIDENCE_BOUNDED || (isnan(row->estimate.pf) && !is_ok(row))) {
        return;
    } else if (estimator_is_approximation(row->estimator)) {
        sheet_note(table, "unbounded: FORM and SORM are approximations with no error bound, and ok "
                          "says only that the search converged. They can be far off where the "
                          "limit state is curved or has several regions. For a bounded estimate, "
                          "add `adaptive`, or `method: is` under `reliability.on_model`.");
    } else if (row->source.kind == SOURCE_ORIGINAL) {
        sheet_note(table, "unbounded: several inputs have no effect at the design point. If they "
                          "cause failure within a band of values, importance sampling may miss it. "
                          "For a bounded estimate, add `adaptive`, or `method: subset` under "
                          "`reliability.on_model`.");
    } else {
        sheet_note(table, "unbounded: nothing bounds the surrogate's error in the tail, so the "
                          "figure can be far off. The CSV tables' interval covers sampling error "
                          "only. For a bounded estimate, add `adaptive` with a budget of runs.");
    }
}

/* An interval that leaves the surrogate's error out would pass for a bound, so it is not shown. */
void put_judged_estimate(sheet *table, const reliability_row *row) {
    g_autofree char *interval =
        estimate_trusts_surrogate(row) ? g_strdup(NO_FIGURE) : format_interval(&row->estimate);
    put_figures(table, &row->estimate, interval, row->status);
    sheet_put_text(table, "Evidence", evidence_name(row->evidence));
    if (!is_ok(row)) {
        note_cause(table, row);
    }
    note_evidence(table, row);
}

static void put_verdict(sheet *table, const study_spec *study, const answer_row *answer) {
    if (answer->verdict == TARGET_NONE) {
        return;
    }
    sheet_put(table, "", "Target β",
              numeral_digits(study->events[answer->row->event].target_beta, 3).text);
    sheet_put_text(table, "Verdict", verdict_name(answer->verdict));
    if (answer->verdict == TARGET_UNDECIDED) {
        sheet_note(table, "undecided: %s.",
                   is_ok(answer->row) && answer->row->evidence == EVIDENCE_BOUNDED
                       ? "the target lies within the interval. More runs would narrow it"
                       : "only an estimate that is both ok and bounded decides a target");
    }
}

static void add_row(sheet *table, const study_spec *study, const reliability_row *row,
                    const answer_row *answer) {
    g_autofree char *event = event_label(study, row->event);
    g_autofree char *source = estimate_label(row);
    sheet_add_row(table, event);
    put_judged_estimate(table, row);
    if (answer) {
        put_verdict(table, study, answer);
    }
    sheet_put_text(table, "From", source);
}

static bool summary_is_full(sheet *table) {
    if (table->rows->len < SUMMARY_ROWS) {
        return false;
    }
    sheet_note(table, "The report has the rest.");
    return true;
}

static void add_answer(sheet *table, const study_results *results, const answer_row *answer,
                       bool in_full) {
    const reliability_row *row = answer->row;
    add_row(table, results->study, row, answer);
    if (in_full && is_ok(row)) {
        sheet_note(table, "ok: %s.", status_meaning(STATUS_OK));
    }
    const bool had_choice = results->ranks->of_event[row->event]->len > 1 || answer->overruled;
    if ((in_full && had_choice) || answer->is_cautious) {
        g_autofree char *label = estimate_label(row);
        sheet_note(table, "Why %s: %s.", label, answer->reason);
    }
    if (row->source.kind == SOURCE_ORIGINAL && row->estimate.failed_runs > 0 &&
        !isnan(row->estimate.pf_high)) {
        sheet_note(table, "The probability leaves the runs without a result out. If the solver "
                          "stops where the structure fails, take the interval's upper end.");
    }
    if (answer->overruled) {
        add_row(table, results->study, answer->overruled, NULL);
    }
}

static void add_answers(const study_results *results, bool in_full, GPtrArray *sheets) {
    sheet *table = sheets_add(sheets, "Event", "Failure probabilities: the most trusted estimates");
    FOR_EACH(answer_row, answer, results->answers) {
        if (!in_full && summary_is_full(table)) {
            break;
        }
        add_answer(table, results, answer, in_full);
    }
    /* These decide the exit status, whether or not they are answers. */
    FOR_EACH(reliability_row, row, results->reliability) {
        if (!estimate_is_finished(&row->estimate) && table->notes->len < SUMMARY_ROWS) {
            note_cause(table, row);
        }
    }
}

void answer_sheets(const study_results *results, GPtrArray *sheets) {
    add_answers(results, true, sheets);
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

void surrogate_summary(const study_results *results, GPtrArray *sheets) {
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
            sheet_put(table, "", "Runs left out", numeral_count(row->failed_runs).text);
        }
    }
}

void answer_summary(const study_results *results, GPtrArray *sheets) {
    add_answers(results, false, sheets);
}
