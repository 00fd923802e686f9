#include "report/labels.h"

#include "analysis/rows.h"

#include <float.h>
#include <math.h>

const char CORRELATED_INDICES_NOTE[] =
    "The inputs are correlated, so the indices refer to the independent variables of the Cholesky "
    "factor, in the study's order: each stands for the part of its input that the inputs before it "
    "do not explain, with that part's effect on the inputs after it. Another order gives other "
    "indices.";

const char SAMPLING_ERROR_NOTE[] = "A surrogate's Monte Carlo interval covers sampling error only: "
                                   "the surrogate's own error comes "
                                   "on top. Only the adaptive design's interval includes it.";

/* Each list of translations ends with the one for all other words. */
typedef struct {
    const char *word, *meaning;
} translation;

static const char *translate(const translation *list, const char *word) {
    while (list->word && !g_str_equal(list->word, word)) {
        list++;
    }
    return list->meaning;
}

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

const char *method_label(const char *method) {
    static const translation LABELS[] = {
        {"mc", "MC"}, {"form", "FORM"},     {"sorm", "SORM"}, {"sorm_hohenbichler", "SORM-H"},
        {"is", "IS"}, {"subset", "Subset"}, {NULL, NULL}};
    const char *label = translate(LABELS, method);
    return label ? label : method;
}

char *estimate_label(const reliability_row *row) {
    g_autofree char *source = source_label(row->source);
    return !*row->method || g_str_equal(row->method, "adaptive")
               ? g_steal_pointer(&source)
               : g_strconcat(source, ", ", method_label(row->method), NULL);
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

const char *status_meaning(const char *status) {
    static const translation MEANINGS[] = {
        {"ok", "the method met its target"},
        {"unconverged", "the method stopped short of its target, so do not rely on the figure"},
        {"no_failures", "no sample failed, so only an upper bound is known"},
        {"few_failures", "so few samples failed that the figure is only an order of magnitude"},
        {"no_design_point",
         "the search found no point on the limit state, which may be out of reach"},
        {"poor_surrogate", "the surrogate fits the model poorly, so do not rely on the figure"},
        {"not_applicable", "the method's assumption does not hold here"},
        {NULL, "do not rely on the figure; the warnings say why"}};
    return translate(MEANINGS, status);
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

input_facts describe_input(const study_input *input) {
    if (input->is_constant) {
        return (input_facts){"constant", input->value, 0, -HUGE_VAL, HUGE_VAL};
    }
    input_facts facts = {.distribution = tr_family_name(input->marginal.family),
                         .lower = input->marginal.lower,
                         .upper = input->marginal.upper};
    tr_marginal_moments(&input->marginal, &facts.mean, &facts.std);
    return facts;
}
