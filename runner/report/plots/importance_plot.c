#include "report/plots/importance_plot.h"

#include "analysis/importance/importance.h"
#include "analysis/results/rows.h"
#include "report/labels.h"
#include "report/plots/field_plots.h"

#include <math.h>

enum {
    MOST_PLOTS = 6,
    SHOWN_INPUTS = 15
};

/* An input's part where it resists, where it loads, and where it does neither or both. */
static void split_importance(const event_importance *event, const design_value *value,
                             double *parts) {
    parts[0] = parts[1] = 0;
    FOR_EACH(failure_region, region, event->regions) {
        FOR_EACH(design_value, there, region->values) {
            if (there->input == value->input && !event->is_diffuse && !isnan(there->alpha)) {
                parts[there->alpha > 0 ? 0 : 1] += region->share * there->alpha * there->alpha;
            }
        }
    }
    parts[2] = event->is_diffuse ? value->importance : 0;
    for (size_t k = 0; k < 3; k++) {
        parts[k] *= 100;
    }
}

static void add_event_plot(const study_spec *study, const event_importance *event,
                           GPtrArray *plots) {
    g_autoptr(GArray) values = design_values_by_importance(event);
    g_autofree char *label = event_label(study, event->answer->event);
    plot *figure = plots_add(plots, study->events[event->answer->event].name, "importance");
    figure->topic = TOPIC_DRIVERS;
    g_string_printf(figure->caption, "Which inputs drive %s.", label);
    plot_describe(figure, "Importance [%]", "", "place resistance load either total");
    plot_set_flag(figure, "diffuse", event->is_diffuse);
    for (guint i = 0; i < MIN(values->len, SHOWN_INPUTS); i++) {
        const design_value *value = &g_array_index(values, design_value, i);
        double parts[] = {0, 0, 0, 100 * value->importance};
        split_importance(event, value, parts);
        if (!isnan(value->importance)) {
            plot_begin_series(figure, value->input->name, (plot_style){0});
            plot_add(figure, i + 1, G_N_ELEMENTS(parts), parts, NULL);
        }
    }
    if (values->len > SHOWN_INPUTS) {
        g_string_append_printf(figure->caption, " These are the largest %d of %u.", SHOWN_INPUTS,
                               values->len);
    }
    plots_finish(plots, "importance.gp");
}

static void add_field_plots(const study_spec *study, const event_importance *event,
                            GPtrArray *plots) {
    const failure_region *region = &g_array_index(event->regions, failure_region, 0);
    const bool is_typical = event->regions->len == 1 && region->kind != TR_POINT_SAMPLE;
    add_fields_at_failure(study, event->answer->event, region->u,
                          is_typical ? NULL : "It can fail in other ways too.", plots);
}

/* Several thresholds of one output have much the same drivers, so one stands for them. */
static bool is_superseded(const study_results *results, const event_importance *event) {
    const study_event *own = &results->study->events[event->answer->event];
    FOR_EACH(event_importance, other, results->importance) {
        const study_event *rival = &results->study->events[other->answer->event];
        if (rival->event.output == own->event.output && rival->event.above == own->event.above &&
            other->regions->len > 0 &&
            (rival->has_target == own->has_target ? other > event : rival->has_target)) {
            return true;
        }
    }
    return false;
}

void add_importance_plots(const study_results *results, GPtrArray *plots) {
    const guint before = plots->len;
    FOR_EACH(event_importance, event, results->importance) {
        if (plots->len < before + MOST_PLOTS && event->regions->len > 0 &&
            !is_superseded(results, event)) {
            add_event_plot(results->study, event, plots);
            add_field_plots(results->study, event, plots);
        }
    }
}
