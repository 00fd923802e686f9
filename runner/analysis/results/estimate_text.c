#include "analysis/results/estimate_text.h"

#include "analysis/results/rows.h"

#include <math.h>

char *event_in_words(const study_spec *study, size_t event) {
    const study_event *named = &study->events[event];
    return is_limit_state(study, event)
               ? g_strdup(named->name)
               : g_strdup_printf("%s %s %g", named->name, named->event.above ? "above" : "below",
                                 named->event.threshold);
}

char *estimate_in_brief(const tr_estimate *estimate) {
    if (isfinite(estimate->beta)) {
        return g_strdup_printf("pf %.1e, beta %.2f", estimate->pf, estimate->beta);
    }
    if (estimate->pf > 0) {
        return g_strdup_printf("pf %.1e", estimate->pf);
    }
    return estimate->pf_high > 0 ? g_strdup_printf("pf at most %.1e", estimate->pf_high) : NULL;
}

void estimate_append_line(GString *lines, const study_spec *study, size_t event,
                          const tr_estimate *estimate, estimate_status status) {
    g_autofree char *name = event_in_words(study, event);
    g_autofree char *brief = estimate_in_brief(estimate);
    g_string_append_printf(lines, "%s%s: %s", lines->len > 0 ? "\n" : "", name,
                           brief ? brief : "no figure");
    if (estimate->pf > 0 && estimate_has_interval(estimate)) {
        g_string_append_printf(lines, " (pf from %.1e to %.1e)", estimate->pf_low,
                               estimate->pf_high);
    }
    g_string_append_printf(lines, ", %s", status_name(status));
}
