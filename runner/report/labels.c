#include "report/labels.h"

#include "report/rows.h"

#include <float.h>
#include <math.h>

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

char *event_label(const study *plan, size_t event) {
    const study_event *named = &plan->events[event];
    if (is_limit_state(plan, event)) {
        return g_strdup(named->name);
    }
    const char *unit = plan->outputs[named->event.output].unit;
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
    if (source.kind != SOURCE_ORIGINAL) {
        g_snprintf(label.text, sizeof label.text, "N = %s", numeral_count(source.n).text);
    }
    return label;
}

char *source_label(result_source source) {
    return g_strconcat(kind_label(source.kind), source.kind == SOURCE_ORIGINAL ? "" : ", ",
                       size_label(source).text, NULL);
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
    return g_str_equal(row->method, "adaptive")
               ? g_steal_pointer(&source)
               : g_strconcat(source, ", ", method_label(row->method), NULL);
}

const char *status_meaning(const char *status) {
    static const translation MEANINGS[] = {
        {"ok", "the method met its target"},
        {"unconverged", "the method stopped short of its target, so do not rely on the figure"},
        {"no_failures", "no sample failed, so only an upper bound is known"},
        {"few_failures", "so few samples failed that the figure is only an order of magnitude"},
        {"no_design_point",
         "the search found no point on the limit state, which may be out of reach"},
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
