#include "report/plots/figures.h"

#include "analysis/results/rows.h"
#include "report/labels.h"
#include "report/plots/plot_styles.h"

#include <math.h>

/* Elements that are this much safer than the whole series do not stretch the axis. */
static const double DEPTH = 1e-4;

static void add_series_plot(const study_results *results, size_t event, GPtrArray *plots) {
    const study_event *named = &results->study->events[event];
    plot *figure = plots_add(plots, named->name, "series");
    g_autofree char *label = event_label(results->study, event);
    figure->topic = TOPIC_DRIVERS;
    g_string_printf(figure->caption,
                    "The probability of %s at each element of the series, and anywhere up to it, "
                    "by the adaptive surrogate. These curves have no interval of their own.",
                    label);
    const char *along = is_limit_state(results->study, event)
                            ? NULL
                            : results->study->outputs[named->event.output].along;
    plot_describe(figure, along ? along : "Element", "Failure probability", "along pf");
    figure->floor = 0;
    FOR_EACH(series_row, row, results->series) {
        figure->floor = fmax(figure->floor, row->event == event ? DEPTH * row->pf_cumulative : 0);
    }
    for (int at_element = 0; at_element <= 1; at_element++) {
        plot_begin_series(figure, at_element ? "At this element" : "Up to this element",
                          (plot_style){at_element ? 0x0072B2 : 0xD55E00, 1, NO_MARKER});
        FOR_EACH(series_row, row, results->series) {
            const double pf = at_element ? row->pf : row->pf_cumulative;
            if (row->event == event) {
                plot_add(figure, isnan(row->along) ? (double)row->index : row->along, 1,
                         &(double){pf > 0 ? pf : (double)NAN}, NULL);
            }
        }
    }
    plots_finish(plots, "x_axis.gp series.gp");
}

void add_series_plots(const study_results *results, GPtrArray *plots) {
    size_t shown = 0;
    FOR_EACH(series_row, row, results->series) {
        if (row->index == 1 && shown++ < DISTINCT_STYLES) {
            add_series_plot(results, row->event, plots);
        }
    }
}
