#include "report/labels.h"

#include "analysis/results/rows.h"

#include <float.h>
#include <math.h>

const char CORRELATED_INDICES_NOTE[] =
    "The inputs are correlated, so the indices refer to the independent variables of the Cholesky "
    "factor, in the study's order: each stands for the part of its input that the inputs before it "
    "do not explain, with that part's effect on the inputs after it. Another order gives other "
    "indices.";

char *label_with_unit(const char *name, const char *unit) {
    return unit && *unit ? g_strdup_printf("%s [%s]", name, unit) : g_strdup(name);
}

const char *response_name(const study_spec *study, size_t output) {
    return output < study->output_count ? study->outputs[output].name
                                        : study->limit_states[output - study->output_count].name;
}

char *event_label(const study_spec *study, size_t event) {
    const study_event *named = &study->events[event];
    if (is_limit_state(study, event)) {
        return g_strdup(named->name);
    }
    const char *unit = study->outputs[named->event.output].unit;
    return g_strdup_printf("%s %s %s%s%s", named->name, named->event.above ? "≥" : "≤",
                           numeral_digits(named->event.threshold, DBL_DIG).text, unit ? " " : "",
                           unit ? unit : "");
}

const char *kind_label(source_kind kind) {
    static const char *const LABELS[] = {[SOURCE_ORIGINAL] = "Model",
                                         [SOURCE_LRA] = "LRA",
                                         [SOURCE_PCE] = "PCE",
                                         [SOURCE_ADAPTIVE] = "Adaptive"};
    return LABELS[kind];
}

numeral size_label(result_source source) {
    numeral label = {""};
    if (source.n > 0) {
        g_snprintf(label.text, sizeof label.text, "N = %s", numeral_count(source.n).text);
    }
    return label;
}

char *source_label(result_source source) {
    return g_strconcat(kind_label(source.kind), source.n > 0 ? ", " : "", size_label(source).text,
                       NULL);
}

const char *method_label(estimator method) {
    static const char *const LABELS[] = {[ESTIMATOR_MC] = "MC",
                                         [ESTIMATOR_FORM] = "FORM",
                                         [ESTIMATOR_SORM] = "SORM",
                                         [ESTIMATOR_IS] = "IS",
                                         [ESTIMATOR_SUBSET] = "Subset",
                                         [ESTIMATOR_SORM_HOHENBICHLER] = "SORM-H",
                                         [ESTIMATOR_ADAPTIVE] = "own estimate",
                                         [ESTIMATOR_VALIDATION] = "Validation set",
                                         [ESTIMATOR_DESIGN] = "Design"};
    return LABELS[method];
}

char *estimate_label(const reliability_row *row) {
    if (row->estimator == ESTIMATOR_VALIDATION || row->estimator == ESTIMATOR_DESIGN) {
        return g_strdup(method_label(row->estimator));
    }
    g_autofree char *source = source_label(row->source);
    return row->estimator == ESTIMATOR_ADAPTIVE
               ? g_steal_pointer(&source)
               : g_strconcat(source, ", ", method_label(row->estimator), NULL);
}

numeral column_numeral(const char *column, double value) {
    if (g_str_has_prefix(column, "pf") || g_str_has_prefix(column, "err_")) {
        return numeral_scientific(value);
    }
    if (g_str_equal(column, "beta")) {
        return numeral_decimals(value, 2);
    }
    const bool is_count = value >= 0 && value < (double)UINT64_MAX && value == floor(value);
    return is_count ? numeral_count((uint64_t)value) : numeral_digits(value, 3);
}

const char *status_meaning(estimate_status status) {
    static const char *const MEANINGS[] = {
        [STATUS_OK] = "the method converged",
        [STATUS_UNCONVERGED] = "the method did not converge, so do not rely on the figure",
        [STATUS_NO_FAILURES] = "no sample failed, so only an upper bound is known",
        [STATUS_FEW_FAILURES] =
            "so few samples failed that the figure is only an order of magnitude",
        [STATUS_NO_DESIGN_POINT] =
            "the search found no point on the limit state, which may be out of reach",
        [STATUS_NOT_APPLICABLE] = "the method's assumption does not hold here",
        [STATUS_POOR_SURROGATE] =
            "the surrogate fits the model poorly, so do not rely on the figure"};
    return MEANINGS[status];
}

const char *transform_name(const any_surrogate *surrogate) {
    static const char *const NAMES[] = {[TR_TRANSFORM_NONE] = "none",
                                        [TR_TRANSFORM_LOG] = "log",
                                        [TR_TRANSFORM_NEGATIVE_LOG] = "negative_log"};
    if (surrogate->lra) {
        return NAMES[surrogate->lra->transform];
    }
    return surrogate->pce ? NAMES[surrogate->pce->transform] : NULL;
}
