#include "analysis/results/estimate.h"

#include <math.h>

const char *source_name(source_kind kind) {
    static const char *const NAMES[] = {[SOURCE_ORIGINAL] = "original",
                                        [SOURCE_LRA] = "lra",
                                        [SOURCE_PCE] = "pce",
                                        [SOURCE_ADAPTIVE] = "adaptive"};
    return NAMES[kind];
}

const char *estimator_name(estimator method) {
    switch (method) {
    case ESTIMATOR_SORM_HOHENBICHLER:
        return "sorm_hohenbichler";
    case ESTIMATOR_ADAPTIVE:
        return "adaptive";
    case ESTIMATOR_VALIDATION:
    case ESTIMATOR_DESIGN:
        return tr_method_name(TR_METHOD_MC);
    default:
        return tr_method_name((tr_method)method);
    }
}

const char *status_name(estimate_status status) {
    return status == STATUS_POOR_SURROGATE ? "poor_surrogate" : tr_verdict_name((tr_verdict)status);
}

const char *evidence_name(estimate_evidence evidence) {
    static const char *const NAMES[] = {[EVIDENCE_BOUNDED] = "bounded",
                                        [EVIDENCE_UNBOUNDED] = "unbounded",
                                        [EVIDENCE_CONTRADICTED] = "contradicted"};
    return NAMES[evidence];
}

const char *verdict_name(target_verdict verdict) {
    static const char *const NAMES[] = {[TARGET_NONE] = "",
                                        [TARGET_MET] = "met",
                                        [TARGET_MISSED] = "missed",
                                        [TARGET_UNDECIDED] = "undecided"};
    return NAMES[verdict];
}

bool source_equal(result_source a, result_source b) {
    return a.kind == b.kind && a.n == b.n;
}

bool estimator_is_approximation(estimator method) {
    return method == ESTIMATOR_FORM || method == ESTIMATOR_SORM ||
           method == ESTIMATOR_SORM_HOHENBICHLER;
}

bool estimate_trusts_surrogate(const reliability_row *row) {
    return row->source.kind != SOURCE_ORIGINAL && row->estimator != ESTIMATOR_ADAPTIVE;
}

bool estimate_is_finished(const tr_estimate *estimate) {
    return estimate->verdict == TR_VERDICT_OK || estimate->verdict == TR_VERDICT_NO_FAILURES ||
           estimate->verdict == TR_VERDICT_FEW_FAILURES;
}

bool estimate_has_interval(const tr_estimate *estimate) {
    return isfinite(estimate->pf_low) && isfinite(estimate->pf_high);
}

double estimate_halfwidth(const tr_estimate *estimate) {
    return fmax(tr_reliability_index(estimate->pf_low) - estimate->beta,
                estimate->beta - tr_reliability_index(estimate->pf_high)) /
           fmax(fabs(estimate->beta), 1);
}

double estimate_gap(const tr_estimate *low, const tr_estimate *high) {
    return fmin(high->pf_low, high->pf) / fmax(low->pf_high, low->pf);
}
