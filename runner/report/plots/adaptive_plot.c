#include "report/plots/figures.h"

#include "analysis/rows.h"
#include "report/labels.h"
#include "report/plots/plot_styles.h"

#include <math.h>

enum {
    MOST_PANELS = 12
};

/* An early interval may reach down without end; the axis stops this far below the last estimate. */
static const double DEPTH = 1e-2;

static void add_history(plot *figure, const ranking *ranks, size_t event) {
    const study_results *results = ranks->results;
    const reliability_row *reference = ranking_reference(ranks, event);
    g_autofree char *title = event_label(results->study, event);
    plot_begin_series(figure, title,
                      source_style(results->study, (result_source){SOURCE_ADAPTIVE, 0}, NULL));
    figure->floor = 0;
    FOR_EACH(adaptive_row, row, results->adaptive) {
        const double level = row->estimate.pf > 0 ? row->estimate.pf : row->estimate.pf_high;
        if (row->event == event && level > 0) {
            figure->floor = DEPTH * level;
        }
    }
    FOR_EACH(adaptive_row, row, results->adaptive) {
        const tr_estimate *estimate = &row->estimate;
        if (row->event == event && (estimate->pf > 0 || estimate->pf_high > 0)) {
            const double values[] = {estimate->pf, estimate->pf_low, estimate->pf_high,
                                     reference ? reference->estimate.pf : (double)NAN};
            plot_add(figure, (double)estimate->runs, G_N_ELEMENTS(values), values, NULL);
        }
    }
}

void add_adaptive_plot(const ranking *ranks, GPtrArray *plots) {
    const size_t event_count = ranks->results->study->event_count;
    plot *figure = plots_add(plots, "adaptive", NULL);
    g_string_append(figure->caption, "The adaptive design's estimates and their 95% intervals "
                                     "(shaded), against the model runs spent.");
    plot_describe(figure, "Model runs", "Failure probability", "runs pf pf_low pf_high reference");
    bool has_reference = false;
    for (size_t e = 0; e < event_count; e++) {
        if (is_among_spread(e, event_count, MOST_PANELS)) {
            add_history(figure, ranks, e);
            has_reference = has_reference || ranking_reference(ranks, e);
        }
    }
    if (has_reference) {
        g_string_append(figure->caption, " The dashed line is the estimate on the model itself.");
    }
    figure->is_wide = figure->series->len > 1;
    plots_finish(plots, "panels.gp adaptive.gp");
}
