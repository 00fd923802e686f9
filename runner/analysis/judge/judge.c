#include "analysis/judge/judge.h"

#include "analysis/judge/answers.h"
#include "analysis/judge/causes.h"
#include "analysis/judge/evidence.h"
#include "analysis/judge/ranking.h"
#include "analysis/judge/warnings.h"
#include "analysis/results/rows.h"

static bool rests_on_poor_fit(const study_results *results, const reliability_row *row) {
    FOR_EACH(surrogate_row, surrogate, results->surrogates) {
        if (source_equal(surrogate->source, row->source) && surrogate_is_poor(surrogate) &&
            event_uses_output(results->study, row->event, surrogate->output)) {
            return true;
        }
    }
    return false;
}

void judge_own_status(reliability_row *row) {
    if (row->is_far_from_runs && estimate_is_finished(&row->estimate)) {
        row->estimate.verdict = TR_VERDICT_UNCONVERGED;
        row->cause = CAUSE_FAR_FROM_RUNS;
    }
    row->status = (estimate_status)row->estimate.verdict;
    row->cause = cause_of_verdict(row);
}

static estimate_cause surrogate_defect(const analysis_context *analysis,
                                       const reliability_row *row) {
    if (evidence_of_unseen_collapse(analysis, row)) {
        return CAUSE_COLLAPSE_UNSEEN;
    }
    if (rests_on_poor_fit(analysis->results, row)) {
        return CAUSE_POOR_FIT;
    }
    if (analysis->study->design.blind_spot && row->source.kind != SOURCE_ADAPTIVE) {
        return CAUSE_BLIND_SPOT;
    }
    if (evidence_of_ties(analysis, row->event)) {
        return CAUSE_ON_THRESHOLD;
    }
    return evidence_of_unrun_value(analysis, row).input ? CAUSE_UNRUN_VALUE : CAUSE_NONE;
}

static void judge_status(const analysis_context *analysis, reliability_row *row) {
    judge_own_status(row);
    const estimate_cause defect =
        estimate_trusts_surrogate(row) && estimate_is_finished(&row->estimate)
            ? surrogate_defect(analysis, row)
            : CAUSE_NONE;
    if (defect != CAUSE_NONE) {
        row->status = STATUS_POOR_SURROGATE;
        row->cause = defect;
    }
    if (row->estimator == ESTIMATOR_ADAPTIVE && row->status == STATUS_UNCONVERGED &&
        row->cause != CAUSE_NO_RESULTS && evidence_of_ties(analysis, row->event)) {
        row->cause = CAUSE_ON_THRESHOLD;
    }
}

void judge_results(const analysis_context *analysis) {
    study_results *results = analysis->results;
    GArray *const tables[] = {results->counts, results->reliability};
    for (size_t t = 0; t < G_N_ELEMENTS(tables); t++) {
        for (guint r = 0; r < tables[t]->len; r++) {
            judge_status(analysis, &g_array_index(tables[t], reliability_row, r));
        }
    }
    evidence_weigh(analysis);
    g_clear_pointer(&results->ranks, ranking_free);
    results->ranks = ranking_new(results);
    answers_choose(results);
    warnings_give(analysis);
}

target_verdict judge_target(const study_event *event, const tr_estimate *estimate) {
    if (!event->has_target) {
        return TARGET_NONE;
    }
    if (estimate->verdict != TR_VERDICT_OK) {
        return TARGET_UNDECIDED;
    }
    if (tr_reliability_index(estimate->pf_high) >= event->target_beta) {
        return TARGET_MET;
    }
    return tr_reliability_index(estimate->pf_low) < event->target_beta ? TARGET_MISSED
                                                                       : TARGET_UNDECIDED;
}

study_outcome judge_outcome(const study_results *results) {
    study_outcome outcome = {0};
    FOR_EACH(reliability_row, row, results->reliability) {
        outcome.unconverged += !estimate_is_finished(&row->estimate);
    }
    FOR_EACH(answer_row, answer, results->answers) {
        outcome.contradicted += answer->row->evidence == EVIDENCE_CONTRADICTED;
        outcome.missed += answer->verdict == TARGET_MISSED;
    }
    return outcome;
}
